//! What a table's modes share: when they are struck, how fast they rise, and their pitch curve.
//!
//! Each choice is tried with a few modes, and the one that leaves the least unexplained is kept.

use super::atom::AtomFitter;
use super::glide::{self, Glide};
use super::modes::{SUSTAINED_LOSS, is_sustained};
use super::partial::Partial;
use super::progress::Progress;
use super::pursuit::Pursuit;
use super::signal::{RATE, Transforms, difference, energy, frames_in, rounded, significant};
use super::subband::{BandSpec, Subband};
use super::swell;
use super::time_axis::TimeAxis;
use crate::dsp::smoothstep;
use crate::files::Error;
use crate::voices::fitted::Table;

/// The modes are tried from where the hit first reaches each of these levels.
const LEVELS: [f32; 5] = [0.003, 0.05, 0.15, 0.35, 0.7];
const RISES_SECONDS: [f32; 5] = [0.000_1, 0.000_6, 0.001_8, 0.005_5, 0.017];
/// A rise may last this many times as long as the hit takes to reach each of these levels.
const MAX_RISES: [(f32, f32); 2] = [(0.35, 5.0), (0.7, 2.5)];
const RISE_POINTS: usize = 20;
const MAX_DELAY_SECONDS: f32 = 0.3;
/// What comes before the modes is left to the noise, so each later start must be this much better.
const LATENESS_COST: f32 = 0.1;
/// Short modes can make up for too quick a rise, but in a pure tone they click. So each quicker rise must leave this
/// much less of the energy unexplained.
const HASTE_COST: f32 = 0.001;
/// Beating modes can pass for a slight glide, so each term of a glide must cut the error to this share.
const MIN_GLIDE_GAIN: f32 = 0.85;
/// A glide bends every mode, so the few modes that it was tried with must hold most of the energy.
const MAX_GLIDE_ERROR: f32 = 0.25;
/// A partial's curves have many points and can follow anything, so they must cut the error to this share. They are tried
/// only where the error is over the first of these shares of the energy, and kept only if it is then under the second.
const MIN_PARTIAL_GAIN: f32 = 0.4;
const PARTIAL_ERRORS: [f32; 2] = [0.000_3, 0.1];
/// A lower partial is tried in the band of the glides, which is quicker.
const MAX_LOW_PARTIAL_HZ: f32 = 250.0;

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
const PARTIAL_TRIAL: Trial =
    Trial { seconds: 1.0, band: BandSpec { hz: 20.0..10_000.0, decimation: 2 }, modes: 10 };

impl Trial {
    /// The share of the energy that a few modes leave unexplained.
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
        let min_loss = if is_sustained(&table) { SUSTAINED_LOSS } else { 0.5 * RATE / hit.len() as f32 };
        let fitter = AtomFitter::new(band, [min_loss, 0.3 * RATE / spec.decimation as f32]);
        let mut pursuit =
            Pursuit { fitter, transforms, importance: &|_| 1.0, min_value: 0.0, is_by_energy: true };
        let modes = pursuit
            .run(self.modes, &progress.stage(0.0..0.0))?
            .into_iter()
            .map(|atom| atom.to_mode())
            .collect();
        let residual = difference(hit, &Table { modes, ..table }.render(hit.len(), RATE, 0));
        Ok(energy(&residual) / energy(hit).max(f32::MIN_POSITIVE))
    }
}

fn table(glide: &Glide, delay_seconds: f32, rise_seconds: f32) -> Table {
    // The corners of a straight rise would be heard as a click in a pure tone.
    let points = if rise_seconds > RISES_SECONDS[0] { RISE_POINTS } else { 1 };
    let point = |index: usize| {
        let share = index as f32 / points as f32;
        (significant(share * rise_seconds, 4), rounded(smoothstep(share), 5))
    };
    Table {
        delay_seconds,
        envelope: (0..=points).map(point).collect(),
        pitch: glide.curve(delay_seconds),
        ..Table::default()
    }
}

