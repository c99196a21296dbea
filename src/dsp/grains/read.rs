//! Reading a block from a sample, by cubic interpolation.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16, u32x16};

use crate::dsp::MonoView;
use crate::dsp::block::{BLOCK_FRAMES, Block, each_frame};
use crate::dsp::lanes::{Halves, LANES};

/// Positions are counted in fixed point, within a slice of the sample this long.
const SLICE_FRAMES: usize = 128;
const FRACTION_BITS: u32 = 24;
const ONE: f64 = (1 << FRACTION_BITS) as f64;

#[inline(always)]
pub fn read<S: Simd>(simd: S, view: MonoView, position: f64, step: f64) -> Halves<S> {
    // Fixed point from here on: the loads wait on this arithmetic, and whole numbers are quickest.
    let (first, stride) =
        (((position * view.scale + view.offset) * ONE) as i64, (step * view.scale * ONE) as i64);
    let distance = stride.saturating_mul(BLOCK_FRAMES as i64);
    let base = first.saturating_add(distance.min(0)) >> FRACTION_BITS;
    let slice =
        view.samples.get((base - 1) as usize..).and_then(<[f32]>::first_chunk::<{ SLICE_FRAMES + 3 }>);
    let Some(slice) = slice.filter(|_| distance.unsigned_abs() >> FRACTION_BITS < SLICE_FRAMES as u64 - 2)
    else {
        let block = near_an_end(view, position, step);
        return [f32x16::from_slice(simd, &block[..LANES]), f32x16::from_slice(simd, &block[LANES..])];
    };

    let (mut offset, step) = ((first - (base << FRACTION_BITS)) as u32, stride as u32);
    let mut halves = [f32x16::splat(simd, 0.0); 2];
    for half in &mut halves {
        let offsets =
            u32x16::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]) * step + offset;
        let fractions = (offsets & ((1 << FRACTION_BITS) - 1)).to_float::<f32x16<S>>() * (1.0 / ONE) as f32;

        // Each frame's four neighbours are one load. They are sorted into a vector for each
        // neighbour without going through memory, where the wide loads would wait on the narrow stores.
        let mut rows = [f32x16::splat(simd, 0.0); 4];
        for row in &mut rows {
            let mut around = [f32x4::splat(simd, 0.0); 4];
            for around in &mut around {
                *around =
                    f32x4::from_slice(simd, &slice[(offset >> FRACTION_BITS) as usize % SLICE_FRAMES..][..4]);
                offset = offset.wrapping_add(step);
            }
            *row = around[0].combine(around[1]).combine(around[2].combine(around[3]));
        }
        let ((early_even, early_odd), (late_even, late_odd)) =
            (rows[0].deinterleave(rows[1]), rows[2].deinterleave(rows[3]));
        let ((a, c), (b, d)) = (early_even.deinterleave(late_even), early_odd.deinterleave(late_odd));

        // The same curve as `dsp::cubic`.
        let third = (d - a).mul_add(1.0 / 6.0, (b - c) * 0.5);
        let second = (a + c).mul_add(0.5, -b);
        *half = fractions
            .mul_add(fractions.mul_add(fractions.mul_add(third, second), (c - b) - (second + third)), b);
    }
    halves
}

#[cold]
fn near_an_end(view: MonoView, position: f64, step: f64) -> Block {
    each_frame(|frame| view.at(position + f64::from(frame) * step))
}
