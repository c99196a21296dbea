//! A bank of additive oscillators whose pitches never stop moving.
//!
//! Each sums its harmonics by Clenshaw's recurrence. That needs no table, so 16 oscillators run as
//! one vector, and each harmonic can fade by itself as it leaves the audible range.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::lanes::{LANES, load, sum_each};
use super::{BLOCK_FRAMES, fast};

pub const MAX_OSCILLATORS: usize = 96;
/// A harmonic fades over this much of the range below the top of hearing.
const FADE_SHARE: f32 = 0.06;
/// Frames in flight together, which hides the wait for each step of the recurrence.
const FRAMES_AT_ONCE: usize = 4;

/// Chebyshev fits in the square of a phase, within ±0.5 cycles: of its sine over the phase, to
/// -100 dB, and of twice its cosine, to the last digit.
const SINE: [f32; 5] = [6.283_054, -41.331_123, 81.365_5, -74.470_98, 32.768_9];
const DOUBLED_COSINE: [f32; 7] =
    [2.0, -39.478_41, 129.878_23, -170.900_28, 120.335_26, -51.935_2, 13.057_317];

/// A number for each oscillator.
pub type PerOscillator = [f32; MAX_OSCILLATORS];

/// The pitch and the level of each oscillator.
#[derive(Clone, Copy)]
pub struct OscillatorValues {
    /// In cycles a frame.
    pub steps: PerOscillator,
    /// Left and right.
    pub gains: [PerOscillator; 2],
}

impl OscillatorValues {
    pub const ZERO: Self = Self { steps: [0.0; MAX_OSCILLATORS], gains: [[0.0; MAX_OSCILLATORS]; 2] };
}

/// Pitches and gains move in linear ramps to their targets.
pub struct OscillatorBank {
    /// In cycles.
    pub phases: PerOscillator,
    now: OscillatorValues,
    /// For each frame.
    changes: OscillatorValues,
}

impl Default for OscillatorBank {
    fn default() -> Self {
        Self { phases: [0.0; MAX_OSCILLATORS], now: OscillatorValues::ZERO, changes: OscillatorValues::ZERO }
    }
}

/// Moves `played` frames along the old ramps, and starts new ones.
#[inline(always)]
fn retarget(values: &mut [f32], changes: &mut [f32], targets: &[f32], played: f32, per_frame: f32) {
    for ((value, change), &target) in values.iter_mut().zip(changes).zip(targets) {
        let reached = *value + played * *change;
        // Close enough counts as there, which stops the gains creeping into denormal numbers.
        *value = if (target - reached).abs() < 1e-9 { target } else { reached };
        *change = (target - *value) * per_frame;
    }
}

impl OscillatorBank {
    /// Moves `played` frames along the old ramps, and starts ramps that reach `targets` in `frames`.
    #[inline(always)]
    pub fn ramp_to(&mut self, played: usize, targets: &OscillatorValues, frames: usize) {
        let Self { phases, now, changes } = self;
        let (played, per_frame) = (played as f32, 1.0 / frames as f32);
        for (index, phase) in phases.iter_mut().enumerate() {
            let (step, change) = (now.steps[index], changes.steps[index]);
            *phase = fast::wrap(*phase + played * (step + 0.5 * (played + 1.0) * change));
            // The first pitch is taken at once.
            now.steps[index] = if step == 0.0 { targets.steps[index] } else { step };
        }
        retarget(&mut now.steps, &mut changes.steps, &targets.steps, played, per_frame);
        let (gains, gain_changes) = (now.gains.as_flattened_mut(), changes.gains.as_flattened_mut());
        retarget(gains, gain_changes, targets.gains.as_flattened(), played, per_frame);
    }

    /// The next frames of the first `count` oscillators, without moving along their ramps.
    /// `partials` are the levels of the harmonics, and `top` the highest frequency in cycles a frame.
    #[inline(always)]
    pub fn render<S: Simd, const N: usize>(
        &self,
        simd: S,
        count: usize,
        partials: &[f32; N],
        top: f32,
    ) -> [[f32; BLOCK_FRAMES]; 2] {
        let zero = f32x16::splat(simd, 0.0);
        let mut sums = [[zero; BLOCK_FRAMES]; 2];
        for first in (0..count.min(MAX_OSCILLATORS)).step_by(LANES) {
            let (mut step, step_change) =
                (load(simd, &self.now.steps, first), load(simd, &self.changes.steps, first));
            let (mut gains, mut gain_changes) = ([zero; 2], [zero; 2]);
            for side in 0..2 {
                gains[side] = load(simd, &self.now.gains[side], first);
                gain_changes[side] = load(simd, &self.changes.gains[side], first);
            }
            let highest = step.max(step_change.mul_add(BLOCK_FRAMES as f32, step)) * (1.0 / top);
            let mut levels = [zero; N];
            for (index, (level, partial)) in levels.iter_mut().zip(partials).enumerate() {
                let headroom = highest.mul_add(-(index as f32 + 1.0) / FADE_SHARE, 1.0 / FADE_SHARE);
                *level = headroom.max(0.0).min(1.0) * *partial;
            }
            let mut phase = load(simd, &self.phases, first);
            for start in (0..BLOCK_FRAMES).step_by(FRAMES_AT_ONCE) {
                let mut phases = [zero; FRAMES_AT_ONCE];
                for next in &mut phases {
                    step += step_change;
                    phase += step;
                    *next = phase - phase.round_ties_even();
                }
                phase = phases[FRAMES_AT_ONCE - 1];
                for (frame, sample) in (start..).zip(waves(phases, &levels)) {
                    for side in 0..2 {
                        gains[side] += gain_changes[side];
                        sums[side][frame] = sample.mul_add(gains[side], sums[side][frame]);
                    }
                }
            }
        }
        [sum_each(&sums[0], zero + 1.0), sum_each(&sums[1], zero + 1.0)]
    }
}

/// The sum of `levels[k] * sin((k + 1) * angle)` at each phase, from -0.5 to 0.5 cycles.
#[inline(always)]
fn waves<S: Simd, const N: usize>(
    phases: [f32x16<S>; FRAMES_AT_ONCE],
    levels: &[f32x16<S>; N],
) -> [f32x16<S>; FRAMES_AT_ONCE] {
    let (mut sines, mut doubled_cosines) = (phases, phases);
    for (sine, doubled_cosine) in sines.iter_mut().zip(&mut doubled_cosines) {
        let squared = *sine * *sine;
        (*sine, *doubled_cosine) = (*sine * polynomial(squared, SINE), polynomial(squared, DOUBLED_COSINE));
    }
    let (mut last, mut before) = ([levels[N - 1]; FRAMES_AT_ONCE], [levels[0] * 0.0; FRAMES_AT_ONCE]);
    for &level in levels[..N - 1].iter().rev() {
        for frame in 0..FRAMES_AT_ONCE {
            let next = doubled_cosines[frame].mul_add(last[frame], level - before[frame]);
            (before[frame], last[frame]) = (last[frame], next);
        }
    }
    for (sum, sine) in last.iter_mut().zip(sines) {
        *sum *= sine;
    }
    last
}

#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: f32x16<S>, coefficients: [f32; N]) -> f32x16<S> {
    let mut sum = x.mul_add(coefficients[N - 1], coefficients[N - 2]);
    for &coefficient in coefficients[..N - 2].iter().rev() {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}
