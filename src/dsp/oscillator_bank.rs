//! A bank of additive oscillators whose pitches never stop moving.
//!
//! Each oscillator turns a phasor, and makes its harmonics from the phasor by the identities of Chebyshev's
//! polynomials. That needs no table, so many oscillators run as one vector, and each harmonic can fade by itself as it
//! leaves the audible range.

use std::f32::consts::TAU;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::lanes::{LANES, sum_each};
use super::{BLOCK_FRAMES, fast};

pub const MAX_OSCILLATORS: usize = 96;
pub const MAX_PARTIALS: usize = 32;
/// A harmonic fades over this much of the range below the top of hearing.
const FADE_SHARE: f32 = 0.06;

/// A number for each oscillator.
pub type PerOscillator = [f32; MAX_OSCILLATORS];

/// The pitch and the level of each oscillator.
#[derive(Clone, Copy)]
pub struct OscillatorValues {
    /// The pitches, in cycles a frame.
    pub steps: PerOscillator,
    /// The gains of the left and the right.
    pub gains: [PerOscillator; 2],
}

impl OscillatorValues {
    pub const ZERO: Self = Self { steps: [0.0; MAX_OSCILLATORS], gains: [[0.0; MAX_OSCILLATORS]; 2] };
}

/// Pitches and gains move in linear ramps to their targets.
pub struct OscillatorBank {
    /// The phases, in cycles.
    pub phases: PerOscillator,
    now: OscillatorValues,
    /// The change of each value in a frame.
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
        // A value that is close to its target snaps to it, which stops the gains creeping into denormal numbers.
        *value = if (target - reached).abs() < 1e-9 { target } else { reached };
        *change = (target - *value) * per_frame;
    }
}

impl OscillatorBank {
    /// Moves the first `count` oscillators `played` frames along their old ramps, and starts ramps that reach
    /// `targets` in `frames`.
    #[inline(always)]
    pub fn ramp_to(&mut self, count: usize, played: usize, targets: &OscillatorValues, frames: usize) {
        let Self { phases, now, changes } = self;
        let played = played as f32;
        let per_frame = 1.0 / frames as f32;
        let count = count.next_multiple_of(LANES).min(MAX_OSCILLATORS);
        for (index, phase) in phases[..count].iter_mut().enumerate() {
            let (step, change) = (now.steps[index], changes.steps[index]);
            *phase = fast::wrap(*phase + played * (step + 0.5 * (played + 1.0) * change));
            // The first pitch is taken at once.
            now.steps[index] = if step == 0.0 { targets.steps[index] } else { step };
        }
        retarget(&mut now.steps[..count], &mut changes.steps, &targets.steps, played, per_frame);
        for side in 0..2 {
            retarget(
                &mut now.gains[side][..count],
                &mut changes.gains[side],
                &targets.gains[side],
                played,
                per_frame,
            );
        }
    }

    /// The next frames of the first `count` oscillators, without moving along their ramps.
    /// `partials` are the levels of the harmonics, and `top` the highest frequency in cycles a frame.
    #[inline(always)]
    pub fn render<S: Simd>(
        &self,
        simd: S,
        count: usize,
        partials: &[f32],
        top: f32,
    ) -> [[f32; BLOCK_FRAMES]; 2] {
        let mut sums = [[f32x16::splat(simd, 0.0); BLOCK_FRAMES]; 2];
        // The loop uses the processor's own vectors, since wider ones would not fit in its registers.
        for first in (0..count.min(MAX_OSCILLATORS)).step_by(S::f32s::LEN) {
            if partials.len() <= MAX_PARTIALS / 2 {
                self.add_vector::<S, { MAX_PARTIALS / 2 }>(simd, first, partials, top, &mut sums);
            } else {
                self.add_vector::<S, MAX_PARTIALS>(simd, first, partials, top, &mut sums);
            }
        }
        let ones = f32x16::splat(simd, 1.0);
        [sum_each(&sums[0], ones), sum_each(&sums[1], ones)]
    }

