//! Keeping the gaps of a clap or a scrape clear. Modes can only be struck once, so they ring into the gaps.

use super::signal::{RATE, energy, frames_in, rounded, significant};
use crate::voices::fitted::{FittedDrum, Table};

const SEARCHED_SECONDS: f32 = 0.08;
const STEP_SECONDS: f32 = 0.001;
/// A lower sound has too few cycles in two steps for its level to be read.
const MIN_CENTRE_HZ: f32 = 800.0;
/// A gap is where the recording has this share of the modes' energy or less, and they are over -45 dB.
const GAP_SHARE: f32 = 0.35;
const QUIET_POWER: f32 = 3e-5;

/// Dips the modes' envelope in each gap.
pub fn fit(table: &mut Table, hit: &[f32]) {
    if FittedDrum::new(table.clone()).centre_octaves < MIN_CENTRE_HZ.log2() {
        return;
    }
    let first = frames_in(table.delay_seconds);
    let step = frames_in(STEP_SECONDS);
    let rise_seconds = table.envelope.seconds();
    let tone = table.render((first + frames_in(SEARCHED_SECONDS)).min(hit.len() / 3), RATE, 0);
    let share = |middle: usize| {
        let [recording, tone] =
            [hit, &tone].map(|signal| energy(&signal[middle - step..middle + step]) / (2 * step) as f32);
        if tone > QUIET_POWER { (recording / tone).min(1.0) } else { 1.0 }
    };
    let middles = (first + step..tone.len().saturating_sub(step)).step_by(step);
    let mut shares: Vec<_> =
        middles.map(|middle| (significant((middle - first) as f32 / RATE, 3), share(middle))).collect();
    let Some(last_gap) = shares.iter().rposition(|&(_, share)| share < GAP_SHARE) else { return };
    shares.truncate(last_gap + 1);
    let end = significant(shares[last_gap].0 + STEP_SECONDS, 3);
    // Half of the energy is left to the noise.
    let gain = |share: f32| if share < 2.0 * GAP_SHARE { (0.5 * share).sqrt() } else { 1.0 };
    let dips = shares.iter().map(|&(seconds, share)| (seconds, gain(share))).chain([(end, 1.0)]);
    let mut points: Vec<_> = dips
        .map(|(seconds, gain)| (seconds, rounded(gain * table.envelope.at(seconds).unwrap_or(1.0), 2)))
        .collect();
    points.extend(
        [(0.0, 0.0)]
            .into_iter()
            .chain((rise_seconds < STEP_SECONDS || rise_seconds > end).then_some((rise_seconds, 1.0))),
    );
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    table.envelope = points.into_iter().collect();
}
