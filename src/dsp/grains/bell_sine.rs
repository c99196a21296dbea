//! Gabor grains, a steady sine under the bell, which are most of the work in most dense clouds.
//!
//! Each is a quadrature oscillator. It holds its sine and cosine for 16 frames, and rotates them from
//! block to block, so no sine is computed after its start.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::bell::{Bell, BellGrain};
use super::{Grain, GrainInputs, Wave};
use crate::dsp::lanes::{Halves, LANE_NUMBERS, LANES};
use crate::dsp::{BLOCK_FRAMES, fast};

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct SineGrain {
    sines: [f32; LANES],
    cosines: [f32; LANES],
    /// Each is a cosine and a sine.
    half_block_rotation: [f32; 2],
    block_rotation: [f32; 2],
    pub bell: Bell,
}

impl SineGrain {
    /// The same grain, if it is of this kind.
    #[inline(always)]
    pub fn of(grain: &Grain) -> Option<Self> {
        let Wave::Sine { phase, step, step_change: 0.0 } = grain.wave else { return None };
        let bell = Bell::of(grain)?;
        let (mut sines, mut cosines) = (LANE_NUMBERS, LANE_NUMBERS);
        for (sine, cosine) in sines.iter_mut().zip(&mut cosines) {
            [*cosine, *sine] = fast::cos_sin(fast::wrap(phase + *sine * step));
        }
        Some(Self {
            sines,
            cosines,
            half_block_rotation: fast::cos_sin(fast::wrap(LANES as f32 * step)),
            block_rotation: fast::cos_sin(fast::wrap(BLOCK_FRAMES as f32 * step)),
            bell,
        })
    }
}

impl BellGrain for SineGrain {
    #[inline(always)]
    fn bell(&mut self) -> &mut Bell {
        &mut self.bell
    }

    #[inline(always)]
    fn next_wave<S: Simd>(&mut self, simd: S, _: &GrainInputs) -> Option<Halves<S>> {
        let (sines, cosines) =
            (f32x16::from_slice(simd, &self.sines), f32x16::from_slice(simd, &self.cosines));
        let ([half_cosine, half_sine], [cosine, sine]) = (self.half_block_rotation, self.block_rotation);
        sines.mul_add(cosine, cosines * sine).store_slice(&mut self.sines);
        cosines.mul_add(cosine, sines * -sine).store_slice(&mut self.cosines);
        Some([sines, sines.mul_add(half_cosine, cosines * half_sine)])
    }
}
