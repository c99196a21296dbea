//! Passing a value to the audio thread, which must neither wait for it nor free it.

use std::sync::{Arc, Mutex};

use crossbeam_queue::ArrayQueue;

use super::collector::Collector;
use super::lock;

/// Each value is freed soon after the audio thread has let go of it.
pub struct Delivery<T> {
    /// Only the newest value matters, so one place is enough, even while no audio runs.
    newest: ArrayQueue<Arc<T>>,
    collector: Collector,
}

impl<T> Default for Delivery<T> {
    fn default() -> Self {
        Self { newest: ArrayQueue::new(1), collector: Collector::default() }
    }
}

impl<T: Send + Sync + 'static> Delivery<T> {
    /// Not for the audio thread.
    pub fn send(&self, value: T) {
        let value = Arc::new(value);
        self.collector.collect(value.clone());
        self.newest.force_push(value);
    }

    /// A value that has been sent since the last call. The audio thread may drop it at any time.
    pub fn receive(&self) -> Option<Arc<T>> {
        self.newest.pop()
    }
}

/// A delivery whose last value the sender keeps, for as long as there is no other.
pub struct Handoff<T> {
    delivery: Delivery<T>,
    /// The audio thread never touches this.
    current: Mutex<Arc<T>>,
}

impl<T: Send + Sync + 'static> Handoff<T> {
    pub fn new(value: T) -> Self {
        Self { delivery: Delivery::default(), current: Mutex::new(Arc::new(value)) }
    }

    /// Not for the audio thread.
    pub fn send(&self, value: T) {
        let (mut current, value) = (lock(&self.current), Arc::new(value));
        self.delivery.newest.force_push(Arc::clone(&value));
        let replaced = std::mem::replace(&mut *current, value);
        self.delivery.collector.collect(replaced);
    }

    /// The last value sent. It is not for the audio thread.
    pub fn current(&self) -> Arc<T> {
        Arc::clone(&lock(&self.current))
    }

    pub fn receive(&self) -> Option<Arc<T>> {
        self.delivery.receive()
    }
}
