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
/// The number of vectors in flight together on the widest processors, which hides the wait for each one's last result.
const MAX_VECTORS: usize = 4;
/// The smallest loss of a mode in each sample. Rounding can add a fifth of this amount, but no more.
const MIN_LOSS: f32 = 6e-7;

/// A number for each mode.
pub type PerMode = [f32; MAX_MODES];

/// How one mode sounds.
#[derive(Clone, Copy)]
pub struct Mode {
    /// The frequency over the sample rate, up to 0.5.
    pub cycles: f32,
    /// The natural logarithm of the factor by which the mode shrinks each sample; positive.
    pub loss: f32,
    pub gain: f32,
}

#[derive(Clone)]
#[repr(align(64))]
pub struct Resonators {
    velocities: PerMode,
    positions: PerMode,
    stiffness: PerMode,
    /// The share of its velocity that a mode keeps each sample.
    retentions: PerMode,
    gains: PerMode,
    /// A mode's position is `skew` times its phasor's real part, plus `swing` times the imaginary part.
    skews: PerMode,
    swings: PerMode,
    /// The gains of the left and the right. Modes take these pans in turn, so stereo costs no more than mono.
    pans: [[f32; LANES]; 2],
    count: usize,
    last_input: f32,
    denormal_guard: f32,
}

impl Resonators {
    pub fn new(count: usize) -> Self {
        let (zeros, ones) = ([0.0; MAX_MODES], [1.0; MAX_MODES]);
        Self {
            velocities: zeros,
            positions: zeros,
            stiffness: ones,
            retentions: zeros,
            gains: zeros,
            skews: zeros,
            swings: ones,
            pans: [[1.0; LANES]; 2],
            count: count.min(MAX_MODES),
            last_input: 0.0,
            denormal_guard: DENORMAL_GUARD,
        }
    }

    /// Retunes every mode without disturbing what rings in it.
    #[inline(always)]
    pub fn tune(&mut self, mode: impl Fn(usize) -> Mode) {
        for index in 0..self.count.min(MAX_MODES) {
            let Mode { cycles, loss, gain } = mode(index);
            let [half_cosine, half_sine] = fast::cos_sin(0.5 * cycles);
            let radius = fast::exp2(-loss.max(MIN_LOSS) * std::f32::consts::LOG2_E);
            let lost = 1.0 - radius;
            let sine = 2.0 * radius * half_sine * half_cosine;
            let stiffness = lost * lost + 4.0 * radius * half_sine * half_sine;
            // With the loss counted in, a mode that is too damped to swing still has a phasor.
            let swing = (sine * sine + lost * lost).sqrt() / stiffness;
            let skew = 0.5 - 0.5 * lost * (1.0 + radius) / stiffness;

            let velocity = self.velocities[index];
            let imaginary = (self.positions[index] - self.skews[index] * velocity) / self.swings[index];
            self.positions[index] = skew * velocity + swing * imaginary;
            self.stiffness[index] = stiffness;
            self.retentions[index] = radius * radius;
            self.gains[index] = gain;
            self.skews[index] = skew;
            self.swings[index] = swing;
        }
    }

    /// Changes only how loud each mode is heard.
    #[inline(always)]
    pub fn set_gains(&mut self, gain: impl Fn(usize) -> f32) {
        for index in 0..self.count.min(MAX_MODES) {
            self.gains[index] = gain(index);
        }
    }

    /// At a `width` of 1 the channels are nearly unrelated. The power stays the same.
    pub fn set_width(&mut self, width: f32) {
        for lane in 0..LANES {
            // Neighbours lie far apart, and the first few near the centre.
            let side = 1.7 * width * (((8 + 7 * lane) % LANES) as f32 / 7.5 - 1.0);
            let scale = (1.0 + side * side).sqrt().recip();
            self.pans[0][lane] = (1.0 + side) * scale;
            self.pans[1][lane] = (1.0 - side) * scale;
        }
    }

    /// Adds to each mode a sine that starts from zero, so the output has no step.
    #[inline(always)]
    pub fn strike(&mut self, amplitude: impl Fn(usize) -> f32) {
        for index in 0..self.count.min(MAX_MODES) {
            self.positions[index] += self.swings[index] * amplitude(index);
        }
    }

