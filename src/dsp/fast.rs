//! Approximations with no branch or library call, so that loops over them compile to SIMD.

use std::f32::consts::TAU;

/// Adding this constant to a small number rounds the number to a whole one, held in the low bits of the sum.
const ROUNDER: f32 = 12_582_912.0;

/// Two to the power of `x`, to within 0.001 cents of pitch, for `x` within ±120.
#[inline(always)]
pub fn exp2(x: f32) -> f32 {
    let x = x.clamp(-120.0, 120.0);
    let rounded = x + ROUNDER;
    let y = (x - (rounded - ROUNDER)) * std::f32::consts::LN_2;
    let series =
        1.0 + y * (1.0 + y * (0.5 + y * (1.0 / 6.0 + y * (1.0 / 24.0 + y * (1.0 / 120.0 + y / 720.0)))));
    series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

/// What is left of `cycles`, within ±4 million, after taking away the nearest whole number.
#[inline(always)]
pub fn wrap(cycles: f32) -> f32 {
    cycles - ((cycles + ROUNDER) - ROUNDER)
}

/// Returns the larger value in one instruction, where `max` spends several on values that are not numbers.
#[inline(always)]
pub fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// The base-2 logarithm of a positive number, to within 0.001 dB.
#[inline(always)]
pub fn log2(x: f32) -> f32 {
    let (exponent, mantissa) =
        ((x.to_bits() >> 23) as i32 - 127, f32::from_bits(x.to_bits() & 0x7f_ffff | 0x3f80_0000));
    let y = (mantissa - 1.0) / (mantissa + 1.0);
    let y2 = y * y;
    exponent as f32 + 2.0 * std::f32::consts::LOG2_E * y * (1.0 + y2 * (1.0 / 3.0 + y2 * (0.2 + y2 / 7.0)))
}

/// The sine of an angle in cycles, within ±0.75, by a Taylor series over a quarter cycle. Its
/// error is under -100 dB.
#[inline(always)]
pub fn sine(cycles: f32) -> f32 {
    let x = (0.25 - (cycles.abs() - 0.25).abs()) * TAU.copysign(cycles);
    let x2 = x * x;
    x * (1.0 + x2 * (-1.0 / 6.0 + x2 * (1.0 / 120.0 + x2 * (-1.0 / 5_040.0 + x2 * (1.0 / 362_880.0)))))
}

/// The cosine and the sine of an angle from -0.5 to 0.5 cycles, on the unit circle.
#[inline(always)]
pub fn cos_sin(cycles: f32) -> [f32; 2] {
    let (cosine, sine) = (sine(0.25 - cycles), sine(cycles));
    // One step of Newton's method takes out the error in the radius.
    let to_circle = 1.5 - 0.5 * (cosine * cosine + sine * sine);
    [cosine * to_circle, sine * to_circle]
}

/// Runs `work` compiled for the widest SIMD that the processor has. Only inlined code is compiled that way, so the
/// closure and what it calls must be `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    fearless_simd::dispatch!(fearless_simd::Level::new(), _simd => work())
}
