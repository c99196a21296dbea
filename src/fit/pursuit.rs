//! Matching pursuit with damped sines, after Mallat and Zhang (1993) and Goodwin (1997).
//!
//! Each round takes the most valuable atoms that do not overlap, and then fits their neighbours again.

use std::f32::consts::{LOG2_E, TAU};

use super::atom::{Atom, AtomFitter};
use super::progress::Progress;
use super::signal::{RunningSum, Transforms, energy};
use crate::dsp::fast;
use crate::files::Error;

/// The ratio from one loss that is searched to the next.
const LOSS_STEP: f32 = 2.8;
/// A search covers this many nepers of each loss's decay.
const SEARCHED_NEPERS: f32 = 6.0;
/// A peak is compared with what lies within this many of its own widths.
const NEIGHBOURHOOD: f32 = 10.0;
/// Noise has peaks too, so a mode must stand out: 11 dB over the geometric mean of its neighbourhood.
const PROMINENCE_OCTAVES: f32 = 3.6;
/// A band of noise cannot stand for a crowd of peaks that is narrower than itself. So a mode may also stand 13 dB over
/// what lies within this share of its frequency. With less, the modes would take the noise's own peaks.
const BAND_NEIGHBOURHOOD: f32 = 0.1;
const BAND_PROMINENCE_OCTAVES: f32 = 4.4;
/// A peak that is wider than this share of its frequency need not stand out, though its value is then lower. It belongs
/// to the attack, which noise would get wrong by several decibels on each hit.
const BROAD: f32 = 0.025;
const BROAD_VALUE: f32 = 0.2;
/// An atom's value is its share of the energy within this share of its frequency.
const REACH: f32 = 0.12;
/// A round takes no atom whose value is under this share of its best atom's.
const ROUND_RANGE: f32 = 0.25;
const MAX_ROUNDS: usize = 60;
/// Atoms overlap if their correlation is over this threshold.
const OVERLAP: f32 = 0.2;

/// One loss that is searched, at every frequency.
struct Shape {
    loss: f32,
    envelope: Vec<f32>,
    energy: f32,
    /// The width of the shape's peak.
    width_hz: f32,
}

struct Candidate {
    atom: Atom,
    value: f32,
    width_hz: f32,
}

pub struct Pursuit<'a> {
    pub fitter: AtomFitter,
    pub transforms: &'a Transforms,
    /// How much a frequency matters, from 0 to 1.
    pub importance: &'a dyn Fn(f32) -> f32,
    /// The least value that an atom must have.
    pub min_value: f32,
    /// Whether an atom's value is its energy, and not its share of the energy around it.
    pub is_by_energy: bool,
}

