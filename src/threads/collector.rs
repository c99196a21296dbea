//! Freeing what the audio thread has finished with, which that thread must not do itself.

use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use super::lock;

/// The audio thread cannot wake another without a system call, so the collector looks this often.
const INTERVAL: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Garbage {
    values: Vec<Arc<dyn Send + Sync>>,
    is_watched: bool,
}

/// Frees the values that nothing else owns, and returns whether any are left to watch.
fn sweep(garbage: &Mutex<Garbage>) -> bool {
    let mut garbage = lock(garbage);
    garbage.values.retain(|value| Arc::strong_count(value) > 1);
    garbage.is_watched &= !garbage.values.is_empty();
    garbage.is_watched
}

/// A holder of values that wait to be freed. It has a thread only while it waits for a value.
#[derive(Default)]
pub struct Collector {
    garbage: Arc<Mutex<Garbage>>,
    thread: Mutex<Option<JoinHandle<()>>>,
}

impl Collector {
    /// Holds a value until the collector is its last owner, and then frees it. The audio thread must not call this
    /// method.
    pub fn collect(&self, value: Arc<dyn Send + Sync>) {
        let mut thread = lock(&self.thread);
        let mut garbage = lock(&self.garbage);
        garbage.values.push(value);
        garbage.values.retain(|value| Arc::strong_count(value) > 1);
        if garbage.is_watched || garbage.values.is_empty() {
            return;
        }
        // The last thread has done its last sweep, and takes the lock no more.
        thread.take().map(JoinHandle::join);
        let watched = Arc::clone(&self.garbage);
        let watch = move || {
            while sweep(&watched) {
                std::thread::park_timeout(INTERVAL);
            }
        };
        *thread = std::thread::Builder::new().name("squall-collector".to_owned()).spawn(watch).ok();
        garbage.is_watched = thread.is_some();
    }
}

impl Drop for Collector {
    fn drop(&mut self) {
        lock(&self.garbage).is_watched = false;
        if let Some(thread) = lock(&self.thread).take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}
