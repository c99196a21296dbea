//! One- and two-pole filters with trapezoidal integrators, after Vadim Zavalishin's *The Art of
//! VA Filter Design*. They stay stable however fast their settings move. Like all bilinear
//! designs they grow steeper near half the sample rate.

use std::f32::consts::{FRAC_1_SQRT_2, PI};

use super::{DENORMAL_GUARD, SILENCE, ramped};

/// The flattest two-pole response that has no peak.
pub const BUTTERWORTH_Q: f32 = FRAC_1_SQRT_2;

/// The gain of an integrator whose cutoff is `hz`.
pub(super) fn integrator_gain(hz: f32, rate: f32) -> f32 {
    (PI * (hz / rate).clamp(1e-6, 0.49)).tan()
}

/// A 6 dB per octave filter.
#[derive(Clone, Copy, Default)]
pub struct OnePole {
    gain: f32,
    state: f32,
}

impl OnePole {
    pub fn new(cutoff_hz: f32, rate: f32) -> Self {
        let mut filter = Self::default();
        filter.set(cutoff_hz, rate);
        filter
    }

    pub fn set(&mut self, cutoff_hz: f32, rate: f32) {
        let g = integrator_gain(cutoff_hz, rate);
        self.gain = g / (1.0 + g);
    }

    pub fn copy_tuning(&mut self, other: &Self) {
        self.gain = other.gain;
    }

    pub fn clear(&mut self) {
        self.state = 0.0;
    }

    /// Whether what is left in the filter is under -100 dB.
    pub fn is_quiet(&self) -> bool {
        self.state.abs() < SILENCE
    }

    #[inline]
    pub fn low(&mut self, input: f32) -> f32 {
        let step = (input + DENORMAL_GUARD - self.state) * self.gain;
        let output = self.state + step;
        self.state = output + step;
        output
    }

    #[inline]
    pub fn high(&mut self, input: f32) -> f32 {
        input - self.low(input)
    }
}

/// The responses of an [`Svf`] to one sample. They add up to the input.
#[derive(Clone, Copy)]
pub struct SvfOutputs {
    pub low: f32,
    /// The band-pass has unity gain at the centre, whatever the Q.
    pub band: f32,
    pub high: f32,
}

ramped! {
    /// The costly half of an [`Svf`]'s coefficients. Any blend of two tunings is a tuning too.
    pub struct SvfTuning {
        integrator_gain: f32,
        damping: f32,
    }
}

impl SvfTuning {
    pub fn new(cutoff_hz: f32, q: f32, rate: f32) -> Self {
        Self { integrator_gain: integrator_gain(cutoff_hz, rate), damping: 1.0 / q }
    }

    /// Simper's a1, a2 and a3.
    #[inline]
    pub(super) fn gains(self) -> [f32; 3] {
        let g = self.integrator_gain;
        let scale = 1.0 / (1.0 + g * (g + self.damping));
        [scale, g * scale, g * g * scale]
    }
}

/// A 12 dB per octave state-variable filter, in Andrew Simper's form.
#[derive(Clone, Copy, Default)]
pub struct Svf {
    damping: f32,
    gains: [f32; 3],
    band_state: f32,
    low_state: f32,
}

impl Svf {
    pub fn set(&mut self, cutoff_hz: f32, q: f32, rate: f32) {
        self.retune(SvfTuning::new(cutoff_hz, q, rate));
    }

    /// Tunes the band-pass by its edges, which keeps its width near half the sample rate.
    pub fn set_band(&mut self, centre_hz: f32, octaves: f32, rate: f32) {
        let half = (0.5 * octaves).exp2();
        let high_hz = (centre_hz * half).min(0.48 * rate);
        let low_hz = (centre_hz / half).min(high_hz / half);
        let (low, high) = (integrator_gain(low_hz, rate), integrator_gain(high_hz, rate));
        let centre = (low * high).sqrt();
        self.retune(SvfTuning { integrator_gain: centre, damping: (high - low) / centre });
    }

    /// Copies the settings of `other`, as the second channel of a pair does.
    pub fn copy_tuning(&mut self, other: &Self) {
        self.damping = other.damping;
        self.gains = other.gains;
    }

    #[inline]
    pub fn retune(&mut self, tuning: SvfTuning) {
        self.damping = tuning.damping;
        self.gains = tuning.gains();
    }

    #[inline]
    pub fn process(&mut self, input: f32) -> SvfOutputs {
        let [a, b, c] = self.gains;
        let drive = input - self.low_state;
        let band = a * self.band_state + b * drive;
        let low = self.low_state + b * self.band_state + c * drive;
        self.band_state = 2.0 * band - (self.band_state - DENORMAL_GUARD);
        self.low_state = 2.0 * low - self.low_state;
        let band = band * self.damping;
        SvfOutputs { low, band, high: input - band - low }
    }

    /// Whether what still rings in the filter is under -100 dB.
    pub fn is_quiet(&self) -> bool {
        self.band_state.abs() + self.low_state.abs() < SILENCE
    }
}
