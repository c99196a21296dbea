//! SIMD vectors that hold one mode, oscillator or frame in each lane.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::block::{BLOCK_FRAMES, Block};

/// The same on every processor, so that sums are taken in the same order.
pub const LANES: usize = 16;

/// The number of each lane.
pub const LANE_NUMBERS: [f32; LANES] =
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 15.0];

/// A block as two vectors, with a frame in each lane.
pub type Halves<S> = [f32x16<S>; BLOCK_FRAMES / LANES];

#[inline(always)]
pub fn to_block<S: Simd>([early, late]: Halves<S>) -> Block {
    let mut block = [0.0; BLOCK_FRAMES];
    early.store_slice(&mut block[..LANES]);
    late.store_slice(&mut block[LANES..]);
    block
}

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
