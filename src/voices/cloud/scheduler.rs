//! When grains start.

use crate::dsp::{Random, lerp};

/// A clock that counts in mean gaps between grains, so that a change of density acts at once.
#[derive(Default)]
pub struct GrainScheduler {
    until_next: f64,
    /// How far the last grain was from its place on the grid.
    lateness: f32,
}

impl GrainScheduler {
    /// Returns a scheduler whose first grain comes after `until_next` gaps.
    pub fn after(until_next: f64) -> Self {
        Self { until_next, lateness: 0.0 }
    }

    /// Runs for `frames`, and calls `start` with the time of each grain. `start` returns the length of the gap after
    /// the grain, against the usual one.
    pub fn run(
        &mut self,
        frames: usize,
        grains_per_frame: f64,
        scatter: f32,
        random: &mut Random,
        mut start: impl FnMut(f32, &mut Random) -> f32,
    ) {
        let span = frames as f64 * grains_per_frame;
        while self.until_next < span {
            let gap_scale = start((self.until_next / grains_per_frame) as f32, random);
            self.until_next += f64::from((gap_scale * self.next_gap(scatter, random)).max(1e-3));
        }
        self.until_next -= span;
    }

    /// Returns the next gap, whose mean is 1 at any scatter.
    fn next_gap(&mut self, scatter: f32, random: &mut Random) -> f32 {
        let lateness = (2.0 * scatter).min(1.0) * (random.unit() - 0.5);
        let jittered = 1.0 + lateness - std::mem::replace(&mut self.lateness, lateness);
        if scatter <= 0.5 {
            jittered
        } else {
            lerp(jittered, -(1.0 - random.unit()).ln(), 2.0 * scatter - 1.0)
        }
    }
}
