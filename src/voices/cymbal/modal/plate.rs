//! The ringing metal: a bank of resonators, kept in tune with the controls and struck by the beater.

use std::mem::replace;

use super::modes::{BandLevels, CymbalId, Distribution, LOSS_PER_DECAY, ModeRandoms, Tuning, modes};
use super::settings::{Beater, Settings};
use crate::dsp::{Resonators, Stereo, db_to_gain, fast, lerp};
use crate::params::Control;
use crate::voices::{Hit, PlotItem, TICK_FRAMES};

/// The published strike: a millisecond of full scale, at 44.1 kHz, rolling off above 640 Hz.
const STRIKE_AMPLITUDE: f32 = 44.0;
const STRIKE_HZ: f32 = 640.0;
/// The frequency around which a strike on the bell rings a few modes.
const BELL_HZ: f32 = 3_200.0;
/// The time constant of settling.
const SETTLE_SECONDS: f32 = 0.15;
const MALLET_HZ: f32 = 350.0;

pub struct Plate {
    rate: f32,
    id: CymbalId,
    randoms: ModeRandoms,
    /// What the bank was last set to, so that only what has moved is worked out again.
    tuning: Tuning,
    bands: BandLevels,
    width: f32,
    bank: Resonators,
    /// The decibels that a hard hit has yet to lose.
    excess_db: f32,
}

impl Plate {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            id: CymbalId::default(),
            randoms: ModeRandoms::ZERO,
            tuning: Tuning::default(),
            bands: BandLevels::default(),
            width: 0.0,
            bank: Resonators::new(0),
            excess_db: 0.0,
        }
    }

    pub fn id(&self) -> CymbalId {
        self.id
    }

    pub fn generate_modes(&mut self, id: CymbalId) {
        self.id = id;
        self.bank = Resonators::new(id.modes);
        self.randoms.generate(id);
    }

    pub fn set(&mut self, c: &Settings, pitch: f32, muffled_seconds: f32) {
        if replace(&mut self.width, c.width) != c.width {
            self.bank.set_width(c.width);
        }
        let before = replace(&mut self.tuning, Tuning::new(c, pitch, muffled_seconds, self.rate));
        let has_new_levels = replace(&mut self.bands, BandLevels::new(c)) != self.bands;
        if before != self.tuning {
            fast::vectorized(
                #[inline(always)]
                || self.retune(before.distribution),
            );
        } else if has_new_levels {
            fast::vectorized(
                #[inline(always)]
                || self.set_gains(),
            );
        }
    }

    #[inline(always)]
    fn retune(&mut self, before: Distribution) {
        let (now, bands, randoms) = (self.tuning.distribution, self.bands, &self.randoms);
        if before != now {
            // A ringing mode must not burst out when it is moved higher, or into a louder band.
            self.bank.damp(
                #[inline(always)]
                |index| {
                    let (from, to) = (before.place(randoms, index), now.place(randoms, index));
                    let rise = (to.octave - from.octave).max(0.0);
                    (bands.gain_at(&from) / bands.gain_at(&to)).min(1.0) * fast::exp2(-0.5 * rise)
                },
            );
        }
        self.bank.tune(modes(self.tuning, bands, randoms, self.id.modes, self.rate));
    }

    #[inline(always)]
    fn set_gains(&mut self) {
        let mode = modes(self.tuning, self.bands, &self.randoms, self.id.modes, self.rate);
        self.bank.set_gains(
            #[inline(always)]
            |index| mode(index).gain,
        );
    }

    pub fn plot_items(&self) -> impl Iterator<Item = PlotItem> {
        let mode = modes(self.tuning, self.bands, &self.randoms, self.id.modes, self.rate);
        (0..self.id.modes).map(mode).map(|mode| PlotItem::Mode {
            hz: mode.cycles * self.rate,
            seconds: LOSS_PER_DECAY / (mode.loss * self.rate),
            gain: mode.gain.abs(),
        })
    }

    #[inline(always)]
    pub fn strike(&mut self, c: &Settings, hit: &Hit) {
        self.excess_db = self.excess_db.max(c.settle * hit.force.powi(3) * c.position);
        let (cutoff_hz, level) = match c.beater {
            Beater::Stick => (c.hardness, 1.0),
            Beater::Mallet => ((0.2 * c.hardness).min(MALLET_HZ), 0.7),
            Beater::Brush => (c.hardness, 0.1),
        };
        // A harder beater is in contact for less time, and shares its impulse among more modes.
        let amplitude = STRIKE_AMPLITUDE
            * (STRIKE_HZ / cutoff_hz.max(STRIKE_HZ)).sqrt()
            * Control::gain(c.strike)
            * level
            * hit.gain;
        let (cutoff_octave, bell_octave) =
            ((cutoff_hz * hit.by_force(0.75)).log2(), (BELL_HZ * hit.by_force(0.7)).log2());
        let bell_level = if c.beater == Beater::Mallet { 1.5 } else { 6.0 };
        let (distribution, randoms) = (self.tuning.distribution, &self.randoms);
        self.bank.strike(
            #[inline(always)]
            |index| {
                let octave = distribution.place(randoms, index).octave;
                let edge = 1.0 / (1.0 + fast::exp2(2.0 * (octave - cutoff_octave)));
                let bell =
                    bell_level * randoms.shape[index].powi(16) / (1.0 + (octave - bell_octave).powi(4));
                amplitude * lerp(bell + 0.1 * edge, edge, c.position)
            },
        );
    }

    /// Nonlinear damping: metal that bends far loses energy fast.
    pub fn tick(&mut self) {
        if self.excess_db > 0.01 {
            let lost_db = self.excess_db * (TICK_FRAMES as f32 / (SETTLE_SECONDS * self.rate)).min(1.0);
            self.excess_db -= lost_db;
            let gain = db_to_gain(-lost_db);
            self.bank.damp(|_| gain);
        }
    }

    pub fn ring(&mut self, drive: &[f32], out: &mut Stereo) {
        self.bank.process(drive, out);
    }
}
