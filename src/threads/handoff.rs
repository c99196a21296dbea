//! Passing a value to the audio thread, which must neither wait for it nor free it.

use std::sync::{Arc, Mutex};

use crossbeam_queue::ArrayQueue;

use super::lock;

pub struct Handoff<T> {
    /// Only the newest value matters, so one place is enough, even while no audio runs.
    newest: ArrayQueue<Arc<T>>,
    /// An owner for every value that the audio thread may have, oldest first, and never empty.
    /// The audio thread never touches this.
    owners: Mutex<Vec<Arc<T>>>,
}

impl<T> Handoff<T> {
    pub fn new(value: T) -> Self {
        Self { newest: ArrayQueue::new(1), owners: Mutex::new(vec![Arc::new(value)]) }
    }

    /// Not for the audio thread.
    pub fn send(&self, value: T) {
        let mut owners = lock(&self.owners);
        let value = Arc::new(value);
        self.newest.force_push(Arc::clone(&value));
        owners.push(value);
        drop(owners);
        self.current();
    }

    /// The last value sent. This also frees those that nothing else uses, so it is not for the
    /// audio thread.
    pub fn current(&self) -> Arc<T> {
        let mut owners = lock(&self.owners);
        let current = Arc::clone(&owners[owners.len() - 1]);
        owners.retain(|value| Arc::strong_count(value) > 1);
        current
    }

    /// A value that has been sent since the last call. The audio thread may drop it at any time.
    pub fn receive(&self) -> Option<Arc<T>> {
        self.newest.pop()
    }
}
