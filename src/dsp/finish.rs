//! Two last stages for a sound that has no envelope or brightness of its own.

use super::{Decay, OnePole, Progress, Ramp, Stereo, lerp};

/// Rises in a straight line, holds, and falls once it is released.
#[derive(Default)]
pub struct Gate {
    rise: Progress,
    is_instant: Option<bool>,
    fall: Decay,
    is_released: bool,
}

impl Gate {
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

/// Turns down the treble. It is skipped until it is first given something to do.
#[derive(Default)]
pub struct Dull {
    filters: [OnePole; 2],
    wet: Ramp<1>,
    is_in_use: bool,
}

impl Dull {
    /// The cutoff next to an amount of 0, and at 1.
    const CUTOFFS_HZ: [f32; 2] = [14_000.0, 300.0];
    /// The filter fades in over this much of the amount.
    const FADE_IN: f32 = 0.15;
    const RAMP_FRAMES: usize = 32;

    pub fn set(&mut self, amount: f32, rate: f32) {
        self.wet.move_to([(amount / Self::FADE_IN).min(1.0)], Self::RAMP_FRAMES);
        self.is_in_use |= amount > 0.0;
        if self.is_in_use {
            let [open, shut] = Self::CUTOFFS_HZ;
            self.filters.iter_mut().for_each(|filter| filter.set(open * (shut / open).powf(amount), rate));
        }
    }

    pub fn process(&mut self, audio: &mut Stereo) {
        if self.is_in_use {
            audio.map(|frame| {
                let [wet] = self.wet.next();
                [0, 1].map(|side| lerp(frame[side], self.filters[side].low(frame[side]), wet))
            });
        }
    }

    pub fn is_quiet(&self) -> bool {
        self.filters.iter().all(OnePole::is_quiet)
    }
}
