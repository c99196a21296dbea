//! Fitting the rise of a sound that swells, as a reversed cymbal does. Modes only decay, so their envelope must rise.

use super::signal::{RATE, RunningSum, frames_in, significant};
use crate::voices::fitted::Curve;

/// The level is a mean over this long on either side.
const REACH_SECONDS: f32 = 0.015;
/// A sound swells if it takes this long to rise from the first of these shares of its highest power to the second.
const MIN_SECONDS: f32 = 0.05;
const SHARES: [f32; 2] = [0.01, 0.5];
const POINTS: usize = 24;

/// Returns the frame at which a hit is loudest, if it swells to there.
pub fn climax(hit: &[f32]) -> Option<usize> {
    let energies = RunningSum::new(hit.iter().map(|sample| sample * sample));
    let step = frames_in(0.002);
    let powers = Vec::from_iter(
        (0..hit.len()).step_by(step).map(|frame| energies.mean_around(frame, frames_in(REACH_SECONDS))),
    );
    let highest = powers.iter().copied().fold(0.0, f32::max);
    let reaching = |share: f32| step * powers.iter().position(|&power| power >= share * highest).unwrap_or(0);
    (reaching(SHARES[1]) - reaching(SHARES[0]) > frames_in(MIN_SECONDS)).then(|| reaching(1.0))
}

/// Returns an envelope that rises to 1 at the climax. It follows the highs, which mostly rise fastest, so that the
/// lower modes can decay under it.
pub fn envelope(hit: &[f32], climax: usize) -> Curve {
    let energies = RunningSum::new(hit.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)));
    // The points close in towards the climax.
    let frame =
        |point: usize| (climax as f32 * (1.0 - (1.0 - point as f32 / POINTS as f32).powf(1.5))) as usize;
    let level = |point: usize| {
        let reach = (frame((point + 1).min(POINTS)) - frame(point - 1)).max(frames_in(REACH_SECONDS));
        energies.mean_around(frame(point), reach).sqrt()
    };
    let mut levels = Vec::from_iter([0.0].into_iter().chain((1..=POINTS).map(level)));
    (1..=POINTS).for_each(|point| levels[point] = levels[point].max(levels[point - 1]));
    let point = |point: usize| {
        (significant(frame(point) as f32 / RATE, 4), significant(levels[point] / levels[POINTS].max(1e-9), 3))
    };
    (0..=POINTS).map(point).collect()
}
