//! An attack-release envelope, for a sound that has none of its own.

use super::{Decay, Progress, Stereo};

/// Rises in a straight line, holds, and falls once it is released.
#[derive(Default)]
pub struct ArEnvelope {
    rise: Progress,
    is_instant: Option<bool>,
    fall: Decay,
    is_released: bool,
}

impl ArEnvelope {
    pub fn set(&mut self, attack_seconds: f32, release_seconds: f32, rate: f32) {
        self.is_instant.get_or_insert(attack_seconds == 0.0);
        self.rise.set(attack_seconds, rate);
        self.fall.set(release_seconds, rate);
    }

    pub fn release(&mut self) {
        self.is_released = true;
    }

    fn is_open(&self) -> bool {
        self.is_instant == Some(true) || self.rise.is_done()
    }

    #[inline]
    pub fn next(&mut self) -> f32 {
        (if self.is_open() { 1.0 } else { self.rise.next() })
            * if self.is_released { self.fall.next() } else { 1.0 }
    }

    pub fn process(&mut self, audio: &mut Stereo) {
        if self.is_released || !self.is_open() {
            audio.map(|frame| {
                let level = self.next();
                frame.map(|sample| sample * level)
            });
        }
    }

    pub fn is_done(&self) -> bool {
        self.fall.is_done()
    }
}
