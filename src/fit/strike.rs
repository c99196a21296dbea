//! What a table's modes share: when they are struck, how fast they rise, and their pitch curve.
//!
//! Each choice is tried with a few modes, and the one that leaves the least unexplained is kept.

use super::atom::AtomFitter;
use super::glide;
use super::progress::Progress;
use super::pursuit::Pursuit;
use super::signal::{RATE, Transforms, difference, energy, frames_in, significant};
use super::subband::{BandSpec, Subband};
use super::time_axis::TimeAxis;
use crate::files::Error;
use crate::voices::fitted::Table;

/// The modes are tried from where the hit first reaches each of these levels.
const LEVELS: [f32; 5] = [0.015, 0.05, 0.15, 0.35, 0.7];
const RISES_SECONDS: [f32; 5] = [0.000_1, 0.000_4, 0.001_2, 0.004, 0.012];
const MAX_DELAY_SECONDS: f32 = 0.3;
/// What comes before the modes is left to the noise, so each later start must be this much better.
const LATENESS_COST: f32 = 0.1;
/// Beating modes can pass for a slight glide, so each term of a glide must cut the error to this share.
const MIN_GLIDE_GAIN: f32 = 0.85;
/// A glide bends every mode, so the few modes that it was tried with must hold most of the energy.
const MAX_GLIDE_ERROR: f32 = 0.25;

/// The settings with which a choice is tried.
struct Trial {
    seconds: f32,
    band: BandSpec,
    modes: usize,
}

const GLIDE_TRIAL: Trial =
    Trial { seconds: 1.0, band: BandSpec { hz: 20.0..2_000.0, decimation: 8 }, modes: 10 };
const ATTACK_TRIAL: Trial =
    Trial { seconds: 0.03, band: BandSpec { hz: 20.0..18_000.0, decimation: 1 }, modes: 10 };

impl Trial {
    /// The energy that a few modes leave unexplained.
    fn error(
        &self,
        table: Table,
        hit: &[f32],
        transforms: &Transforms,
        progress: &Progress,
    ) -> Result<f32, Error> {
        let loud_from = hit.iter().position(|sample| sample.abs() > LEVELS[LEVELS.len() - 1]).unwrap_or(0);
        let hit =
            &hit[..hit.len().min(loud_from.min(frames_in(MAX_DELAY_SECONDS)) + frames_in(self.seconds))];
        let axis = TimeAxis::new(&table, hit.len());
        let spectrum = axis.spectrum(hit, transforms);
        let spec = BandSpec {
            hz: self.band.hz.start..self.band.hz.end.min(20_000.0 / axis.highest_ratio),
            ..self.band
        };
        let band = Subband::new(&spec, &spectrum, &spectrum, &axis, transforms);
        let fitter =
            AtomFitter::new(band, [0.5 * RATE / hit.len() as f32, 0.3 * RATE / spec.decimation as f32]);
        let mut pursuit =
            Pursuit { fitter, transforms, importance: &|_| 1.0, min_value: 0.0, is_by_energy: true };
        let modes = pursuit
            .run(self.modes, &progress.stage(0.0..0.0))?
            .into_iter()
            .map(|atom| atom.to_mode())
            .collect();
        Ok(energy(&difference(hit, &Table { modes, ..table }.render(hit.len(), RATE, 0))))
    }
}

/// Fits a table that has no modes or noise yet.
pub fn fit(hit: &[f32], transforms: &Transforms, progress: &Progress) -> Result<Table, Error> {
    let delay_at = |level: f32| {
        let frame = hit.iter().position(|sample| sample.abs() > level).unwrap_or(0).saturating_sub(4);
        significant((frame as f32 / RATE).min(MAX_DELAY_SECONDS), 4)
    };
    let table = |glide: &glide::Glide, delay_seconds: f32, rise_seconds: f32| Table {
        delay_seconds,
        envelope: [(0.0, 0.0), (rise_seconds, 1.0)].into_iter().collect(),
        pitch: glide.curve(delay_seconds),
        ..Table::default()
    };
    let glides = glide::candidates(hit, transforms, &progress.stage(0.0..0.6))?;
    let mut glide = &glides[0];
    let mut best_error = f32::MAX;
    for candidate in glides.iter().filter(|_| glides.len() > 1) {
        let trial = table(candidate, delay_at(LEVELS[1]), RISES_SECONDS[1]);
        let error = GLIDE_TRIAL.error(trial, hit, transforms, &progress.stage(0.6..0.7))?;
        if error < MIN_GLIDE_GAIN * best_error
            && (best_error == f32::MAX || error < MAX_GLIDE_ERROR * energy(hit))
        {
            glide = candidate;
            best_error = error;
        }
    }

    let mut delays = LEVELS.map(delay_at).to_vec();
    delays.dedup_by(|later, earlier| *later - *earlier < RISES_SECONDS[0]);
    let mut best = (f32::MAX, table(glide, delays[0], RISES_SECONDS[0]));
    for (index, &delay) in delays.iter().enumerate() {
        for rise in RISES_SECONDS {
            let share = 0.7 + 0.3 * index as f32 / delays.len() as f32;
            let error = ATTACK_TRIAL.error(
                table(glide, delay, rise),
                hit,
                transforms,
                &progress.stage(share..1.0),
            )?;
            let error = error * (1.0 + LATENESS_COST * index as f32);
            if error < best.0 {
                best = (error, table(glide, delay, rise));
            }
        }
    }
    Ok(best.1)
}
