//! A bank of ringing modes, on SIMD chosen at run time.
//!
//! Each mode is a complex number that is turned and shrunk once a sample (the phasor filter of
//! Mathews and Smith, 2003). That costs a little more than a direct form, but no change of tuning,
//! however fast, can add energy.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{DENORMAL_GUARD, Stereo, fast};

pub const MAX_MODES: usize = 512;
/// The most frames in one call.
const MAX_FRAMES: usize = 32;
/// Vectors in flight together, which hides the wait for each one's last result.
const VECTORS: usize = 4;
/// The least that a mode loses each sample. Rounding can add a fifth of this, but no more.
const LEAST_LOSS: f32 = 6e-7;

/// A number for each mode.
pub type PerMode = [f32; MAX_MODES];

/// How one mode sounds.
#[derive(Clone, Copy)]
pub struct Mode {
    /// The frequency over the sample rate, up to 0.5.
    pub cycles: f32,
    /// The natural logarithm of the factor by which it shrinks each sample; positive.
    pub loss: f32,
    pub gains: [f32; 2],
}

#[derive(Clone)]
#[repr(align(64))]
pub struct Resonators {
    real: PerMode,
    imaginary: PerMode,
    cosines: PerMode,
    sines: PerMode,
    gains: [PerMode; 2],
    count: usize,
}

impl Resonators {
    pub fn new(count: usize) -> Self {
        let zeros = [0.0; MAX_MODES];
        Self {
            real: zeros,
            imaginary: zeros,
            cosines: zeros,
            sines: zeros,
            gains: [zeros; 2],
            count: count.min(MAX_MODES),
        }
    }

    /// Retunes every mode without disturbing what rings in it.
    #[inline(always)]
    pub fn tune(&mut self, mode: impl Fn(usize) -> Mode) {
        for index in 0..self.count.min(MAX_MODES) {
            let Mode { cycles, loss, gains } = mode(index);
            let [cosine, sine] = fast::turn(cycles);
            let radius = fast::exp2(-loss.max(LEAST_LOSS) * std::f32::consts::LOG2_E);
            (self.cosines[index], self.sines[index]) = (cosine * radius, sine * radius);
            [self.gains[0][index], self.gains[1][index]] = gains;
        }
    }

    /// Adds to each mode a sine that starts from zero, so the output has no step.
    #[inline(always)]
    pub fn strike(&mut self, amplitude: impl Fn(usize) -> f32) {
        for (index, imaginary) in self.imaginary.iter_mut().enumerate().take(self.count) {
            *imaginary += amplitude(index);
        }
    }

    /// Scales all that rings.
    pub fn damp(&mut self, gain: f32) {
        for column in [&mut self.real, &mut self.imaginary] {
            column.iter_mut().take(self.count).for_each(|state| *state *= gain);
        }
    }

    /// Drives every mode with `input`, of up to 32 frames, and adds their sum to `out`.
    pub fn process(&mut self, input: &[f32], out: &mut Stereo) {
        self.process_on(Level::new(), input, out);
    }

    pub fn process_on(&mut self, level: Level, input: &[f32], out: &mut Stereo) {
        dispatch!(level, simd => self.kernel(simd, &input[..input.len().min(MAX_FRAMES)], out));
    }

    /// Modes past `count` have no gain, so whole groups can run.
    #[inline(always)]
    fn kernel<S: Simd>(&mut self, simd: S, input: &[f32], out: &mut Stereo) {
        let lanes = S::f32s::LEN;
        let zero = S::f32s::splat(simd, 0.0);
        let mut sums = [[zero; 2]; MAX_FRAMES];
        for group in (0..self.count).step_by(VECTORS * lanes) {
            let mut modes = [[zero; 6]; VECTORS];
            let columns =
                [&self.real, &self.imaginary, &self.cosines, &self.sines, &self.gains[0], &self.gains[1]];
            for (vector, mode) in modes.iter_mut().enumerate() {
                for (field, column) in mode.iter_mut().zip(columns) {
                    *field = S::f32s::from_slice(simd, &column[group + vector * lanes..][..lanes]);
                }
            }
            for (sample, [left, right]) in input.iter().zip(&mut sums) {
                let drive = S::f32s::splat(simd, sample + DENORMAL_GUARD);
                for [real, imaginary, cosine, sine, left_gain, right_gain] in &mut modes {
                    let turned = (-*sine).mul_add(*imaginary, cosine.mul_add(*real, drive));
                    *imaginary = sine.mul_add(*real, *cosine * *imaginary);
                    *real = turned;
                    *left = left_gain.mul_add(turned, *left);
                    *right = right_gain.mul_add(turned, *right);
                }
            }
            for (vector, [real, imaginary, ..]) in modes.iter().enumerate() {
                real.store_slice(&mut self.real[group + vector * lanes..][..lanes]);
                imaginary.store_slice(&mut self.imaginary[group + vector * lanes..][..lanes]);
            }
        }
        for ((left, right), sum) in out.left.iter_mut().zip(out.right.iter_mut()).zip(&sums) {
            *left += sum[0].reduce_sum();
            *right += sum[1].reduce_sum();
        }
    }
}
