//! Banks that hold one mode or oscillator in each lane of a vector.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::BLOCK_FRAMES;

/// The same on every processor, so that sums are taken in the same order.
pub const LANES: usize = 16;

#[inline(always)]
pub fn load<S: Simd>(simd: S, column: &[f32], first: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &column[first..][..LANES])
}

/// The weighted sum of the lanes of each frame. Neighbours are added across many frames at once,
/// which takes a third of the steps that summing each frame would.
#[inline(always)]
pub fn sum_each<S: Simd>(frames: &[f32x16<S>; BLOCK_FRAMES], weights: f32x16<S>) -> [f32; BLOCK_FRAMES] {
    let mut sums = [0.0; BLOCK_FRAMES];
    for (sums, frames) in sums.as_chunks_mut::<LANES>().0.iter_mut().zip(frames.as_chunks::<LANES>().0) {
        let mut quarters = [weights; 4];
        for (quarter, &[a, b, c, d]) in quarters.iter_mut().zip(frames.as_chunks().0) {
            *quarter = fold(fold(a * weights, b * weights), fold(c * weights, d * weights));
        }
        let [a, b, c, d] = quarters;
        fold(fold(a, b), fold(c, d)).store_slice(sums);
    }
    sums
}

#[inline(always)]
fn fold<S: Simd>(first: f32x16<S>, second: f32x16<S>) -> f32x16<S> {
    let (even, odd) = first.deinterleave(second);
    even + odd
}
