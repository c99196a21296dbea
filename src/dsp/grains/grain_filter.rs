//! A band-pass filter for each grain.

use std::f32::consts::{PI, TAU};

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::dsp::DENORMAL_GUARD;
use crate::dsp::lanes::LANES;

/// The real and the imaginary part.
type Complex<T> = [T; 2];

/// A complex one-pole resonator for each side, with unity gain at its centre.
#[derive(Clone, Copy)]
pub struct GrainFilter {
    pole: Complex<f32>,
    input_gain: f32,
    states: [Complex<f32>; 2],
}

impl GrainFilter {
    /// `cycles` is the centre frequency over the sample rate.
    pub(super) fn new(cycles: f32, q: f32) -> Self {
        let radius = (-PI * cycles / q).exp();
        let (sine, cosine) = (TAU * cycles).sin_cos();
        Self {
            pole: [radius * cosine, radius * sine],
            input_gain: 2.0 * (1.0 - radius),
            states: [[0.0; 2]; 2],
        }
    }

    /// How long a grain's filter takes to fall 60 dB. At a constant Q, low filters ring longest.
    pub fn ring_seconds(hz: f32, q: f32) -> f32 {
        1_000f32.ln() * q / (PI * hz)
    }

    /// Adds to `sums` the filter's response to `inputs`, and then to silence.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        inputs: [&[f32x16<S>]; 2],
        gains: [f32; 2],
        sums: [&mut [[f32; LANES]]; 2],
    ) {
        let mut poles = [self.pole; 5];
        for doubling in 1..poles.len() {
            let [real, imaginary] = poles[doubling - 1];
            poles[doubling] = [real * real - imaginary * imaginary, 2.0 * real * imaginary];
        }
        let zero = f32x16::splat(simd, 0.0);
        let first_lane = zero.shift_elements_right::<1>(1.0);
        let powers = scan([first_lane * self.pole[0], first_lane * self.pole[1]], &poles);
        for (side, sums) in sums.into_iter().enumerate() {
            let (driven, ringing) = sums.split_at_mut(inputs[side].len());
            let state = &mut self.states[side];
            let gain = gains[side];
            for (input, sum) in inputs[side].iter().zip(driven) {
                let own = scan([input.mul_add(self.input_gain, DENORMAL_GUARD), zero], &poles);
                let frames = multiply_add(powers, *state, own);
                *state = [frames[0][LANES - 1], frames[1][LANES - 1]];
                frames[0].mul_add(gain, f32x16::from_slice(simd, sum)).store_slice(sum);
            }
            // A state that is too quiet to hear would soon be denormal.
            if ringing.is_empty() || state[0].abs() + state[1].abs() < 1e-12 {
                continue;
            }
            let mut frames = multiply_add(powers, *state, [zero; 2]);
            let mut last = frames;
            for sum in ringing {
                frames[0].mul_add(gain, f32x16::from_slice(simd, sum)).store_slice(sum);
                last = frames;
                frames = multiply_add(frames, poles[4], [zero; 2]);
            }
            *state = [last[0][LANES - 1], last[1][LANES - 1]];
        }
    }
}

#[inline(always)]
fn multiply_add<S: Simd>(
    a: Complex<f32x16<S>>,
    b: Complex<f32>,
    c: Complex<f32x16<S>>,
) -> Complex<f32x16<S>> {
    [a[0].mul_add(b[0], a[1].mul_add(-b[1], c[0])), a[0].mul_add(b[1], a[1].mul_add(b[0], c[1]))]
}

/// Filters one vector from rest, by Hillis and Steele's parallel prefix sum. `poles` are the pole to the powers
/// of 1, 2, 4 and so on.
#[inline(always)]
fn scan<S: Simd>(frames: Complex<f32x16<S>>, poles: &[Complex<f32>; 5]) -> Complex<f32x16<S>> {
    let frames = add_delayed::<S, 1>(frames, poles[0]);
    let frames = add_delayed::<S, 2>(frames, poles[1]);
    let frames = add_delayed::<S, 4>(frames, poles[2]);
    add_delayed::<S, 8>(frames, poles[3])
}

#[inline(always)]
fn add_delayed<S: Simd, const DELAY: usize>(
    frames: Complex<f32x16<S>>,
    gain: Complex<f32>,
) -> Complex<f32x16<S>> {
    let delayed =
        [frames[0].shift_elements_right::<DELAY>(0.0), frames[1].shift_elements_right::<DELAY>(0.0)];
    multiply_add(delayed, gain, frames)
}
