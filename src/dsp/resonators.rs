//! A bank of ringing modes, on SIMD chosen at run time.
//!
//! Each mode is a mass on a spring, stepped by Verlet's leapfrog method: three operations a sample,
//! and unlike a direct form it stays in tune far below the sample rate. To be retuned it is turned
//! into a phasor and back (Mathews and Smith, 2003), so no change of tuning, however fast, adds energy.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::lanes::{LANES, load, sum_each};
use super::{BLOCK_FRAMES, DENORMAL_GUARD, Stereo, fast};

pub const MAX_MODES: usize = 512;
/// Vectors in flight together on the widest processors, which hides the wait for each one's last result.
const MOST_VECTORS: usize = 4;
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
    pub gain: f32,
}

#[derive(Clone)]
#[repr(align(64))]
pub struct Resonators {
    speeds: PerMode,
    places: PerMode,
    stiffness: PerMode,
    /// The share of its speed that a mode keeps each sample.
    keeps: PerMode,
    gains: PerMode,
    /// A mode's place is `skew` times its phasor's real part, plus `reach` times the imaginary part.
    skews: PerMode,
    reaches: PerMode,
    /// Left and right. Modes take these places in turn, so stereo costs no more than mono.
    pans: [[f32; LANES]; 2],
    count: usize,
    last_input: f32,
    guard: f32,
}

impl Resonators {
    pub fn new(count: usize) -> Self {
        let (zeros, ones) = ([0.0; MAX_MODES], [1.0; MAX_MODES]);
        Self {
            speeds: zeros,
            places: zeros,
            stiffness: ones,
            keeps: zeros,
            gains: zeros,
            skews: zeros,
            reaches: ones,
            pans: [[1.0; LANES]; 2],
            count: count.min(MAX_MODES),
            last_input: 0.0,
            guard: DENORMAL_GUARD,
        }
    }

    /// Retunes every mode without disturbing what rings in it.
    #[inline(always)]
    pub fn tune(&mut self, mode: impl Fn(usize) -> Mode) {
        for index in 0..self.count.min(MAX_MODES) {
            let Mode { cycles, loss, gain } = mode(index);
            let [half_cosine, half_sine] = fast::turn(0.5 * cycles);
            let radius = fast::exp2(-loss.max(LEAST_LOSS) * std::f32::consts::LOG2_E);
            let (lost, sine) = (1.0 - radius, 2.0 * radius * half_sine * half_cosine);
            let stiffness = lost * lost + 4.0 * radius * half_sine * half_sine;
            // With the loss counted in, a mode that is too damped to swing still has a phasor.
            let reach = (sine * sine + lost * lost).sqrt() / stiffness;
            let skew = 0.5 - 0.5 * lost * (1.0 + radius) / stiffness;

            let speed = self.speeds[index];
            let imaginary = (self.places[index] - self.skews[index] * speed) / self.reaches[index];
            self.places[index] = skew * speed + reach * imaginary;
            (self.stiffness[index], self.keeps[index], self.gains[index]) =
                (stiffness, radius * radius, gain);
            (self.skews[index], self.reaches[index]) = (skew, reach);
        }
    }

    /// At a `width` of 1 the channels are nearly unrelated. The power stays the same.
    pub fn spread(&mut self, width: f32) {
        for lane in 0..LANES {
            // Neighbours lie far apart, and the first few near the centre.
            let side = 1.7 * width * (((8 + 7 * lane) % LANES) as f32 / 7.5 - 1.0);
            let scale = (1.0 + side * side).sqrt().recip();
            [self.pans[0][lane], self.pans[1][lane]] = [(1.0 + side) * scale, (1.0 - side) * scale];
        }
    }

    /// Adds to each mode a sine that starts from zero, so the output has no step.
    #[inline(always)]
    pub fn strike(&mut self, amplitude: impl Fn(usize) -> f32) {
        for index in 0..self.count.min(MAX_MODES) {
            self.places[index] += self.reaches[index] * amplitude(index);
        }
    }

    /// Scales what rings in each mode.
    #[inline(always)]
    pub fn damp(&mut self, gain: impl Fn(usize) -> f32) {
        for index in 0..self.count.min(MAX_MODES) {
            let gain = gain(index);
            (self.speeds[index], self.places[index]) = (self.speeds[index] * gain, self.places[index] * gain);
        }
    }

    /// Drives every mode with `input`, of up to 32 frames, and adds their sum to `out`.
    pub fn process(&mut self, input: &[f32], out: &mut Stereo) {
        self.process_on(Level::new(), input, out);
    }

    pub fn process_on(&mut self, level: Level, input: &[f32], out: &mut Stereo) {
        // The mean of two samples gives every mode the same gain at its peak.
        let mut forces = [0.0; BLOCK_FRAMES];
        for (force, &sample) in forces.iter_mut().zip(input) {
            // A spring would absorb a steady guard, so this one alternates.
            self.guard = -self.guard;
            *force = 0.5 * (sample + std::mem::replace(&mut self.last_input, sample)) + self.guard;
        }
        dispatch!(level, simd => self.kernel(simd, &forces[..input.len().min(BLOCK_FRAMES)], out));
    }

    /// Modes past `count` have no gain, so whole groups can run.
    #[inline(always)]
    fn kernel<S: Simd>(&mut self, simd: S, forces: &[f32], out: &mut Stereo) {
        let (zero, vectors) = (f32x16::splat(simd, 0.0), MOST_VECTORS * S::f32s::LEN / LANES);
        let mut sums = [zero; BLOCK_FRAMES];
        for group in (0..self.count).step_by(vectors * LANES) {
            let mut modes = [[zero; 5]; MOST_VECTORS];
            let columns = [&self.speeds, &self.places, &self.stiffness, &self.keeps, &self.gains];
            for (vector, mode) in modes[..vectors].iter_mut().enumerate() {
                for (field, column) in mode.iter_mut().zip(columns) {
                    *field = load(simd, column, group + vector * LANES);
                }
            }
            for (&force, sum) in forces.iter().zip(&mut sums) {
                for [speed, place, stiffness, keep, gain] in &mut modes[..vectors] {
                    *speed = (-*stiffness).mul_add(*place, keep.mul_add(*speed, force));
                    *place += *speed;
                    *sum = gain.mul_add(*speed, *sum);
                }
            }
            for (vector, [speed, place, ..]) in modes[..vectors].iter().enumerate() {
                speed.store_slice(&mut self.speeds[group + vector * LANES..][..LANES]);
                place.store_slice(&mut self.places[group + vector * LANES..][..LANES]);
            }
        }
        for (side, pans) in [&mut *out.left, &mut *out.right].into_iter().zip(&self.pans) {
            for (sample, sum) in side.iter_mut().zip(&sum_each(&sums, load(simd, pans, 0))) {
                *sample += sum;
            }
        }
    }
}
