//! Reading between the samples of a signal that is oversampled twice.
//!
//! The interpolator takes four samples, with weights that are quartics of the position. They were found by linear
//! programming to make the images as weak as can be, with no regard for flatness, as Olli Niemitalo proposes in
//! "Polynomial Interpolators for High-Quality Resampling of Oversampled Audio" (2001). Together the images are 71 dB
//! down. The signal must be given the treble that the interpolator loses.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, f32x16, u32x16};

use crate::dsp::lanes::{LANES, interleave_halves};

/// The weight of a sample 0.5 + z away, and of one 1.5 + z away, as polynomials of z.
const WEIGHTS: [[f32; 5]; 2] = [
    [0.456_085_5, -0.470_093_8, -0.252_234_6, 0.375_935_56, 0.037_743_44],
    [0.043_940_34, -0.178_270_6, 0.254_284_9, -0.114_300_23, -0.053_479_86],
];

/// Positions are in fixed point. Within one vector they have 32 bits, of which a byte is the index.
const REACH: usize = 256;
const FRACTION_BITS: u32 = 32 - REACH.ilog2();
const ONE: f64 = (1 << FRACTION_BITS) as f64;
/// The fastest reading speed, in samples a frame.
const MAX_STRIDE: f64 = 4.0;
/// A channel must have this much silence at its end.
pub const MARGIN: usize = REACH + 3;

/// The interpolator's gain at a frequency in cycles a sample.
pub fn response(frequency: f64) -> f64 {
    const POINTS: u32 = 64;
    let at = |z: f64, distance: f64, weight: [f32; 5]| {
        weight.iter().rev().fold(0.0, |sum, &term| sum * z + f64::from(term))
            * (TAU * frequency * (distance + z)).cos()
    };
    let offsets = (0..POINTS).map(|point| (f64::from(point) + 0.5) / f64::from(POINTS) - 0.5);
    2.0 * offsets.map(|z| at(z, 0.5, WEIGHTS[0]) + at(z, 1.5, WEIGHTS[1])).sum::<f64>() / f64::from(POINTS)
}

/// Reads through some channels at a steady speed. They are silent beyond their ends.
pub struct Reader<'a, S: Simd, const CHANNELS: usize> {
    channels: [&'a [f32]; CHANNELS],
    position: i64,
    stride: i64,
    lane_offsets: u32x16<S>,
}

impl<'a, S: Simd, const CHANNELS: usize> Reader<'a, S, CHANNELS> {
    #[inline(always)]
    pub fn new(simd: S, channels: [&'a [f32]; CHANNELS], index: f64, stride: f64) -> Self {
        let stride = (stride.clamp(-MAX_STRIDE, MAX_STRIDE) * ONE) as i64;
        let lanes = u32x16::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        Self { channels, position: (index * ONE) as i64, stride, lane_offsets: lanes * stride as u32 }
    }

    #[inline(always)]
    pub fn next(&mut self, simd: S) -> [f32x16<S>; CHANNELS] {
        let base = self.position.wrapping_add((self.stride * (LANES as i64 - 1)).min(0)) >> FRACTION_BITS;
        let offsets = self.lane_offsets + self.position.wrapping_sub(base << FRACTION_BITS) as u32;
        self.position = self.position.wrapping_add(self.stride * LANES as i64);
        let mut slices = [&[0.0; MARGIN]; CHANNELS];
        for (slice, channel) in slices.iter_mut().zip(self.channels) {
            *slice = channel.get((base - 1) as usize..).and_then(<[f32]>::first_chunk).unwrap_or(slice);
        }
        // An index is quicker to load from memory than to take out of a vector, as the compiler would.
        let stored = offsets.to_array();
        let indices = std::hint::black_box(&stored).as_chunks::<8>().0;
        let fractions = (offsets & ((1 << FRACTION_BITS) - 1)).cast_signed().to_float::<f32x16<S>>();
        let fractions = fractions.mul_add((1.0 / ONE) as f32, -0.5).split();

        let mut halves = [[fractions.0; 2]; CHANNELS];
        for (half, fractions) in [fractions.0, fractions.1].into_iter().enumerate() {
            let weights = weights(fractions);
            for (halves, slice) in halves.iter_mut().zip(slices) {
                // Each frame's four neighbours are one load.
                let mut frames = [f32x4::splat(simd, 0.0); 8];
                for (frame, offset) in frames.iter_mut().zip(indices[half]) {
                    *frame = f32x4::from_slice(simd, &slice[(offset >> FRACTION_BITS) as usize..][..4]);
                }
                let [a, b, c, d] = transposed(simd, frames);
                halves[half] =
                    a.mul_add(weights[0], b.mul_add(weights[1], c.mul_add(weights[2], d * weights[3])));
            }
        }
        let mut frames = [f32x16::splat(simd, 0.0); CHANNELS];
        for (frames, [early, late]) in frames.iter_mut().zip(halves) {
            *frames = early.combine(late);
        }
        frames
    }
}

/// The weights of the four samples round a position that is `z` after the middle of them.
#[inline(always)]
fn weights<S: Simd>(z: f32x8<S>) -> [f32x8<S>; 4] {
    let squared = z * z;
    let mut weights = [z; 4];
    for (pair, terms) in WEIGHTS.into_iter().enumerate() {
        let even = squared.mul_add(terms[4], terms[2]).mul_add(squared, terms[0]);
        let odd = z * squared.mul_add(terms[3], terms[1]);
        weights[1 - pair] = even + odd;
        weights[2 + pair] = even - odd;
    }
    weights
}

/// Turns the four neighbours of each frame into a vector for each neighbour.
#[inline(always)]
fn transposed<S: Simd>(simd: S, frames: [f32x4<S>; 8]) -> [f32x8<S>; 4] {
    let mut rows = [f32x8::splat(simd, 0.0); 4];
    for (first, row) in rows.iter_mut().enumerate() {
        *row = frames[first].combine(frames[first + 4]);
    }
    let ((a, b), (c, d)) = (interleave_halves(rows[0], rows[2]), interleave_halves(rows[1], rows[3]));
    let ((first, second), (third, fourth)) = (interleave_halves(a, c), interleave_halves(b, d));
    [first, second, third, fourth]
}