impl Pursuit<'_> {
    pub fn run(&mut self, max_atoms: usize, progress: &Progress) -> Result<Vec<Atom>, Error> {
        let shapes = self.shapes();
        let mut atoms = Vec::<Atom>::new();
        for _ in 0..MAX_ROUNDS {
            let found = self.search(&shapes, max_atoms - atoms.len());
            if found.is_empty() {
                break;
            }
            let earlier = atoms.len();
            for candidate in &found {
                atoms.push(self.fitter.fit_and_subtract(candidate.atom, 4));
            }
            for index in 0..earlier {
                if atoms[earlier..].iter().any(|&new| self.correlation(new, atoms[index]) > OVERLAP) {
                    self.fit_again(&mut atoms[index]);
                }
            }
            progress.report(atoms.len() as f32 / max_atoms as f32)?;
        }
        for _ in 0..2 {
            atoms.iter_mut().for_each(|atom| self.fit_again(atom));
        }
        Ok(atoms)
    }

    fn fit_again(&mut self, atom: &mut Atom) {
        self.fitter.add_back(*atom);
        *atom = self.fitter.fit_and_subtract(*atom, 1);
    }

    fn correlation(&self, a: Atom, b: Atom) -> f32 {
        let min_loss = self.fitter.band.seconds.last().map_or(1.0, |seconds| seconds.max(1e-3).recip());
        let [a_loss, b_loss] = [a.loss + min_loss, b.loss + min_loss];
        2.0 * (a_loss * b_loss).sqrt() / (a_loss + b_loss).hypot(TAU * (a.hz - b.hz))
    }

    fn shapes(&self) -> Vec<Shape> {
        let band = &self.fitter.band;
        let [min_loss, max_loss] = self.fitter.losses();
        let losses =
            std::iter::successors(Some((1.6 * min_loss).min(max_loss)), |loss| Some(loss * LOSS_STEP));
        let shape = |loss: f32| {
            let samples =
                band.window.iter().zip(&band.seconds).take(band.frames_to_fall(SEARCHED_NEPERS, loss));
            let envelope: Vec<_> =
                samples.map(|(window, seconds)| window * fast::exp2(-LOG2_E * loss * seconds)).collect();
            let total = energy(&envelope);
            let squares = envelope.iter().map(|level| level * level).collect::<Vec<_>>();
            Shape { loss, energy: total, width_hz: band.rate * energy(&squares) / (total * total), envelope }
        };
        losses.take_while(|&loss| loss <= max_loss).map(shape).filter(|shape| shape.energy > 1e-6).collect()
    }

    /// The best atoms that stand clear of each other and of the strongest.
    fn search(&self, shapes: &[Shape], max_atoms: usize) -> Vec<Candidate> {
        let mut candidates: Vec<_> =
            shapes.iter().filter(|_| max_atoms > 0).flat_map(|shape| self.peaks(shape)).collect();
        // A weak peak may be no more than the skirt of a strong one.
        let strongest =
            candidates.iter().map(|candidate| candidate.atom).max_by(|a, b| a.energy.total_cmp(&b.energy));
        candidates.retain(|candidate| {
            strongest.is_none_or(|top| {
                1.001 * candidate.atom.energy >= top.energy * self.correlation(top, candidate.atom).powi(2)
            })
        });
        candidates.sort_by(|a, b| b.value.total_cmp(&a.value));
        let threshold = candidates.first().map_or(0.0, |best| ROUND_RANGE * best.value);
        let mut chosen = Vec::<Candidate>::new();
        for candidate in candidates.into_iter().take_while(|candidate| candidate.value >= threshold) {
            let is_clear = |other: &Candidate| {
                (other.atom.hz - candidate.atom.hz).abs() > 1.2 * (other.width_hz + candidate.width_hz)
            };
            if chosen.len() < max_atoms && chosen.iter().all(is_clear) {
                chosen.push(candidate);
            }
        }
        chosen
    }

    fn peaks(&self, shape: &Shape) -> Vec<Candidate> {
        let band = &self.fitter.band;
        let size = (shape.envelope.len() * 3 / 2).next_power_of_two().max(128);
        let windowed =
            shape.envelope.iter().zip(&band.residual).map(|(level, sample)| level * sample).collect();
        let energies: Vec<_> = self
            .transforms
            .forward(windowed, size)
            .iter()
            .map(|bin| 2.0 * bin.norm_sqr() / shape.energy)
            .collect();
        // A float's bits are near enough its logarithm.
        let octaves = |energy: f32| energy.to_bits() as i32 as f32 / (1 << 23) as f32;
        let levels = RunningSum::new(energies.iter().map(|&energy| octaves(energy)));
        let bin_hz = band.rate / size as f32;
        let [first, last] = [band.hz.start, band.hz.end]
            .map(|hz| (((hz - band.shift_hz) / bin_hz) as usize).clamp(1, size / 2 - 1));
        let peak = |bin: usize| {
            let [below, energy, above] = [energies[bin - 1], energies[bin], energies[bin + 1]];
            if energy <= below || energy < above {
                return None;
            }
            let hz = band.shift_hz
                + bin_hz * (bin as f32 + 0.5 * (above - below) / (2.0 * energy - below - above));
            let floor = |reach_hz: f32| levels.mean_around(bin, (reach_hz / bin_hz) as usize + 2);
            let is_prominent = octaves(energy) - floor(NEIGHBOURHOOD * shape.width_hz) > PROMINENCE_OCTAVES
                || octaves(energy) - floor(BAND_NEIGHBOURHOOD * hz) > BAND_PROMINENCE_OCTAVES;
            if !(is_prominent || shape.width_hz > BROAD * hz) || shape.loss > self.fitter.max_loss(hz) {
                return None;
            }
            let around = band.energy_around(hz, (REACH * hz).max(shape.width_hz));
            let value =
                (self.importance)(hz) * energy / if self.is_by_energy { 1.0 } else { around.max(energy) };
            let value = value * if is_prominent || self.is_by_energy { 1.0 } else { BROAD_VALUE };
            let atom = Atom { hz, loss: shape.loss, energy, ..Atom::default() };
            (value > self.min_value).then_some(Candidate { atom, value, width_hz: shape.width_hz })
        };
        (first..=last).filter_map(peak).collect()
    }
}