    /// Adds to each mode a phasor, given as its real and imaginary parts. The real part is what is heard.
    #[inline(always)]
    pub fn add_phasors(&mut self, phasor: impl Fn(usize) -> [f32; 2]) {
        for index in 0..self.count.min(MAX_MODES) {
            let [real, imaginary] = phasor(index);
            let stiffness = self.stiffness[index];
            let radius = self.retentions[index].sqrt();
            let squared_chord = (stiffness - (1.0 - radius) * (1.0 - radius)).max(0.0);
            let sine = (squared_chord * (radius - 0.25 * squared_chord)).max(0.0).sqrt();
            self.velocities[index] += real;
            self.positions[index] += self.skews[index] * real + sine / stiffness * imaginary;
        }
    }

    /// Adds what rings in `other`, which must be tuned alike, and empties it.
    pub fn absorb(&mut self, other: &mut Self, gain: f32) {
        self.count = self.count.max(other.count);
        let pairs = [(&mut self.velocities, &other.velocities), (&mut self.positions, &other.positions)];
        for (own, added) in pairs {
            own.iter_mut().zip(&added[..other.count]).for_each(|(own, added)| *own += gain * added);
        }
        other.set_count(0);
    }

    /// Drops every mode, and all that the bank remembers of its input.
    pub fn clear(&mut self) {
        self.set_count(0);
        self.last_input = 0.0;
        self.denormal_guard = DENORMAL_GUARD;
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Modes that are dropped fall silent. Modes that are added must be tuned before they are used.
    pub fn set_count(&mut self, count: usize) {
        let count = count.min(MAX_MODES);
        let changed = self.count.min(count)..self.count.max(count);
        for column in [&mut self.velocities, &mut self.positions, &mut self.gains] {
            column[changed.clone()].fill(0.0);
        }
        self.count = count;
    }

    /// Drops the last modes for as long as their amplitudes are under `level`.
    pub fn drop_quiet_modes(&mut self, level: f32) {
        let is_loud = |&index: &usize| {
            let velocity = self.velocities[index];
            let imaginary = (self.positions[index] - self.skews[index] * velocity) / self.swings[index];
            velocity * velocity + imaginary * imaginary >= level * level
        };
        self.set_count((0..self.count).rfind(is_loud).map_or(0, |last| last + 1));
    }

    /// Scales what rings in each mode.
    #[inline(always)]
    pub fn damp(&mut self, gain: impl Fn(usize) -> f32) {
        for index in 0..self.count.min(MAX_MODES) {
            let gain = gain(index);
            self.velocities[index] *= gain;
            self.positions[index] *= gain;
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
            self.denormal_guard = -self.denormal_guard;
            *force = 0.5 * (sample + std::mem::replace(&mut self.last_input, sample)) + self.denormal_guard;
        }
        dispatch!(level, simd => self.kernel(simd, &forces[..input.len().min(BLOCK_FRAMES)], out));
    }

    /// Modes past `count` have no gain, so whole groups can run.
    #[inline(always)]
    fn kernel<S: Simd>(&mut self, simd: S, forces: &[f32], out: &mut Stereo) {
        let zero = f32x16::splat(simd, 0.0);
        let vectors = MAX_VECTORS * S::f32s::LEN / LANES;
        let mut sums = [zero; BLOCK_FRAMES];
        for group in (0..self.count).step_by(vectors * LANES) {
            let mut modes = [[zero; 5]; MAX_VECTORS];
            let columns = [&self.velocities, &self.positions, &self.stiffness, &self.retentions, &self.gains];
            for (vector, mode) in modes[..vectors].iter_mut().enumerate() {
                for (field, column) in mode.iter_mut().zip(columns) {
                    *field = load(simd, column, group + vector * LANES);
                }
            }
            for (&force, sum) in forces.iter().zip(&mut sums) {
                for [velocity, position, stiffness, retention, gain] in &mut modes[..vectors] {
                    *velocity = (-*stiffness).mul_add(*position, retention.mul_add(*velocity, force));
                    *position += *velocity;
                    *sum = gain.mul_add(*velocity, *sum);
                }
            }
            for (vector, [velocity, position, ..]) in modes[..vectors].iter().enumerate() {
                velocity.store_slice(&mut self.velocities[group + vector * LANES..][..LANES]);
                position.store_slice(&mut self.positions[group + vector * LANES..][..LANES]);
            }
        }
        for (side, pans) in [&mut *out.left, &mut *out.right].into_iter().zip(&self.pans) {
            for (sample, sum) in side.iter_mut().zip(&sum_each(&sums, load(simd, pans, 0))) {
                *sample += sum;
            }
        }
    }
}
