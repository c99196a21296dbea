//! Pairing the modes of two drums, so that a morph can glide each mode of one into a mode of the other.
//!
//! The strongest modes are paired first. Each later mode looks for a partner where the pairs around it would take it.
//! One that finds none moves with those pairs and fades. Modes that overlap thus stay together, as they must, since
//! they shape each other's decay.

use std::f32::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use super::columns::{ModeColumns, StruckMode};
use super::drum::{FittedDrum, beater_seconds, energy_and_seconds};
use super::ends::{PerEnd, by_ratio};
use super::loudness::ModesAndNoise;
use super::table::{MIN_MODE_DB, TableMode};
use crate::dsp::MAX_MODES;

/// A partner lies within this many octaves of where it is looked for.
const MAX_OCTAVES: f32 = 0.4;
/// A partner that is this many octaves off is as bad as one whose decay is off by a factor of two, or whose share of
/// its drum's energy is off by a factor of four.
const OCTAVES_PER_DOUBLING: f32 = 0.06;
/// The gains that keep a morph's loudness even are known at this many shares. They are closest near the ends, where
/// modes that cancelled each other come apart.
pub const SHARES: usize = 11;

pub struct Pairing {
    pub drums: PerEnd<Arc<FittedDrum>>,
    pub columns: PerEnd<Box<ModeColumns>>,
    pub gains: [ModesAndNoise<f32>; SHARES],
}

/// A mode, with what its partner is chosen by.
#[derive(Clone, Copy)]
struct Candidate {
    mode: TableMode,
    octaves: f32,
    /// The binary logarithm of the mode's share of the energy of its drum's modes.
    strength: f32,
    is_of_main_strike: bool,
}

impl Candidate {
    /// Returns a drum's modes, with the strongest first.
    fn all_of(drum: &FittedDrum) -> Vec<Self> {
        let energy = |mode: &TableMode| energy_and_seconds(mode, &drum.table, &drum.columns.strike_seconds).0;
        let energies = Vec::from_iter(drum.table.modes.iter().map(energy));
        let total: f32 = energies.iter().sum();
        let mut all = Vec::from_iter(drum.table.modes.iter().zip(energies).map(|(&mode, energy)| Self {
            mode,
            octaves: mode.hz.log2(),
            strength: (energy / total).max(1e-20).log2(),
            is_of_main_strike: mode.delay_seconds == drum.main_strike_seconds,
        }));
        all.sort_by(|a, b| b.strength.total_cmp(&a.strength));
        all
    }

    /// Returns whether the mode lies within the width of a stronger one's peak.
    fn is_within(&self, stronger: &Self) -> bool {
        (self.mode.hz - stronger.mode.hz).abs() < (self.mode.loss() + stronger.mode.loss()) / (2.0 * PI)
    }

    fn unlikeness(&self, wanted: &TableMode, strength: f32) -> f32 {
        (self.octaves - wanted.hz.log2()).abs() / OCTAVES_PER_DOUBLING
            + (self.mode.decay_seconds / wanted.decay_seconds).log2().abs()
            + 0.5 * (self.strength - strength).abs()
    }
}

/// Returns the envelope's root mean square over the first part of a mode's life, up to 1.
fn exposure(mode: &TableMode, drum: &FittedDrum) -> f32 {
    const STEPS: usize = 8;
    let seconds = mode.loss().recip().min(drum.rise_seconds + 0.1 * drum.seconds);
    let gain = |step: usize| {
        drum.table.envelope.at(mode.delay_seconds + seconds * (step as f32 + 0.5) / STEPS as f32)
    };
    let power = (0..STEPS).map(|step| gain(step).unwrap_or(1.0).powi(2)).sum::<f32>() / STEPS as f32;
    power.sqrt().clamp(1e-4, 1.0)
}

struct Pairer<'a> {
    drums: PerEnd<&'a FittedDrum>,
    pairs: Vec<PerEnd<Candidate>>,
    unpaired: PerEnd<Vec<Candidate>>,
}

