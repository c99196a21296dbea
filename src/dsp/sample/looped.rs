//! A sample in place of noise.

use super::Sample;

/// A quiet sample is raised by no more than this factor.
const MAX_GAIN: f32 = 30.0;

/// Plays a sample round and round, at a set loudness.
#[derive(Clone, Copy)]
pub struct SampleLoop {
    start_seconds: f64,
    frames_played: f64,
    /// How far the right channel is ahead of the left, in loops.
    lead: f64,
}

impl SampleLoop {
    /// A loop whose channels are half its length apart, which makes them as unrelated as those of a stereo noise.
    pub const WIDE: Self = Self { start_seconds: 0.0, frames_played: 0.0, lead: 0.5 };

    /// A loop that starts as if it had already played for `start_seconds`, with its channels together.
    pub fn after(start_seconds: f64) -> Self {
        Self { start_seconds, lead: 0.0, ..Self::WIDE }
    }

    /// Returns the next frame, at a level of `rms`.
    #[inline]
    pub fn next(&mut self, sample: &Sample, rms: f32, rate: f32) -> [f32; 2] {
        let step = sample.rate / f64::from(rate);
        let length = sample.frames.max(1) as f64;
        let position = (self.start_seconds * sample.rate).round() + self.frames_played * step;
        let at = |lead: f64| sample.at((position + (lead * length).floor()).rem_euclid(length), step);
        let [left, right] = at(0.0);
        self.frames_played += 1.0;
        [left, if self.lead == 0.0 { right } else { at(self.lead)[1] }]
            .map(|side| side * (rms / sample.rms).min(MAX_GAIN))
    }
}
