//! Designing and running FIR filters.

use std::f64::consts::TAU;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::lanes::{LANES, load};

/// Kaiser's window, for `x` from -1 to 1. A larger `beta` gives a deeper stop band and a wider transition.
pub fn kaiser(x: f64, beta: f64) -> f64 {
    let bessel = |x: f64| {
        (1..25)
            .scan(1.0, |term, k| Some(std::mem::replace(term, *term * (0.5 * x / f64::from(k)).powi(2))))
            .sum::<f64>()
    };
    bessel(beta * (1.0 - x * x).max(0.0).sqrt()) / bessel(beta)
}

/// The impulse response of an ideal low-pass filter, whose cutoff is in cycles for each unit of `time`.
pub fn low_pass(time: f64, cutoff: f64) -> f64 {
    if time == 0.0 { 2.0 * cutoff } else { 2.0 * (TAU * cutoff * time).sin() / (TAU * time) }
}

/// Adds `taps[k] * samples[n + k]` for every k to lane n of `sums`.
#[inline(always)]
pub fn correlate<S: Simd, const N: usize>(simd: S, samples: &[f32], taps: &[f32], sums: &mut [f32x16<S>; N]) {
    for (window, &tap) in samples.windows(N * LANES).zip(taps) {
        for (vector, sum) in sums.iter_mut().enumerate() {
            *sum = load(simd, window, vector * LANES).mul_add(tap, *sum);
        }
    }
}

/// The dot product, taken in eight running sums that the compiler can keep in one vector.
#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let sums = a_chunks
        .iter()
        .zip(b_chunks)
        .fold([0.0; 8], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}
