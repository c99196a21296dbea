//! What the standalone window and its audio tell each other.

use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
pub struct Signals {
    pub has_played: AtomicBool,
    pub is_closed: AtomicBool,
}

impl Signals {
    /// Records that a block of audio has been asked for, and returns whether to play it.
    pub fn should_play(&self) -> bool {
        self.has_played.store(true, Ordering::Relaxed);
        !self.is_closed.load(Ordering::Relaxed)
    }
}
