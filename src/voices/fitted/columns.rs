//! A drum's modes as a structure of arrays, from which a bank is tuned.

use super::bands;
use super::table::TableMode;
use crate::dsp::{PerMode, db_to_gain, fast};

/// A mode, and the strikes that start and end it, by their places in a list of strikes.
#[derive(Clone, Copy)]
pub struct StruckMode {
    pub mode: TableMode,
    pub strike: usize,
    pub next_strike: Option<usize>,
    /// The mean gain of the envelope over the mode's life, up to 1. Only a morph needs it.
    pub exposure: f32,
}

impl StruckMode {
    pub fn new(mode: TableMode, strike_seconds: &[f32]) -> Self {
        let strike = strike_seconds.partition_point(|&seconds| seconds < mode.delay_seconds);
        Self {
            mode,
            exposure: 1.0,
            strike,
            next_strike: Some(strike + 1).filter(|&next| next < strike_seconds.len()),
        }
    }

    /// Returns a number that grows with how long the mode is heard.
    pub fn lifetime(&self) -> f32 {
        self.next_strike.map_or((self.mode.level_db + 100.0) * self.mode.decay_seconds, |_| 0.0)
    }
}

pub struct ModeColumns {
    pub count: usize,
    /// The times of the strikes, from the first at 0.
    pub strike_seconds: Vec<f32>,
    /// The octaves count from 1 Hz.
    pub octaves: PerMode,
    pub hz: PerMode,
    /// Each mode's loss, in nepers a second.
    pub losses: PerMode,
    /// How far a change of decay acts on each mode, from 0 to 1.
    pub decay_shares: PerMode,
    pub gains: PerMode,
    /// Each mode's phase in cycles, from -0.5 to 0.5.
    pub phases: PerMode,
    pub band_positions: PerMode,
    pub exposures: PerMode,
    /// The index of each mode's strike.
    pub strikes: PerMode,
    /// The index of the strike that damps each mode, which is infinite if none does.
    pub next_strikes: PerMode,
}

impl ModeColumns {
    /// The longest lived modes should come first, so that the bank can shrink as they die. Modes that are shorter than
    /// `beater_seconds` are the sound of the beater, which a change of decay leaves alone.
    pub fn new(modes: &[StruckMode], strike_seconds: Vec<f32>, beater_seconds: f32) -> Box<Self> {
        let column = |value: &dyn Fn(&StruckMode) -> f32| -> PerMode {
            std::array::from_fn(|index| modes.get(index).map_or(0.0, value))
        };
        Box::new(Self {
            count: modes.len(),
            strike_seconds,
            octaves: column(&|own| own.mode.hz.log2()),
            hz: column(&|own| own.mode.hz),
            losses: column(&|own| own.mode.loss()),
            decay_shares: column(&|own| (own.mode.decay_seconds / beater_seconds).min(1.0)),
            gains: column(&|own| db_to_gain(own.mode.level_db)),
            phases: column(&|own| fast::wrap(own.mode.phase_degrees / 360.0)),
            band_positions: column(&|own| bands::position_of(own.mode.hz)),
            exposures: column(&|own| own.exposure),
            strikes: column(&|own| own.strike as f32),
            next_strikes: column(&|own| own.next_strike.map_or(f32::INFINITY, |strike| strike as f32)),
        })
    }
}
