//! The fast path for grains under the Gabor window, the usual envelope. It never leaves the SIMD registers.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::{Grain, GrainInputs, WindowShape};
use crate::dsp::block::{BLOCK_FRAMES, Block};
use crate::dsp::lanes::{Halves, LANE_NUMBERS, LANES, to_block};

/// A grain's window, which spans -1 to 1, and its place in the mix.
#[derive(Clone, Copy)]
pub struct Bell {
    frames_from_centre: f32,
    /// The reciprocal of half the grain's length.
    slope: f32,
    gains: [f32; 2],
    pub hz: f32,
}

impl Bell {
    /// `None` if the grain has another window, is cut short, or is filtered.
    #[inline(always)]
    pub fn of(grain: &Grain) -> Option<Self> {
        let is_plain =
            grain.window == WindowShape::Gabor && grain.lifetime == grain.length && grain.filter.is_none();
        is_plain.then(|| Self {
            frames_from_centre: grain.age - 0.5 * grain.length,
            slope: 2.0 / grain.length,
            gains: grain.gains,
            hz: grain.hz,
        })
    }

    #[inline(always)]
    fn position(&self) -> f32 {
        self.frames_from_centre * self.slope
    }
}

/// A waveform under a [`Bell`].
pub trait BellGrain {
    fn bell(&mut self) -> &mut Bell;

    /// The next block of the waveform, or `None` for silence.
    fn next_wave<S: Simd>(&mut self, simd: S, inputs: &GrainInputs) -> Option<Halves<S>>;
}

/// The sum of one block, for left and right.
pub struct BellMix<S: Simd>([Halves<S>; 2]);

impl<S: Simd> BellMix<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([[f32x16::splat(simd, 0.0); 2]; 2])
    }

    /// Adds the next block of the grains, and drops those that end in it.
    #[inline(always)]
    pub fn add_all(&mut self, simd: S, grains: &mut Vec<impl BellGrain>, inputs: &GrainInputs) {
        let mut index = 0;
        while let Some(grain) = grains.get_mut(index) {
            if let Some(wave) = grain.next_wave(simd, inputs) {
                self.add(simd, wave, grain.bell());
            }
            let bell = grain.bell();
            bell.frames_from_centre += BLOCK_FRAMES as f32;
            if bell.position() < 1.0 {
                index += 1;
            } else {
                grains.swap_remove(index);
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, simd: S, wave: Halves<S>, bell: &Bell) {
        let early = f32x16::from_slice(simd, &LANE_NUMBERS).mul_add(bell.slope, bell.position());
        for (half, position) in [early, early + LANES as f32 * bell.slope].into_iter().enumerate() {
            let parabola = (-position).mul_add(position, 1.0).max(0.0);
            let squared = parabola * parabola;
            let samples = wave[half] * (squared * squared);
            self.0[0][half] = samples.mul_add(bell.gains[0], self.0[0][half]);
            self.0[1][half] = samples.mul_add(bell.gains[1], self.0[1][half]);
        }
    }

    #[inline(always)]
    pub fn into_blocks(self) -> [Block; 2] {
        [to_block(self.0[0]), to_block(self.0[1])]
    }
}
