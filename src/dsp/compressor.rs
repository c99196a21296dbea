//! The side chain of a feed-forward compressor: peak levels in, gain reduction out.
//!
//! It has the soft knee and the smooth decoupled detector, in decibels, of Giannoulis, Massberg and Reiss,
//! "Digital Dynamic Range Compressor Design" (2012).

use super::{fast, ramped};

const KNEE_DB: f32 = 6.0;
const DB_PER_OCTAVE: f32 = 6.020_6;
/// A smaller reduction counts as none.
const MIN_DB: f64 = 1e-3;

ramped! {
    pub struct CompressorCurve {
        threshold_db: f32,
        /// The share of the excess that is taken away.
        slope: f32,
    }
}

impl CompressorCurve {
    pub fn new(threshold_db: f32, ratio: f32) -> Self {
        Self { threshold_db, slope: 1.0 - 1.0 / ratio }
    }

    pub fn is_flat(&self) -> bool {
        self.slope == 0.0
    }

    #[inline]
    pub fn reduction_db(&self, peak: f32) -> f32 {
        let into_knee = DB_PER_OCTAVE * fast::log2(peak.max(1e-9)) - self.threshold_db + 0.5 * KNEE_DB;
        let within = into_knee.clamp(0.0, KNEE_DB);
        self.slope * (within * within / (2.0 * KNEE_DB) + (into_knee - KNEE_DB).max(0.0))
    }
}

/// The detector counts in `f64`, since a long release at a high rate moves by less each frame than `f32` can resolve.
#[derive(Clone, Copy, Default)]
pub struct Compressor {
    attack: f64,
    release: f64,
    held_db: f64,
    reduction_db: f64,
}

impl Compressor {
    pub fn set(&mut self, attack_seconds: f32, release_seconds: f32, rate: f32) {
        [self.attack, self.release] =
            [attack_seconds, release_seconds].map(|seconds| -(-1.0 / f64::from(seconds * rate)).exp_m1());
    }

    pub fn clear(&mut self) {
        self.held_db = 0.0;
        self.reduction_db = 0.0;
    }

    pub fn is_at_rest(&self) -> bool {
        self.held_db == 0.0 && self.reduction_db == 0.0
    }

    pub fn reduction_db(&self) -> f32 {
        self.reduction_db as f32
    }

    /// Returns the gain of the next frame, given the reduction that the curve asks for on that frame.
    #[inline]
    pub fn next(&mut self, wanted_db: f32) -> f32 {
        let wanted = f64::from(wanted_db);
        self.held_db = fast::larger(wanted, self.held_db + self.release * (wanted - self.held_db));
        self.reduction_db += self.attack * (self.held_db - self.reduction_db);
        if fast::larger(self.held_db, self.reduction_db) < MIN_DB {
            self.clear();
        }
        fast::exp2(-self.reduction_db() / DB_PER_OCTAVE)
    }
}
