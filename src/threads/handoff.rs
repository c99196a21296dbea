//! Passing a value to the audio thread, which must neither wait for it nor free it.

use std::sync::{Arc, Mutex};

use crossbeam_queue::ArrayQueue;

use super::collector::Collector;
use super::lock;

/// A channel to the audio thread, which may only receive. Each value is freed soon after that thread has dropped it.
pub struct Delivery<T> {
    /// The newest value. No other matters, so one place is enough, even while no audio runs.
    newest: ArrayQueue<Arc<T>>,
    collector: Collector,
}

impl<T> Default for Delivery<T> {
    fn default() -> Self {
        Self { newest: ArrayQueue::new(1), collector: Collector::default() }
    }
}

impl<T: Send + Sync + 'static> Delivery<T> {
    /// Sends a value that the sender does not keep.
    pub fn send(&self, value: T) {
        let value = Arc::new(value);
        self.collect(value.clone());
        self.post(value);
    }

    /// Sends a value of which the sender keeps a share, until the sender gives that share to
    /// [`collect`](Self::collect).
    pub fn post(&self, value: Arc<T>) {
        self.newest.force_push(value);
    }

    /// Frees a value once the audio thread has let go of it.
    pub fn collect(&self, value: Arc<dyn Send + Sync>) {
        self.collector.collect(value);
    }

    /// Returns a value that has been sent since the last call. The audio thread may drop it at any time.
    pub fn receive(&self) -> Option<Arc<T>> {
        self.newest.pop()
    }
}

/// A delivery whose last value the sender keeps, for as long as there is no other.
pub struct Handoff<T> {
    delivery: Delivery<T>,
    /// The last value sent. The audio thread never touches the lock.
    current: Mutex<Arc<T>>,
}

impl<T: Send + Sync + 'static> Handoff<T> {
    pub fn new(value: T) -> Self {
        Self { delivery: Delivery::default(), current: Mutex::new(Arc::new(value)) }
    }

    pub fn send(&self, value: T) {
        let mut current = lock(&self.current);
        let replaced = std::mem::replace(&mut *current, Arc::new(value));
        self.delivery.post(Arc::clone(&current));
        self.delivery.collect(replaced);
    }

    /// Returns the last value sent, under a lock.
    pub fn current(&self) -> Arc<T> {
        Arc::clone(&lock(&self.current))
    }

    pub fn receive(&self) -> Option<Arc<T>> {
        self.delivery.receive()
    }
}
