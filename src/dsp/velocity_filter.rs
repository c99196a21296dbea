//! A low-pass filter for soft notes, in a sound that has no brightness of its own.

use super::{OnePole, Ramp, Stereo, lerp};

/// Turns down the treble. The filter is skipped until its amount is first above 0.
#[derive(Default)]
pub struct VelocityFilter {
    filters: [OnePole; 2],
    wet: Ramp<f32>,
    is_in_use: bool,
}

impl VelocityFilter {
    /// The cutoff next to an amount of 0.
    const OPEN_HZ: f32 = 14_000.0;
    /// The cutoff at an amount of 1.
    const CLOSED_HZ: f32 = 300.0;
    /// The filter fades in over this much of the amount.
    const FADE_IN: f32 = 0.15;
    const RAMP_FRAMES: usize = 32;

    pub fn set(&mut self, amount: f32, rate: f32) {
        self.wet.move_to((amount / Self::FADE_IN).min(1.0), Self::RAMP_FRAMES);
        self.is_in_use |= amount > 0.0;
        if self.is_in_use {
            let cutoff_hz = Self::OPEN_HZ * (Self::CLOSED_HZ / Self::OPEN_HZ).powf(amount);
            self.filters.iter_mut().for_each(|filter| filter.set(cutoff_hz, rate));
        }
    }

    pub fn process(&mut self, audio: &mut Stereo) {
        if self.is_in_use {
            audio.map(|frame| {
                let wet = self.wet.next();
                [0, 1].map(|side| lerp(frame[side], self.filters[side].low(frame[side]), wet))
            });
        }
    }

    pub fn is_quiet(&self) -> bool {
        self.filters.iter().all(OnePole::is_quiet)
    }
}
