//! Mixing grains under the Gabor bell, the usual envelope, without leaving the SIMD registers.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::{BLOCK_FRAMES, Block};

pub const LANES: usize = BLOCK_FRAMES / 2;
pub const FRAMES: [f32; LANES] =
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 15.0];

/// A block as two vectors.
pub type Halves<S> = [f32x16<S>; 2];

#[inline(always)]
pub fn to_block<S: Simd>([early, late]: Halves<S>) -> Block {
    let mut block = [0.0; BLOCK_FRAMES];
    early.store_slice(&mut block[..LANES]);
    late.store_slice(&mut block[LANES..]);
    block
}

/// Left and right.
pub struct BellMix<S: Simd>(pub [Halves<S>; 2]);

impl<S: Simd> BellMix<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([[f32x16::splat(simd, 0.0); 2]; 2])
    }

    /// The bell spans -1 to 1. The block starts at `place` on it, and moves by `slope` each frame.
    #[inline(always)]
    pub fn add(&mut self, simd: S, wave: Halves<S>, place: f32, slope: f32, gains: [f32; 2]) {
        let early = f32x16::from_slice(simd, &FRAMES).mul_add(slope, place);
        for (half, place) in [early, early + LANES as f32 * slope].into_iter().enumerate() {
            let parabola = (-place).mul_add(place, 1.0).max(0.0);
            let squared = parabola * parabola;
            let samples = wave[half] * (squared * squared);
            self.0[0][half] = samples.mul_add(gains[0], self.0[0][half]);
            self.0[1][half] = samples.mul_add(gains[1], self.0[1][half]);
        }
    }
}
