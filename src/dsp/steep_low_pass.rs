//! A low-pass that falls about 20 dB in its first two semitones: a Chebyshev filter of the tenth order.

use std::f32::consts::PI;

use super::{Svf, top_hz};

const SECTIONS: usize = 5;
/// How far the poles lie from the imaginary axis, for a ripple of 0.25 dB.
const SPREAD: f32 = 0.211;

#[derive(Clone, Default)]
pub struct SteepLowPass([Svf; SECTIONS]);

impl SteepLowPass {
    pub fn set(&mut self, hz: f32, rate: f32) {
        let warped = (PI * hz.min(top_hz(rate)) / rate).tan();
        for (index, section) in self.0.iter_mut().enumerate() {
            let (sine, cosine) = (PI * (index as f32 + 0.5) / (2 * SECTIONS) as f32).sin_cos();
            let damping = SPREAD.sinh() * sine;
            let radius = damping.hypot(SPREAD.cosh() * cosine);
            section.set((radius * warped).atan() * rate / PI, 0.5 * radius / damping, rate);
        }
    }

    /// `leak` is the gain at which the input is added to the output.
    pub fn process(&mut self, samples: &mut [f32], leak: f32) {
        for sample in samples {
            *sample = leak * *sample
                + self.0.iter_mut().fold(*sample, |sample, section| section.process(sample).low);
        }
    }
}
