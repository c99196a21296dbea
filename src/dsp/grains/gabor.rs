//! Gabor grains, a steady sine under a bell, which are most of the work in most dense clouds.
//!
//! A grain holds its sine and cosine for 16 frames, and turns them on from block to block, so no
//! sine is computed after its start.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::bell::{BellMix, FRAMES, LANES};
use super::{BLOCK_FRAMES, Grain, Wave};
use crate::dsp::fast;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Gabor {
    sines: [f32; LANES],
    cosines: [f32; LANES],
    /// The cosine and sine of the turn in half a block, and in a whole one.
    turns: [[f32; 2]; 2],
    /// Frames from the grain's centre, and the reciprocal of half its length.
    from_centre: f32,
    slope: f32,
    gains: [f32; 2],
    pub hz: f32,
}

impl Gabor {
    /// The same grain, if it is of this kind.
    #[inline(always)]
    pub fn of(grain: &Grain) -> Option<Self> {
        let Wave::Sine { phase, step, step_change: 0.0 } = grain.wave else { return None };
        if !grain.is_plain_bell() {
            return None;
        }
        let (mut sines, mut cosines) = (FRAMES, FRAMES);
        for (sine, cosine) in sines.iter_mut().zip(&mut cosines) {
            [*cosine, *sine] = fast::turn(fast::wrap(phase + *sine * step));
        }
        let turns =
            [fast::turn(fast::wrap(LANES as f32 * step)), fast::turn(fast::wrap(BLOCK_FRAMES as f32 * step))];
        Some(Self {
            sines,
            cosines,
            turns,
            from_centre: grain.age - 0.5 * grain.length,
            slope: 2.0 / grain.length,
            gains: grain.gains,
            hz: grain.hz,
        })
    }
}

/// Adds the next block of the grains, and drops those that end in it.
#[inline(always)]
pub fn mix<S: Simd>(simd: S, grains: &mut Vec<Gabor>, sums: &mut BellMix<S>) {
    let mut index = 0;
    while let Some(grain) = grains.get_mut(index) {
        let (sines, cosines) =
            (f32x16::from_slice(simd, &grain.sines), f32x16::from_slice(simd, &grain.cosines));
        let [[half_cosine, half_sine], [cosine, sine]] = grain.turns;
        sines.mul_add(cosine, cosines * sine).store_slice(&mut grain.sines);
        cosines.mul_add(cosine, sines * -sine).store_slice(&mut grain.cosines);

        let wave = [sines, sines.mul_add(half_cosine, cosines * half_sine)];
        sums.add(simd, wave, grain.from_centre * grain.slope, grain.slope, grain.gains);
        grain.from_centre += BLOCK_FRAMES as f32;
        if grain.from_centre * grain.slope < 1.0 {
            index += 1;
        } else {
            grains.swap_remove(index);
        }
    }
}
