//! Noise whose level in each audible band is the same at every sample rate.

use std::f32::consts::TAU;

use super::{Random, Svf};

/// The rate at which white noise spans exactly -1 to 1.
const NOMINAL_RATE: f32 = 48_000.0;

/// The gain that makes up for a higher rate, which spreads the same power over more hertz.
pub(super) fn rate_gain(rate: f32) -> f32 {
    (rate / NOMINAL_RATE).sqrt()
}

/// At high rates, the cutoffs and Qs of a four-pole Butterworth low-pass. It removes the ultrasound
/// that would raise the level without being heard.
pub(super) fn band_limit(rate: f32) -> Option<[(f32, f32); 2]> {
    (rate > 1.1 * NOMINAL_RATE).then_some([(23_000.0, 0.541), (23_000.0, 1.307)])
}

#[derive(Clone)]
pub struct WhiteNoise {
    random: Random,
    gain: f32,
    band_limit: Option<[Svf; 2]>,
}

impl WhiteNoise {
    pub fn new(seed: u64, rate: f32) -> Self {
        let section = |(cutoff_hz, q)| {
            let mut section = Svf::default();
            section.set(cutoff_hz, q, rate);
            section
        };
        let band_limit = band_limit(rate).map(|sections| sections.map(section));
        Self { random: Random::new(seed), gain: rate_gain(rate), band_limit }
    }

    #[inline]
    pub fn next(&mut self) -> f32 {
        let noise = self.random.bipolar() * self.gain;
        match &mut self.band_limit {
            Some([first, second]) => second.process(first.process(noise).low).low,
            None => noise,
        }
    }
}

/// Noise that falls 3 dB an octave from 20 Hz to 20 kHz, to within 1 dB.
///
/// The noise is a sum of one-pole low-passes at even steps in pitch, each quieter than the last.
#[derive(Clone)]
pub struct PinkNoise {
    white: WhiteNoise,
    speeds: [f32; 4],
    states: [f32; 4],
    white_gain: f32,
}

impl PinkNoise {
    pub const RMS: f32 = 0.16;
    const POLES_HZ: [f32; 4] = [20.0, 140.0, 980.0, 6_860.0];
    const GAINS: [f32; 4] = [3.223, 0.782, 0.322, 0.133];
    /// The gain that stands in for the rest of the series, whose poles lie above hearing.
    const REMAINDER: f32 = 0.056;

    pub fn new(seed: u64, rate: f32) -> Self {
        let speeds = Self::POLES_HZ.map(|hz| 1.0 - (-TAU * hz / rate).exp());
        // A sampled pole passes some of its input at once, the more so at a low rate.
        let passed: f32 = speeds.iter().zip(Self::GAINS).map(|(speed, gain)| 0.23 * speed * gain).sum();
        Self {
            white: WhiteNoise::new(seed, rate),
            speeds,
            states: [0.0; 4],
            white_gain: Self::REMAINDER - passed,
        }
    }

    #[inline]
    pub fn next(&mut self) -> f32 {
        let white = self.white.next();
        let mut sum = white * self.white_gain;
        for ((state, speed), gain) in self.states.iter_mut().zip(self.speeds).zip(Self::GAINS) {
            *state += (white - *state) * speed;
            sum += *state * gain;
        }
        sum
    }
}
