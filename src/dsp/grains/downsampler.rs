//! Downsampling from 1.5 times the output's rate.
//!
//! At 1.5 times the output's rate, a sound that reaches up to the output's rate folds back no lower than half of that
//! rate. So all that has folded is in this filter's stop band.

use std::sync::LazyLock;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::dsp::block::{BLOCK_FRAMES, Block};
use crate::dsp::fir::{correlate, kaiser, low_pass};
use crate::dsp::lanes::{LANES, load};

pub const OVERSAMPLING: f32 = 1.5;
/// The frames of a block at the higher rate.
pub const OVERSAMPLED_FRAMES: usize = 3 * LANES;
const _: () = assert!(OVERSAMPLED_FRAMES as f32 == OVERSAMPLING * BLOCK_FRAMES as f32);

/// The filter is flat to 0.43 of the output's rate, and 70 dB down at half of that rate.
const CUTOFF: f64 = 0.466 / OVERSAMPLING as f64;
const KAISER_BETA: f64 = 6.8;

/// The taps for the even and the odd frames of the output, and for every third frame of the input from three starts.
type Taps = [[[f32; BLOCK_FRAMES + 1]; 3]; 2];

static TAPS: LazyLock<Taps> = LazyLock::new(|| {
    let reach = OVERSAMPLED_FRAMES as f64;
    let tap = |time: f64| low_pass(time, CUTOFF);
    let windowed =
        |time: f64| if time.abs() < reach { tap(time) * kaiser(time / reach, KAISER_BETA) } else { 0.0 };
    [0.0, f64::from(OVERSAMPLING)].map(|shift| {
        [0, 1, 2].map(|start| {
            std::array::from_fn(|index| windowed((start + 3 * index) as f64 - reach - shift) as f32)
        })
    })
});

/// Builds the table, so that the audio thread never has to.
pub fn prepare() {
    LazyLock::force(&TAPS);
}

/// Adds the middle one of three oversampled blocks to `out`, with no delay.
#[inline(always)]
pub fn add_downsampled<S: Simd>(simd: S, blocks: &[f32; 3 * OVERSAMPLED_FRAMES], out: &mut Block) {
    let mut thirds = [[0.0; OVERSAMPLED_FRAMES]; 3];
    for (index, frames) in blocks.as_chunks::<3>().0.iter().enumerate() {
        [thirds[0][index], thirds[1][index], thirds[2][index]] = *frames;
    }
    let zero = f32x16::splat(simd, 0.0);
    let mut frames = [zero; 2];
    for (frames, taps) in frames.iter_mut().zip(&*TAPS) {
        for (third, taps) in thirds.iter().zip(taps) {
            let mut sum = [zero];
            correlate(simd, third, taps, &mut sum);
            *frames += sum[0];
        }
    }
    let (early, late) = frames[0].interleave(frames[1]);
    for (first, added) in [(0, early), (LANES, late)] {
        (load(simd, out, first) + added).store_slice(&mut out[first..][..LANES]);
    }
}
