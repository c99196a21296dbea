//! Nelder and Mead's downhill simplex, for a few values whose cost has no gradient to hand.

use crate::dsp::lerp;

/// Returns the lowest cost that was found, and the values that give it.
pub fn minimise(start: &[f32], step: f32, rounds: usize, cost: impl Fn(&[f32]) -> f32) -> (f32, Vec<f32>) {
    let tried = |values: Vec<f32>| (cost(&values), values);
    let corner = |moved: usize| {
        start.iter().enumerate().map(move |(index, value)| value + step * f32::from(index == moved))
    };
    let mut corners: Vec<_> = (0..=start.len()).map(|moved| tried(corner(moved).collect())).collect();
    let along = |from: &[f32], to: &[f32], share: f32| {
        tried(from.iter().zip(to).map(|(&from, &to)| lerp(from, to, share)).collect())
    };
    for _ in 0..rounds {
        corners.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (others, worst) = (&corners[..start.len()], &corners[start.len()]);
        let mean =
            |index: usize| others.iter().map(|(_, values)| values[index]).sum::<f32>() / others.len() as f32;
        let centre: Vec<_> = (0..start.len()).map(mean).collect();
        let reflected = along(&centre, &worst.1, -1.0);
        let next = if reflected.0 < others[0].0 {
            Some(along(&centre, &worst.1, -2.0))
                .filter(|further| further.0 < reflected.0)
                .unwrap_or(reflected)
        } else if reflected.0 < others[others.len() - 1].0 {
            reflected
        } else {
            along(&centre, &worst.1, 0.5)
        };
        if next.0 < worst.0 {
            corners[start.len()] = next;
        } else {
            corners = corners.iter().map(|(_, values)| along(&corners[0].1, values, 0.5)).collect();
        }
    }
    corners.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
}