    /// Adds `N` harmonics of the oscillators from `first`, each to its own lane of `sums`.
    #[inline(always)]
    fn add_vector<S: Simd, const N: usize>(
        &self,
        simd: S,
        first: usize,
        partials: &[f32],
        top: f32,
        sums: &mut [[f32x16<S>; BLOCK_FRAMES]; 2],
    ) {
        let (step, step_change) =
            (native(simd, &self.now.steps[first..]), native(simd, &self.changes.steps[first..]));
        let highest = step.max(step_change.mul_add(BLOCK_FRAMES as f32, step)) * (1.0 / (top * FADE_SHARE));
        let mut levels = [S::f32s::splat(simd, 0.0); N];
        let mut headroom = S::f32s::splat(simd, 1.0 / FADE_SHARE);
        for (level, partial) in levels.iter_mut().zip(partials) {
            headroom -= highest;
            *level = headroom.max(0.0).min(1.0) * (0.5 * partial);
        }
        fold(&mut levels);

        // The phasor has a radius of 2, so that it gives the doubled cosine.
        let [cosine, sine] = cos_sin::<S>(native(simd, &self.phases[first..]));
        let (mut cosine, mut sine) = (cosine * 2.0, sine * 2.0);
        let [mut turn_cosine, mut turn_sine] = cos_sin::<S>(step + step_change);
        let turn_change = step_change * TAU;
        let mut phasors = [[cosine; 2]; BLOCK_FRAMES];
        for phasor in &mut phasors {
            let next_cosine = cosine.mul_sub(turn_cosine, sine * turn_sine);
            sine = sine.mul_add(turn_cosine, cosine * turn_sine);
            cosine = next_cosine;
            *phasor = [cosine, sine];
            // The turn itself turns, by an angle so small that two shears will do.
            turn_cosine = (-turn_change).mul_add(turn_sine, turn_cosine);
            turn_sine = turn_change.mul_add(turn_cosine, turn_sine);
        }
        let mut gains =
            [native(simd, &self.now.gains[0][first..]), native(simd, &self.now.gains[1][first..])];
        for (frame, &[cosine, sine]) in phasors.iter().enumerate() {
            let sample = sine * harmonics::<S, N>(&levels, cosine);
            for side in 0..2 {
                gains[side] += native(simd, &self.changes.gains[side][first..]);
                let sum = &mut sums[side][frame].as_mut_slice()[first % LANES..][..S::f32s::LEN];
                sample.mul_add(gains[side], native(simd, sum)).store_slice(sum);
            }
        }
    }
}

#[inline(always)]
fn native<S: Simd>(simd: S, values: &[f32]) -> S::f32s {
    S::f32s::from_slice(simd, &values[..S::f32s::LEN])
}

#[inline(always)]
fn cos_sin<S: Simd>(cycles: S::f32s) -> [S::f32s; 2] {
    let (mut cosines, mut sines) = (cycles, cycles);
    for (cosine, sine) in cosines.as_mut_slice().iter_mut().zip(sines.as_mut_slice()) {
        [*cosine, *sine] = fast::cos_sin(fast::wrap(*sine));
    }
    [cosines, sines]
}

/// Since sin((m + k)x) = 2 cos(mx) sin(kx) + sin((m - k)x), a sum of 2m harmonics is one sum of m, plus 2 cos(mx)
/// times another. This rewrites the levels so, and then each half of them, and so on down to single ones.
#[inline(always)]
fn fold<V: Copy + std::ops::AddAssign, const N: usize>(levels: &mut [V; N]) {
    for halving in 1..N.ilog2() {
        let half = N >> halving;
        for middle in (half..N).step_by(2 * half) {
            for k in 1..half {
                let upper = levels[middle - 1 + k];
                levels[middle - 1 - k] += upper;
            }
        }
    }
}

/// The sum of the harmonics over sin(x), from [folded](fold) levels and 2 cos(x). It takes one operation for each
/// harmonic, where Clenshaw's recurrence takes two.
#[inline(always)]
fn harmonics<S: Simd, const N: usize>(levels: &[S::f32s; N], doubled_cosine: S::f32s) -> S::f32s {
    let mut cosines = [doubled_cosine; 5];
    for doubling in 1..cosines.len() {
        cosines[doubling] = cosines[doubling - 1].mul_sub(cosines[doubling - 1], 2.0);
    }
    let mut fours = [doubled_cosine; MAX_PARTIALS / 4];
    for (four, &[a, b, c, d]) in fours.iter_mut().zip(levels.as_chunks().0) {
        *four = d.mul_add(cosines[0], c).mul_add(cosines[1], b.mul_add(cosines[0], a));
    }
    for (doubling, &cosine) in cosines[..N.ilog2() as usize].iter().enumerate().skip(2) {
        for pair in 0..N >> (doubling + 1) {
            fours[pair] = fours[2 * pair + 1].mul_add(cosine, fours[2 * pair]);
        }
    }
    fours[0]
}
