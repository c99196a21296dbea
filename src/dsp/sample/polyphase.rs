//! The filter of `sinc.rs` as a table, for reading a run of frames at the sample's own speed or slower.
//!
//! That is how a drum from a 44.1 kHz file plays at 48 kHz, and the table makes it several times cheaper.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, f32x16};

use super::sinc::{KAISER_BETA, MARGIN, REACH};
use crate::dsp::Stereo;
use crate::dsp::fir::{kaiser, low_pass};
use crate::dsp::lanes::{LANES, load, sum_four};

const TAPS: usize = 2 * REACH;
/// The table has the filter at 256 places between two samples. A straight line between two of them is right to -98 dB.
const PHASE_BITS: u32 = 8;
const PHASES: usize = 1 << PHASE_BITS;
/// The bits of a position that say where it lies between two phases.
const SHARE_BITS: u32 = 16;

/// The taps for each phase, and for the next whole position.
#[repr(align(64))]
struct Table([[f32; TAPS]; PHASES + 1]);

static TABLE: LazyLock<Box<Table>> = LazyLock::new(|| {
    let tap = |phase: usize, tap: usize| {
        let x = tap as f64 + 1.0 - REACH as f64 - phase as f64 / PHASES as f64;
        // A whole position gives exactly the sample that is there.
        let is_whole = x.fract() == 0.0;
        if is_whole {
            f32::from(x == 0.0)
        } else {
            (kaiser(x / REACH as f64, KAISER_BETA) * low_pass(x, 0.5)) as f32
        }
    };
    Box::new(Table(std::array::from_fn(|phase| std::array::from_fn(|index| tap(phase, index)))))
});

/// Builds the table, so that the audio thread never has to.
pub fn prepare() {
    LazyLock::force(&TABLE);
}

/// Overwrites `out` with the sound at each position. The channels have their margins.
pub fn read(mid: &[f32], side: Option<&[f32]>, positions: &[f64], out: &mut Stereo) {
    let Some(&first) = positions.first() else { return };
    let is_whole = first.fract() == 0.0 && positions.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
    let frames = (first + MARGIN as f64) as usize..(first + MARGIN as f64) as usize + positions.len();
    match mid.get(frames.clone()).filter(|_| is_whole) {
        Some(mid) => {
            out.left.copy_from_slice(mid);
            side.inspect(|side| out.right.copy_from_slice(&side[frames]));
        }
        None => dispatch!(Level::new(), simd => interpolate(simd, &TABLE, mid, side, positions, out)),
    }
    match side {
        Some(_) => out.map(|[mid, side]| [mid + side, mid - side]),
        None => out.right.copy_from_slice(out.left),
    }
}

/// Puts the mid on the left of `out`, and the side on the right.
#[inline(always)]
fn interpolate<S: Simd>(
    simd: S,
    table: &Table,
    mid: &[f32],
    side: Option<&[f32]>,
    positions: &[f64],
    out: &mut Stereo,
) {
    let last_start = mid.len() - TAPS;
    for (positions, (left, right)) in
        positions.chunks(4).zip(out.left.chunks_mut(4).zip(out.right.chunks_mut(4)))
    {
        let [mut mids, mut sides] = [[f32x8::splat(simd, 0.0); 4]; 2];
        for frame in 0..4 {
            let position = positions[frame.min(positions.len() - 1)] + (MARGIN + 1 - REACH) as f64;
            let fixed = (position * f64::from(1 << (PHASE_BITS + SHARE_BITS))) as i64 as usize;
            let start = (fixed >> (PHASE_BITS + SHARE_BITS)).min(last_start);
            let phase = (fixed >> SHARE_BITS) % PHASES;
            let share = f32x16::splat(simd, f32::from(fixed as u16) / (1 << SHARE_BITS) as f32);
            let [early, late] = [load(simd, &table.0[phase], 0), load(simd, &table.0[phase], LANES)];
            let taps = [
                (load(simd, &table.0[phase + 1], 0) - early).mul_add(share, early),
                (load(simd, &table.0[phase + 1], LANES) - late).mul_add(share, late),
            ];
            mids[frame] = weighted(simd, &mid[start..][..TAPS], taps);
            if let Some(side) = side {
                sides[frame] = weighted(simd, &side[start..][..TAPS], taps);
            }
        }
        store(left, sum_four(mids));
        store(right, sum_four(sides));
    }
}

#[inline(always)]
fn weighted<S: Simd>(simd: S, samples: &[f32], taps: [f32x16<S>; 2]) -> f32x8<S> {
    let (low, high) = load(simd, samples, 0).mul_add(taps[0], load(simd, samples, LANES) * taps[1]).split();
    low + high
}

#[inline(always)]
fn store(out: &mut [f32], frames: [f32; 4]) {
    match out.first_chunk_mut() {
        Some(whole) => *whole = frames,
        None => out.copy_from_slice(&frames[..out.len()]),
    }
}
