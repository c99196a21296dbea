//! Band-limited interpolation by a windowed sinc, after Smith and Gossett (1984).
//!
//! The filter is flat to 0.41 of the lower of the two rates, and about 90 dB down from 0.59 of that rate. So all that
//! can alias lands above 18 kHz at 44.1 kHz. A whole position gives the sample at that position.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use crate::dsp::fir::{dot, kaiser, low_pass};
use crate::dsp::lanes::{LANES, load, ramp, sine};

/// Zero crossings on each side of the centre.
pub const REACH: usize = 16;
/// Silence on both ends of each channel, so that interpolation needs no special case there.
pub const MARGIN: usize = 4 * REACH + 8;
pub const KAISER_BETA: f64 = 9.0;

/// Kaiser's window as a series in 1 - x², which is quicker for a vector of taps than a table.
const WINDOW: [f32; 12] = {
    let mut terms = [1.0; 12];
    let mut sum = 1.0;
    let mut k = 1;
    while k < terms.len() {
        terms[k] = terms[k - 1] * (KAISER_BETA * KAISER_BETA) as f32 / (4 * k * k) as f32;
        sum += terms[k];
        k += 1;
    }
    while k > 0 {
        k -= 1;
        terms[k] /= sum;
    }
    terms
};

/// Reads up to two channels at an index. A `stretch` of 1 to 2 lowers the cutoff by that factor.
#[inline]
pub fn read(channels: [Option<&[f32]>; 2], index: f64, stretch: f32) -> [f32; 2] {
    let whole = index as i64;
    let fraction = (index - whole as f64) as f32;
    if fraction == 0.0 && stretch == 1.0 {
        return channels
            .map(|channel| channel.and_then(|samples| samples.get(whole as usize)).copied().unwrap_or(0.0));
    }
    let vectors = if stretch == 1.0 {
        2
    } else if stretch <= 1.5 {
        3
    } else {
        4
    };
    let reach = vectors * LANES / 2;
    let first = (whole as usize).wrapping_add(1).wrapping_sub(reach);
    let channels = channels.map(|channel| channel?.get(first..)?.get(..2 * reach));
    dispatch!(Level::new(), simd => weighted_sums(simd, channels, 1.0 - reach as f32, fraction, stretch))
}

/// The first tap is `first` whole samples from the position, less its `fraction`.
#[inline(always)]
fn weighted_sums<S: Simd>(
    simd: S,
    channels: [Option<&[f32]>; 2],
    first: f32,
    fraction: f32,
    stretch: f32,
) -> [f32; 2] {
    let zero = f32x16::splat(simd, 0.0);
    let per_tap = 0.5 / stretch;
    let mut sums = [zero; 2];
    let mut taps = ramp(simd, first, 1.0);
    for start in (0..channels[0].map_or(0, <[f32]>::len)).step_by(LANES) {
        let cycles = (taps - fraction).mul_add(per_tap, 1e-12);
        let inside = (cycles * cycles).mul_add(-4.0 / (REACH * REACH) as f32, 1.0);
        let weights = inside
            .simd_gt(0.0)
            .select(window(inside) * sine(cycles) * (f32x16::splat(simd, 1.0) / cycles), zero);
        for (sum, channel) in sums.iter_mut().zip(channels) {
            if let Some(samples) = channel {
                *sum = load(simd, samples, start).mul_add(weights, *sum);
            }
        }
        taps += LANES as f32;
    }
    let gain = 2.0 * per_tap / TAU;
    [sums[0].reduce_sum() * gain, sums[1].reduce_sum() * gain]
}

/// Evaluates the window's series by Estrin's scheme, whose steps need not wait for each other.
#[inline(always)]
fn window<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let squared = x * x;
    let mut fours = [x; 3];
    for (four, &[a, b, c, d]) in fours.iter_mut().zip(WINDOW.as_chunks().0) {
        *four = x.mul_add(d, c).mul_add(squared, x.mul_add(b, a));
    }
    fours[2].mul_add(squared * squared, fours[1]).mul_add(squared * squared, fours[0])
}

/// Returns a sound at half its rate. The input has its margins; the output has none.
pub fn halve(samples: &[f32]) -> Vec<f32> {
    let kernel = |x: f64| kaiser(x / REACH as f64, KAISER_BETA) * low_pass(x, 0.5);
    let taps: [f32; 4 * REACH] =
        std::array::from_fn(|tap| 0.5 * kernel(0.5 * tap as f64 - REACH as f64) as f32);
    let frames = (samples.len() - 2 * MARGIN).div_ceil(2);
    samples[MARGIN - 2 * REACH..]
        .windows(taps.len())
        .step_by(2)
        .take(frames)
        .map(|window| dot(window, &taps))
        .collect()
}
