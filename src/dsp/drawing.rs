//! Lists of points that are joined by straight lines.

use super::lerp;

/// The value of a looping drawing, `cycles` of the way round.
pub fn drawing_at(points: &[f32], cycles: f32) -> f32 {
    let position = cycles.rem_euclid(1.0) * points.len() as f32;
    let point = |index: usize| points.get(index % points.len().max(1)).copied().unwrap_or(0.0);
    lerp(point(position as usize), point(position as usize + 1), position.fract())
}

/// The value of a drawing that runs from its first point at 0 to its last at 1.
#[inline]
pub fn line_at(points: &[f32], share: f32) -> f32 {
    let last = points.len().saturating_sub(1);
    let position = share.clamp(0.0, 1.0) * last as i32 as f32;
    let index = position as i32;
    let point = |index: i32| points.get((index as usize).min(last)).copied().unwrap_or(0.0);
    lerp(point(index), point(index + 1), position - index as f32)
}