/// Returns when a hit first reaches a level.
fn delay_at(hit: &[f32], level: f32) -> f32 {
    let frame = hit.iter().position(|sample| sample.abs() > level).unwrap_or(0).saturating_sub(4);
    significant((frame as f32 / RATE).min(MAX_DELAY_SECONDS), 4)
}

pub fn best_glide(hit: &[f32], transforms: &Transforms, progress: &Progress) -> Result<Glide, Error> {
    let mut glides = glide::candidates(hit, transforms, &progress.stage(0.0..0.85))?;
    let (mut best, mut best_error) = (0, f32::MAX);
    for (index, glide) in glides.iter().enumerate().filter(|_| glides.len() > 1) {
        let trial = table(glide, delay_at(hit, LEVELS[1]), RISES_SECONDS[1]);
        let error = GLIDE_TRIAL.error(trial, hit, transforms, &progress.stage(0.85..1.0))?;
        if error < MIN_GLIDE_GAIN * best_error && (index == 0 || error < MAX_GLIDE_ERROR) {
            (best, best_error) = (index, error);
        }
    }
    Ok(glides.swap_remove(best))
}

/// Fits a table that has no modes or noise yet, to a hit that is struck once.
pub fn fit(hit: &[f32], transforms: &Transforms, progress: &Progress) -> Result<Table, Error> {
    if let Some(climax) = swell::climax(hit) {
        return Ok(Table { envelope: swell::envelope(hit, climax), ..Table::default() });
    }
    let glide = best_glide(hit, transforms, &progress.stage(0.0..0.7))?;
    let mut delays = LEVELS.map(|level| delay_at(hit, level)).to_vec();
    delays.dedup_by(|later, earlier| *later - *earlier < RISES_SECONDS[0]);
    // The search walks from one start to the next, and at each tries only the best rise so far and the next shorter ones.
    let mut best = (f32::MAX, 0, 0_usize);
    for (index, &delay) in delays.iter().enumerate() {
        let rises = if index == 0 { 0..RISES_SECONDS.len() } else { best.2.saturating_sub(2)..best.2 + 1 };
        // A rise that is slower than the hit's would need very loud modes to get through it.
        let limits = MAX_RISES.map(|(level, factor)| factor * (delay_at(hit, level) - delay));
        let max_rise = limits.into_iter().fold(f32::MAX, f32::min);
        for rise in rises.filter(|&rise| rise == 0 || RISES_SECONDS[rise] < max_rise) {
            let share = 0.7 + 0.3 * index as f32 / delays.len() as f32;
            let trial = table(&glide, delay, RISES_SECONDS[rise]);
            let error = ATTACK_TRIAL.error(trial, hit, transforms, &progress.stage(share..1.0))?;
            let error = (error + HASTE_COST * (RISES_SECONDS.len() - rise) as f32)
                * (1.0 + LATENESS_COST * index as f32);
            if error < best.0 {
                best = (error, index, rise);
            }
        }
    }
    Ok(table(&glide, delays[best.1], RISES_SECONDS[best.2]))
}

/// Returns a table whose curves follow the strongest partial of a whole hit, if that suits it much better than the
/// `usual` table does.
pub fn fit_to_partial(
    hit: &[f32],
    usual: &Table,
    transforms: &Transforms,
    progress: &Progress,
) -> Result<Option<Table>, Error> {
    let Some(Partial { hz, pitch, envelope }) = Partial::of(hit, transforms) else { return Ok(None) };
    let trial = if hz < MAX_LOW_PARTIAL_HZ { GLIDE_TRIAL } else { PARTIAL_TRIAL };
    let usual_error = trial.error(usual.clone(), hit, transforms, progress)?;
    if usual_error < PARTIAL_ERRORS[0] {
        return Ok(None);
    }
    let table = Table { pitch, envelope, ..Table::default() };
    let error = trial.error(table.clone(), hit, transforms, progress)?;
    Ok((error < PARTIAL_ERRORS[1].min(MIN_PARTIAL_GAIN * usual_error)).then_some(table))
}
