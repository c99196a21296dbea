//! A peak follower, by which voice stealing knows how loud each note is.

use crate::voices::TICK_FRAMES;

/// The fall time, which is long enough to bridge the cycles of a bass note.
const FALL_SECONDS: f32 = 0.05;
/// A note has nearly gone at this share of its peak, which is -20 dB.
const NEARLY_SILENT: f32 = 0.1;

#[derive(Clone, Copy, Default)]
pub struct LevelFollower {
    pub now: f32,
    highest: f32,
}

impl LevelFollower {
    pub fn add_peak(&mut self, peak: f32) {
        self.now = self.now.max(peak);
        self.highest = self.highest.max(peak);
    }

    pub fn tick(&mut self, rate: f32) {
        self.now = (self.now * (1.0 - TICK_FRAMES as f32 / (FALL_SECONDS * rate))).max(1e-12);
    }

    pub fn is_past_its_peak(&self) -> bool {
        self.now < 0.7 * self.highest
    }

    pub fn is_nearly_silent(&self) -> bool {
        self.now < NEARLY_SILENT * self.highest
    }
}