impl Pairer<'_> {
    fn nearest_pair(&self, end: usize, own: &Candidate) -> Option<&PerEnd<Candidate>> {
        // The pairs are in order of strength, so a mode follows the strongest that it overlaps.
        let distance = |pair: &&PerEnd<Candidate>| (pair[end].octaves - own.octaves).abs();
        let overlapped = self.pairs.iter().find(|pair| own.is_within(&pair[end]));
        overlapped.or_else(|| self.pairs.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))))
    }

    /// Returns the silent mode that one end's mode becomes at the other, if it moves as the nearest pair does.
    fn moved(&self, end: usize, own: &Candidate) -> TableMode {
        let whole = |drum: &FittedDrum| TableMode {
            hz: drum.centre_octaves.exp2(),
            decay_seconds: drum.seconds,
            ..TableMode::default()
        };
        let pair = self.nearest_pair(end, own).map_or(self.drums.map(whole), |pair| pair.map(|own| own.mode));
        let (from, to) = (pair[end], pair[1 - end]);
        TableMode {
            hz: own.mode.hz * to.hz / from.hz,
            decay_seconds: own.mode.decay_seconds * to.decay_seconds / from.decay_seconds,
            level_db: MIN_MODE_DB,
            phase_degrees: own.mode.phase_degrees + to.phase_degrees - from.phase_degrees,
            delay_seconds: 0.0,
        }
    }

    /// Pairs the mode at an index of one end's unpaired modes with the best that it accepts of the other's. Returns
    /// whether there was any.
    fn pair(
        &mut self,
        end: usize,
        index: usize,
        accepts: impl Fn(&Self, &Candidate, &TableMode) -> bool,
    ) -> bool {
        let own = self.unpaired[end][index];
        let wanted = self.moved(end, &own);
        let others =
            self.unpaired[1 - end].iter().enumerate().filter(|(_, other)| accepts(self, other, &wanted));
        let costs = others.map(|(index, other)| (index, other.unlikeness(&wanted, own.strength)));
        let Some((best, _)) = costs.min_by(|a, b| a.1.total_cmp(&b.1)) else { return false };
        let mut pair = [self.unpaired[end].remove(index); 2];
        pair[1 - end] = self.unpaired[1 - end].remove(best);
        self.pairs.push(pair);
        true
    }

    fn is_free(&self, end: usize, own: &Candidate) -> bool {
        own.is_of_main_strike && !self.pairs.iter().any(|pair| own.is_within(&pair[end]))
    }

    fn pair_strong_modes(&mut self) {
        let strongest = self.unpaired.each_ref().map(|all| all.iter().position(|own| own.is_of_main_strike));
        let [Some(first), Some(second)] = strongest else { return };
        self.pairs.push([self.unpaired[0].remove(first), self.unpaired[1].remove(second)]);
        let mut index = 0;
        while let Some(own) = self.unpaired[0].get(index) {
            let is_paired = self.is_free(0, own)
                && self.pair(0, index, |pairer, other, wanted| {
                    let reach = MAX_OCTAVES.exp2();
                    (wanted.hz / reach..wanted.hz * reach).contains(&other.mode.hz)
                        && pairer.is_free(1, other)
                });
            index += usize::from(!is_paired);
        }
    }

    /// Returns every mode with what it becomes. The weakest are paired by force, where a bank could not hold them all.
    fn finish(mut self) -> Vec<PerEnd<StruckMode>> {
        let excess =
            (self.pairs.len() + self.unpaired[0].len() + self.unpaired[1].len()).saturating_sub(MAX_MODES);
        let [from, to] = self.unpaired.each_mut().map(|unpaired| {
            let mut weakest = unpaired.split_off(unpaired.len() - excess);
            weakest.sort_by(|a, b| a.octaves.total_cmp(&b.octaves));
            weakest
        });
        let struck = |end: usize, own: &Candidate| {
            let drum = self.drums[end];
            StruckMode {
                exposure: exposure(&own.mode, drum),
                ..StruckMode::new(own.mode, &drum.columns.strike_seconds)
            }
        };
        let pairs = self.pairs.iter().copied().chain(from.into_iter().zip(to).map(PerEnd::from));
        let mut rows = Vec::from_iter(pairs.map(|pair| [0, 1].map(|end| struck(end, &pair[end]))));
        for (end, unpaired) in self.unpaired.iter().enumerate() {
            rows.extend(unpaired.iter().map(|own| {
                let mut row = [StruckMode::new(self.moved(end, own), &[0.0]); 2];
                row[end] = struck(end, own);
                row
            }));
        }
        rows
    }
}

impl Pairing {
    /// Pairs the modes, and leaves the gains at 1.
    pub fn unlevelled(drums: PerEnd<Arc<FittedDrum>>) -> Self {
        let ends = drums.each_ref().map(|drum| &**drum);
        let mut pairer = Pairer { drums: ends, pairs: Vec::new(), unpaired: ends.map(Candidate::all_of) };
        pairer.pair_strong_modes();
        let mut rows = pairer.finish();
        let lifetime = |[from, to]: &PerEnd<StruckMode>| from.lifetime().max(to.lifetime());
        rows.sort_by(|a, b| lifetime(b).total_cmp(&lifetime(a)));
        let columns = [0, 1].map(|end| {
            let modes = Vec::from_iter(rows.iter().map(|row| row[end]));
            ModeColumns::new(
                &modes,
                ends[end].columns.strike_seconds.clone(),
                beater_seconds(ends[end].seconds),
            )
        });
        Self { drums, columns, gains: [[1.0; 2]; SHARES] }
    }

    pub fn is_of(&self, drums: PerEnd<&Arc<FittedDrum>>) -> bool {
        self.drums.iter().zip(drums).all(|(own, other)| Arc::ptr_eq(own, other))
    }

    pub fn gains_of(&self, mode: usize) -> PerEnd<f32> {
        self.columns.each_ref().map(|columns| columns.gains[mode])
    }

    /// Returns the share at which the gains with an index hold.
    pub fn share_of(index: usize) -> f32 {
        (FRAC_PI_2 * index as f32 / (SHARES - 1) as f32).sin().powi(2)
    }

    /// Returns the gains that keep the loudness even, at a share from 0 to 1.
    pub fn gains_at(&self, share: f32) -> ModesAndNoise<f32> {
        let place = share.sqrt().asin() / FRAC_PI_2 * (SHARES - 1) as f32;
        let below = (place as usize).min(SHARES - 2);
        [0, 1].map(|half| {
            by_ratio([self.gains[below][half], self.gains[below + 1][half]], place - below as f32)
        })
    }
}
