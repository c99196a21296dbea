//! SIMD vectors that hold one mode, oscillator or frame in each lane.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f32x16};

use super::{BLOCK_FRAMES, fast};

/// The number of lanes is the same on every processor, so that sums are taken in the same order.
pub const LANES: usize = 16;

/// The number of each lane.
const LANE_NUMBERS: [f32; LANES] =
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 15.0];

/// A Chebyshev fit of a phase's sine over the phase, in the square of the phase. Within ±0.5 cycles it is right to
/// -100 dB.
const SINE: [f32; 5] = [6.283_054, -41.331_123, 81.365_5, -74.470_98, 32.768_9];

/// A vector with `first` in the first lane, and `step` more in each of the next.
#[inline(always)]
pub fn ramp<S: Simd>(simd: S, first: f32, step: f32) -> f32x16<S> {
    f32x16::from_slice(simd, &LANE_NUMBERS).mul_add(step, first)
}

/// Evaluates a polynomial whose constant term is the first of the `coefficients`.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: f32x16<S>, coefficients: [f32; N]) -> f32x16<S> {
    let mut sum = x.mul_add(coefficients[N - 1], coefficients[N - 2]);
    for &coefficient in coefficients[..N - 2].iter().rev() {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

#[inline(always)]
pub fn sine<S: Simd>(cycles: f32x16<S>) -> f32x16<S> {
    let phase = cycles - cycles.round_ties_even();
    phase * polynomial(phase * phase, SINE)
}

/// A sine in which each vector follows from the two before it, by the recurrence of Chebyshev's polynomials. Its error
/// grows, so it is made anew for each few hundred frames.
pub struct SteadySine<S: Simd> {
    now: f32x16<S>,
    next: f32x16<S>,
    doubled_cosine: f32,
}

impl<S: Simd> SteadySine<S> {
    #[inline(always)]
    pub fn new(simd: S, phase: f32, step: f32) -> Self {
        let phases = ramp(simd, phase, step);
        let turn = fast::wrap(step * LANES as f32);
        Self { now: sine(phases), next: sine(phases + turn), doubled_cosine: 2.0 * fast::cos_sin(turn)[0] }
    }

    #[inline(always)]
    pub fn next(&mut self) -> f32x16<S> {
        let now = self.now;
        self.now = self.next;
        self.next = self.next.mul_sub(self.doubled_cosine, now);
        now
    }
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, column: &[f32], first: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &column[first..][..LANES])
}

/// The weighted sum of the lanes of each frame. Neighbours are added across four frames at once, which takes a third
/// of the steps that summing each frame would.
#[inline(always)]
pub fn sum_each<S: Simd>(frames: &[f32x16<S>; BLOCK_FRAMES], weights: f32x16<S>) -> [f32; BLOCK_FRAMES] {
    let mut sums = [0.0; BLOCK_FRAMES];
    let weights = weights.split();
    for (sums, frames) in sums.as_chunks_mut::<4>().0.iter_mut().zip(frames.as_chunks::<4>().0) {
        let mut halved = [weights.0; 4];
        for (halved, frame) in halved.iter_mut().zip(frames) {
            let (low, high) = frame.split();
            *halved = low.mul_add(weights.0, high * weights.1);
        }
        *sums = sum_four(halved);
    }
    sums
}

/// The sum of the lanes of each of four vectors.
#[inline(always)]
pub fn sum_four<S: Simd>([a, b, c, d]: [f32x8<S>; 4]) -> [f32; 4] {
    let (low, high) = fold(fold(a, c), fold(b, d)).split();
    let mut sums = [0.0; 4];
    (low + high).store_slice(&mut sums);
    sums
}

#[inline(always)]
fn fold<S: Simd>(first: f32x8<S>, second: f32x8<S>) -> f32x8<S> {
    let (low, high) = interleave_halves(first, second);
    low + high
}

/// Interleaves each four lanes by themselves. AVX has an instruction for that, which the compiler does not find.
#[inline(always)]
pub fn interleave_halves<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    let simd = a.simd;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        use std::arch::x86_64::{__m256, _mm256_unpackhi_ps, _mm256_unpacklo_ps};
        fearless_simd::kernel!(
            #[inline(always)]
            fn unpack(avx2: Avx2, a: __m256, b: __m256) -> (__m256, __m256) {
                (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b))
            }
        );
        let (low, high) = unpack(avx2, a.into(), b.into());
        return (low.simd_into(simd), high.simd_into(simd));
    }
    let ((a_early, a_late), (b_early, b_late)) = (simd.split_f32x8(a), simd.split_f32x8(b));
    let (early, late) = (a_early.interleave(b_early), a_late.interleave(b_late));
    (early.0.combine(late.0), early.1.combine(late.1))
}
