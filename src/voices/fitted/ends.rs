//! Values at the two ends of a morph, and between them.

use crate::dsp::fast;

/// A value for each end of a morph. A single drum has only the first.
pub type PerEnd<T> = [T; 2];

/// Blends two values, and gives each exactly at its end.
#[inline(always)]
pub fn between([from, to]: PerEnd<f32>, share: f32) -> f32 {
    (1.0 - share) * from + share * to
}

/// Blends two positive values in equal ratios, and gives each exactly at its end.
#[inline(always)]
pub fn by_ratio([from, to]: PerEnd<f32>, share: f32) -> f32 {
    let (near, far, share) = if share < 0.5 { (from, to, share) } else { (to, from, 1.0 - share) };
    near * fast::exp2(share * fast::log2(far / near))
}
