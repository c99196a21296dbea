//! The quick changes in a noise's level that all its bands share: its attack, the hands of a clap, the ridges
//! of a guiro.
//!
//! The level is cut into the stretches that explain it best, with a price on each cut (optimal partitioning,
//! after Jackson and others, 2005). So the chance changes in plain noise are left out.

use super::signal::{power_to_db, rounded, significant};
use crate::voices::fitted::Curve;

const MAX_STRETCHES: usize = 200;
/// The log-likelihood that a cut must gain.
const PRICE: f64 = 5.0;
const RANGE_DB: [f32; 2] = [-45.0, 24.0];

/// The measurements of one short span of time.
pub struct Observation {
    pub end_seconds: f32,
    /// The noise's power, against what the bands' envelopes give.
    pub ratio: f32,
    /// How many independent values the ratio is measured from.
    pub weight: f32,
}

struct Stretch {
    start_seconds: f32,
    end_seconds: f32,
    ratio: f32,
}

fn partition(observations: &[Observation], price: f64) -> Vec<Stretch> {
    let mut sums = vec![(0.0, 0.0)];
    for &Observation { ratio, weight, .. } in observations {
        let (weights, powers) = sums[sums.len() - 1];
        sums.push((weights + f64::from(weight), powers + f64::from(weight * ratio.max(1e-5))));
    }
    let weight_and_ratio = |from: usize, to: usize| {
        (sums[to].0 - sums[from].0, (sums[to].1 - sums[from].1) / (sums[to].0 - sums[from].0))
    };
    // For each end, the least cost so far and where its last stretch starts.
    let mut best = vec![(0.0, 0)];
    let mut starts = vec![0];
    for end in 1..sums.len() {
        let cost = |&start: &usize| {
            let (weight, ratio) = weight_and_ratio(start, end);
            (best[start].0 + weight * f64::from((ratio as f32).ln()), start)
        };
        let costs: Vec<_> = starts.iter().map(cost).collect();
        let (best_cost, start) = costs.iter().copied().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        // A start that is this far behind can never be the best again.
        starts = costs
            .into_iter()
            .filter(|(cost, _)| *cost <= best_cost + price)
            .map(|(_, start)| start)
            .chain([end])
            .collect();
        best.push((best_cost + price, start));
    }
    let time = |index: usize| index.checked_sub(1).map_or(0.0, |index| observations[index].end_seconds);
    let mut stretches = Vec::new();
    let mut end = observations.len();
    while end > 0 {
        let start = best[end].1;
        stretches.push(Stretch {
            start_seconds: time(start),
            end_seconds: time(end),
            ratio: weight_and_ratio(start, end).1 as f32,
        });
        end = start;
    }
    stretches.reverse();
    stretches
}

/// Fits the curve of the bursts, in decibels.
pub fn fit(observations: &[Observation]) -> Curve {
    let prices = std::iter::successors(Some(PRICE), |price| Some(1.5 * price));
    let mut partitions = prices.map(|price| partition(observations, price));
    let stretches = partitions.find(|stretches| stretches.len() <= MAX_STRETCHES).unwrap_or_default();
    let half = |index: usize| {
        stretches.get(index).map_or(0.0, |stretch| 0.5 * (stretch.end_seconds - stretch.start_seconds))
    };
    let mut points = Vec::<(f32, f32)>::new();
    for (index, stretch) in stretches.iter().enumerate().filter(|_| stretches.len() > 1) {
        // Each step is as steep as the shorter of its two stretches.
        let start = stretch.start_seconds + half(index).min(half(index.wrapping_sub(1)));
        let end = stretch.end_seconds - half(index).min(half(index + 1));
        for seconds in [start, end].map(|seconds| rounded(significant(seconds, 4), 5)) {
            if points.last().is_none_or(|last| seconds > last.0) {
                points
                    .push((seconds, rounded(power_to_db(stretch.ratio).clamp(RANGE_DB[0], RANGE_DB[1]), 0)));
            }
        }
    }
    points.into_iter().collect()
}
