//! The waveform of the oscillators, as the levels of its harmonics.

use crate::dsp::{MAX_PARTIALS, lerp};

/// The published partials of a cello.
pub const CELLO: &[f32] =
    &[0.5, 0.331, 0.052, 0.083, 0.008, 0.044, 0.03, 0.028, 0.023, 0.009, 0.004, 0.003, 0.008, 0.005, 0.006];
const GLIDE_SECONDS: f32 = 0.02;

#[derive(Default)]
pub struct Partials {
    levels: [f32; MAX_PARTIALS],
    target: Option<[f32; MAX_PARTIALS]>,
    /// The number of partials that may have any level.
    count: usize,
}

impl Partials {
    /// Sets the levels, which are turned down if they would be louder than the cello's.
    pub fn set(&mut self, drawn: &[f32]) {
        let power = |levels: &[f32]| levels.iter().map(|level| level * level).sum::<f32>();
        let gain = (power(CELLO) / power(drawn).max(power(CELLO))).sqrt();
        let target = std::array::from_fn(|index| drawn.get(index).map_or(0.0, |level| gain * level));
        if self.target.replace(target).is_none() {
            self.levels = target;
        }
        self.count = self.count.max(target.iter().rposition(|level| *level > 0.0).map_or(1, |last| last + 1));
    }

    pub fn advance(&mut self, seconds: f32) -> &[f32] {
        for (level, target) in self.levels.iter_mut().zip(self.target.unwrap_or_default()) {
            let next = lerp(*level, target, seconds / (GLIDE_SECONDS + seconds));
            *level = if (target - next).abs() < 1e-5 { target } else { next };
        }
        &self.levels[..self.count]
    }
}
