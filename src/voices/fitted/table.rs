//! The numbers that describe one drum, as a preset holds them.

use super::curve::Curve;
use super::loudness::Loudness;
use crate::dsp::{BANDS, PerBand};
use crate::voices::{Articulation, Percussion};

/// A decay of 60 dB, as a natural logarithm.
pub const NEPERS_IN_60_DB: f32 = 3.0 * std::f32::consts::LN_10;
/// The level of a noise band that stands for silence.
pub const SILENT_DB: f32 = -99.0;
/// The gain of the noise above its limit, which leaves room for a recording's hiss there: -30 dB.
pub const LIMIT_LEAK: f32 = 0.03;
pub const MIN_MODE_DB: f32 = -140.0;
pub const MAX_LEVEL_DB: f32 = 36.0;
pub const MAX_TABLES_PER_PART: usize = 64;

/// A sine that dies away: `level × cos(2π × hz × t + phase)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TableMode {
    pub hz: f32,
    /// The time to fall 60 dB.
    pub decay_seconds: f32,
    pub level_db: f32,
    pub phase_degrees: f32,
    /// How long after the table's own delay the mode is struck, as for the second stroke of a flam. Each such strike
    /// damps the modes of the one before.
    pub delay_seconds: f32,
}

impl TableMode {
    /// Returns the rate of decay, in nepers a second.
    pub fn loss(&self) -> f32 {
        NEPERS_IN_60_DB / self.decay_seconds
    }
}

/// The RMS level of each band at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NoisePoint {
    pub seconds: f32,
    pub levels_db: PerBand,
}

/// How a softer hit differs from the hardest, besides being quieter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SofterHit {
    /// The force of the hit, from 0 to 1.
    pub force: f32,
    /// The factor for every decay.
    pub length: f32,
    pub levels_db: PerBand,
}

impl SofterHit {
    pub const HARDEST: Self = Self { force: 1.0, length: 1.0, levels_db: [0.0; BANDS] };
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    /// The name of what the table was made from, to show to the user.
    pub source: String,
    /// With `semitones` and `instrument`, the stroke that plays the table unchanged.
    pub articulation: Articulation,
    pub semitones: i16,
    pub instrument: Option<Percussion>,
    /// When the modes are struck. Their `envelope` and `pitch` count from then.
    pub delay_seconds: f32,
    /// A gain for all the modes.
    pub envelope: Curve,
    /// Semitones for all the modes.
    pub pitch: Curve,
    pub modes: Vec<TableMode>,
    /// The levels of the noise, in order of time. The noise ends at the last point.
    pub noise: Vec<NoisePoint>,
    /// The frequency above which the noise is cut, as in a recording that was made at a low sample rate.
    pub noise_limit_hz: Option<f32>,
    /// Decibels for all the bands, which can move much faster than `noise`.
    pub bursts: Curve,
    /// The softer hits, with the softest first.
    pub softer: Vec<SofterHit>,
    /// What the knobs do to the loudness, if that has been measured. They then make up for it.
    pub loudness: Option<Loudness>,
}

impl Table {
    /// Returns the times after the table's delay at which modes are struck, in order. The first is 0.
    pub fn strikes(&self) -> Vec<f32> {
        let mut times = Vec::from_iter(self.modes.iter().map(|mode| mode.delay_seconds).chain([0.0]));
        times.sort_by(f32::total_cmp);
        times.dedup();
        times
    }

    /// The level of each band, without the bursts, or `None` after the end.
    #[inline(always)]
    pub fn noise_at(&self, seconds: f32) -> Option<PerBand> {
        let next = self.noise.partition_point(|point| point.seconds <= seconds);
        let to = self.noise.get(next)?;
        let from = self.noise[..next].last().unwrap_or(to);
        let share = ((seconds - from.seconds) / (to.seconds - from.seconds).max(1e-9)).clamp(0.0, 1.0);
        Some(blend(&from.levels_db, &to.levels_db, share))
    }

    /// Returns the table at another level.
    pub fn amplified(&self, gain_db: f32) -> Self {
        let raised = |level_db: f32, floor_db: f32| {
            ((10.0 * (level_db + gain_db)).round() / 10.0).clamp(floor_db, MAX_LEVEL_DB)
        };
        let mut table = self.clone();
        table.modes.iter_mut().for_each(|mode| mode.level_db = raised(mode.level_db, MIN_MODE_DB));
        let levels = table.noise.iter_mut().flat_map(|point| &mut point.levels_db);
        levels
            .filter(|level_db| **level_db > SILENT_DB)
            .for_each(|level_db| *level_db = raised(*level_db, SILENT_DB));
        table
    }

    /// The hit at a force, between those that the table has. It is no softer than the softest.
    pub fn at_force(&self, force: f32) -> SofterHit {
        let next = self.softer.partition_point(|hit| hit.force <= force);
        let to = self.softer.get(next).unwrap_or(&SofterHit::HARDEST);
        let from = self.softer[..next].last().unwrap_or(to);
        let share = ((force - from.force) / (to.force - from.force).max(1e-6)).clamp(0.0, 1.0);
        SofterHit {
            force: force.max(from.force),
            length: crate::dsp::lerp(from.length, to.length, share),
            levels_db: blend(&from.levels_db, &to.levels_db, share),
        }
    }
}

#[inline(always)]
fn blend(from: &PerBand, to: &PerBand, share: f32) -> PerBand {
    let mut levels = *from;
    for (level, to) in levels.iter_mut().zip(to) {
        *level += share * (to - *level);
    }
    levels
}
