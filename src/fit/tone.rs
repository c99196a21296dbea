//! Fitting all of a table that is not noise: the modes of each strike, with their pitch curve and their envelope.
//!
//! Each strike damps the modes of the one before. So the stretch from one strike to the next is fitted as a hit of its
//! own, and its modes need not be right beyond it.

use std::ops::Range;

use super::progress::Progress;
use super::recorded_hit::{Ending, RecordedHit};
use super::signal::{RATE, Transforms, difference, energy, frames_in, peak, rounded};
use super::{fade, gaps, modes, strike};
use crate::dsp::MAX_MODES;
use crate::files::Error;
use crate::voices::fitted::{Curve, MIN_MODE_DB, Point, Table, TableMode};

/// The search for a glide is slow, so only a hit with up to this many strikes gets one for each.
const MAX_GLIDES: usize = 4;
/// The pitch takes this long to jump to the curve of a new strike.
const JUMP_SECONDS: f32 = 0.000_05;
/// A strike has silenced the modes before it after this long.
const DAMPED_SECONDS: f32 = 0.025;

/// Returns the table, and the frames of the strikes that it has.
pub fn fit(
    hit: &RecordedHit,
    transforms: &Transforms,
    progress: &Progress,
) -> Result<(Table, Vec<usize>), Error> {
    let samples = &hit.samples[..];
    let first = normalised(&samples[..hit.strikes.get(1).copied().unwrap_or(samples.len())]);
    let mut table = strike::fit(&first.0, transforms, &progress.stage(0.0..0.2))?;
    let progress = progress.stage(0.2..1.0);
    if let Some(mut table) = strike::fit_to_partial(samples, &table, transforms, &progress)? {
        modes::fit(&mut table, (samples, hit.ending), MAX_MODES, transforms, &progress)?;
        fade::fit(&mut table, hit, 0, true);
        return Ok((table, vec![0]));
    }

    let is_swell = modes::is_sustained(&table);
    let ends = hit.strikes[1..].iter().copied().chain([samples.len()]);
    let stretches = Vec::from_iter(hit.strikes.iter().zip(ends).map(|(&start, end)| start..end));
    // A stretch's claim to modes grows with its loudness and its length.
    let claim = |stretch: &[f32]| (energy(stretch).powf(0.3) * (stretch.len() as f32).powf(0.3)).max(1e-9);
    let claims = Vec::from_iter(stretches.iter().map(|stretch| claim(&samples[stretch.clone()])));
    for (index, stretch) in stretches.iter().enumerate() {
        let progress = progress.step(index, stretches.len());
        let room = (MAX_MODES - table.modes.len()).saturating_sub(stretches.len() - index - 1);
        let max_modes = (room as f32 * claims[index] / claims[index..].iter().sum::<f32>()) as usize;
        let ending = if stretch.end == samples.len() { hit.ending } else { Ending::NextHit };
        if index == 0 {
            modes::fit(&mut table, (&first.0, ending), max_modes, transforms, &progress)?;
            if !is_swell {
                gaps::fit(&mut table, &first.0);
            }
            table = table.amplified(first.1);
        } else {
            add_strike(&mut table, hit, (stretch.clone(), ending), max_modes, transforms, &progress)?;
        }
    }
    fade::fit(&mut table, hit, hit.strikes[hit.strikes.len() - 1], is_swell && hit.strikes.len() == 1);
    Ok((table, hit.strikes.clone()))
}

/// Gives a table the pitch curve and the modes of a later strike, for a stretch of the hit.
fn add_strike(
    table: &mut Table,
    hit: &RecordedHit,
    (stretch, ending): (Range<usize>, Ending),
    max_modes: usize,
    transforms: &Transforms,
    progress: &Progress,
) -> Result<(), Error> {
    let samples = &hit.samples[stretch.clone()];
    let seconds = rounded(stretch.start as f32 / RATE - table.delay_seconds, 5);
    let previous_seconds = table.modes.last().map_or(0.0, |mode| mode.delay_seconds);
    let mut own = Table::default();
    if hit.strikes.len() <= MAX_GLIDES {
        own.pitch =
            strike::best_glide(&normalised(samples).0, transforms, &progress.stage(0.0..0.2))?.curve(0.0);
    }
    continue_pitch(&mut table.pitch, &own.pitch, seconds);
    // A silent mode stands for the strike, so that the earlier ones are heard as it damps them.
    let silent = TableMode {
        hz: 100.0,
        decay_seconds: 0.01,
        level_db: MIN_MODE_DB,
        phase_degrees: 0.0,
        delay_seconds: seconds,
    };
    table.modes.push(silent);
    let mut earlier = table.clone();
    earlier.modes.retain(|mode| mode.delay_seconds >= previous_seconds);
    let mut earlier = earlier.render(stretch.start + frames_in(DAMPED_SECONDS), RATE, 0);
    earlier.resize(stretch.end, 0.0);
    let (left, level_db) = normalised(&difference(samples, &earlier[stretch.start..]));
    modes::fit(&mut own, (&left, ending), max_modes, transforms, &progress.stage(0.2..1.0))?;
    table.modes.pop_if(|_| !own.modes.is_empty());
    table.modes.extend(
        own.amplified(level_db).modes.iter().map(|&mode| TableMode { delay_seconds: seconds, ..mode }),
    );
    Ok(())
}

/// Returns a signal with a peak of about 1, and the decibels that take it back to its level.
fn normalised(signal: &[f32]) -> (Vec<f32>, f32) {
    let level_db = rounded(20.0 * peak(signal).max(1e-5).log10(), 1);
    let gain = crate::dsp::db_to_gain(-level_db);
    (signal.iter().map(|sample| gain * sample).collect(), level_db)
}

/// Ends a pitch curve at a time, and goes on from there with another.
fn continue_pitch(pitch: &mut Curve, next: &Curve, seconds: f32) {
    if pitch.0.is_empty() && next.0.is_empty() {
        return;
    }
    let before = rounded(seconds - JUMP_SECONDS, 5);
    let last = Point { seconds: before, value: rounded(pitch.at(before).unwrap_or(0.0), 3) };
    pitch.0.retain(|point| point.seconds < before);
    let level = next.0.is_empty().then_some(Point { seconds: 0.0, value: 0.0 });
    let moved = next
        .0
        .iter()
        .chain(&level)
        .map(|point| Point { seconds: rounded(seconds + point.seconds, 5), ..*point });
    pitch.0.extend([last].into_iter().chain(moved));
}
