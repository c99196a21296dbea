//! Work that would stall the window.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use crate::files::Error;
use crate::panics;

/// Work on a thread of its own. Dropping a job cancels the work and waits for it, so no thread outlives the plugin.
pub struct Job<T> {
    /// Work that has been cancelled frees its result itself, since a closed window would not collect it.
    thread: Option<JoinHandle<Option<T>>>,
    is_cancelled: Arc<AtomicBool>,
}

impl<T> Default for Job<T> {
    fn default() -> Self {
        Self { thread: None, is_cancelled: Arc::default() }
    }
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(&AtomicBool) -> T + Send + 'static) -> Self {
        let is_cancelled = Arc::<AtomicBool>::default();
        let flag = Arc::clone(&is_cancelled);
        let run = move || Some(work(&flag)).filter(|_| !flag.load(Ordering::Relaxed));
        Self { thread: std::thread::Builder::new().spawn(run).ok(), is_cancelled }
    }

    pub fn is_running(&self) -> bool {
        self.thread.is_some()
    }

    /// The result once there is one, or an error if the work panicked.
    pub fn take_result(&mut self) -> Option<Result<T, Error>> {
        let outcome = self.thread.take_if(|thread| thread.is_finished())?.join();
        outcome.map_err(|panic| Error::new(panics::message(panic)).at("an internal error")).transpose()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

/// Jobs that run side by side, one for each key.
pub struct Jobs<K, T> {
    running: Vec<(K, Job<T>)>,
    /// The cancelled jobs, which stop at their next step, or once a long file is decoded. The window does not wait for
    /// them.
    cancelled: Vec<Job<T>>,
}

impl<K, T> Default for Jobs<K, T> {
    fn default() -> Self {
        Self { running: Vec::new(), cancelled: Vec::new() }
    }
}

impl<K: Copy + PartialEq, T: Send + 'static> Jobs<K, T> {
    /// Starts a job, in place of any with the same key.
    pub fn start(&mut self, key: K, work: impl FnOnce(&AtomicBool) -> T + Send + 'static) {
        self.cancel(|other| other == key);
        self.running.push((key, Job::start(work)));
    }

    /// Cancels the jobs whose keys match, and returns whether there were any.
    pub fn cancel(&mut self, is_cancelled: impl Fn(K) -> bool) -> bool {
        let count = self.running.len();
        for (_, job) in self.running.extract_if(.., |(key, _)| is_cancelled(*key)) {
            job.is_cancelled.store(true, Ordering::Relaxed);
            self.cancelled.push(job);
        }
        self.drop_cancelled();
        self.running.len() < count
    }

    fn drop_cancelled(&mut self) {
        self.cancelled.retain(|job| job.thread.as_ref().is_some_and(|thread| !thread.is_finished()));
    }

    /// Returns the keys of the running jobs, with the newest last.
    pub fn keys(&self) -> impl Iterator<Item = K> {
        self.running.iter().map(|(key, _)| *key)
    }

    /// Removes a job that has finished, and returns its key and its result.
    pub fn take_result(&mut self) -> Option<(K, Result<T, Error>)> {
        self.drop_cancelled();
        let finished = self.running.iter_mut().find_map(|(key, job)| Some((*key, job.take_result()?)));
        self.running.retain(|(_, job)| job.is_running());
        finished
    }
}
