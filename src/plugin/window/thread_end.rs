//! Waiting for the window's own thread, which it has under X11.
//!
//! The toolkit often returns from closing before that thread has ended. The host would then destroy the
//! parent while it is still being drawn in, and Xlib ends the process at such an error.

use std::cell::Cell;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

/// A graphics driver that hangs must not hang the host too.
const MAX_WAIT: Duration = Duration::from_secs(10);

thread_local! {
    static RUNNING: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

pub struct Running(Sender<()>);
pub struct ThreadEnd(Receiver<()>);

pub fn watch() -> (Running, ThreadEnd) {
    let (sender, receiver) = channel();
    (Running(sender), ThreadEnd(receiver))
}

impl Running {
    /// Holds the sender until the calling thread ends. The caller must be the window's own thread.
    pub fn until_this_thread_ends(self) {
        if cfg!(target_os = "linux") {
            RUNNING.set(Some(self.0));
        }
    }
}

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        let _ = self.0.recv_timeout(MAX_WAIT);
    }
}
