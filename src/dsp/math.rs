//! Conversions, interpolation, and the limits that all of the signal processing shares.

/// An offset that is added inside feedback loops, so that they settle at -400 dB and not among the denormal numbers,
/// which are very slow on some processors.
pub const DENORMAL_GUARD: f32 = 1e-20;

/// The level below which a sound has died away: -100 dB.
pub const SILENCE: f32 = 1e-5;

/// The highest frequency worth making: the top of hearing, or just under half the sample rate.
/// Stopping here keeps the level the same at high rates.
pub fn top_hz(rate: f32) -> f32 {
    (0.49 * rate).min(21_000.0)
}

pub fn db_to_gain(decibels: f32) -> f32 {
    10f32.powf(decibels / 20.0)
}

pub fn semitones_to_ratio(semitones: f32) -> f32 {
    (semitones / 12.0).exp2()
}

pub fn key_to_hz(key: f32) -> f32 {
    440.0 * semitones_to_ratio(key - 69.0)
}

/// The factor by which a sound that takes `decay_seconds` to fall 60 dB falls in `seconds`.
pub fn decay_gain(seconds: f32, decay_seconds: f32) -> f32 {
    db_to_gain(-60.0 * seconds / decay_seconds)
}

#[inline(always)]
pub fn lerp(from: f32, to: f32, position: f32) -> f32 {
    from + (to - from) * position
}

/// Rises from 0 to 1 as `position` does, with no corner at either end.
pub fn smoothstep(position: f32) -> f32 {
    let x = position.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// The Lagrange cubic through four evenly spaced points, a `fraction` of the way from the second
/// to the third.
#[inline(always)]
pub fn cubic([a, b, c, d]: [f32; 4], fraction: f32) -> f32 {
    let third = (d - a) * (1.0 / 6.0) + (b - c) * 0.5;
    let second = (a + c) * 0.5 - b;
    b + fraction * (c - b - second - third + fraction * (second + fraction * third))
}
