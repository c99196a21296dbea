//! Smoothing at control rate: a value glides to its target in steps, one on each tick.

use crate::voices::TICK_FRAMES;

/// How long a value takes to glide over a jump.
pub const GLIDE_SECONDS: f32 = 0.012;

pub fn glide_frames(rate: f32) -> usize {
    (GLIDE_SECONDS * rate).ceil() as usize
}

/// Where one value is heading. Each value has its own glide, so no value delays another.
#[derive(Clone, Copy, Default)]
pub struct Glide {
    pub target: f32,
    pub frames_left: usize,
}

impl Glide {
    pub fn at(target: f32) -> Self {
        Self { target, frames_left: 0 }
    }

    /// Advances the glide by `frames`, and returns the share of the remaining distance that they cover.
    pub fn advance(&mut self, frames: usize) -> f32 {
        let share = if frames < self.frames_left { frames as f32 / self.frames_left as f32 } else { 1.0 };
        self.frames_left = self.frames_left.saturating_sub(frames);
        share
    }
}

/// Counts the frames of a note or a bus, and says when its glides take a step.
#[derive(Clone, Copy, Default)]
pub struct TickClock {
    /// The number of frames rendered.
    pub age: u64,
    stepped_at: Option<u64>,
    has_change: bool,
}

impl TickClock {
    pub fn is_on_tick(&self) -> bool {
        self.age.is_multiple_of(TICK_FRAMES as u64)
    }

    pub fn frames_to_tick(&self) -> usize {
        TICK_FRAMES - (self.age % TICK_FRAMES as u64) as usize
    }

    /// Makes a step due at once, so that a change is heard on its own frame and does not wait for the next tick.
    pub fn mark_change(&mut self) {
        self.has_change = true;
    }

    /// Returns the number of frames that the next step covers, if a step is due.
    pub fn next_step(&mut self, is_gliding: bool) -> Option<usize> {
        (std::mem::take(&mut self.has_change) || (is_gliding && self.is_on_tick())).then(|| {
            let since_last = self.stepped_at.replace(self.age).map_or(u64::MAX, |age| self.age - age);
            since_last.min(TICK_FRAMES as u64) as usize
        })
    }
}
