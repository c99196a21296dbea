//! A four-pole ladder filter.

use super::filter::integrator_gain;
use super::{DENORMAL_GUARD, SILENCE};

/// A linear 24 dB per octave low-pass in Robert Moog's topology, solved without a delay in its
/// loop as Vadim Zavalishin shows. Feedback lowers its pass band, as in the original.
#[derive(Clone, Copy, Default)]
pub struct Ladder {
    stage_gain: f32,
    feedback: f32,
    loop_scale: f32,
    states: [f32; 4],
}

impl Ladder {
    /// `resonance` runs from 0 to just under 1, where the filter would ring for ever.
    pub fn set(&mut self, cutoff_hz: f32, resonance: f32, rate: f32) {
        let g = integrator_gain(cutoff_hz, rate);
        self.stage_gain = g / (1.0 + g);
        self.feedback = 4.0 * resonance.clamp(0.0, 0.995);
        self.loop_scale = 1.0 / (1.0 + self.feedback * self.stage_gain.powi(4));
    }

    /// Tunes the filter by the pitch at which it rings, which lies below its cutoff.
    pub fn set_ring(&mut self, ring_hz: f32, resonance: f32, rate: f32) {
        // With a resonance under 0.25 there is no pitch to speak of.
        let ring_per_cutoff = resonance.max(0.25).powf(0.25);
        self.set(ring_hz / ring_per_cutoff, resonance, rate);
    }

    #[inline]
    pub fn process(&mut self, input: f32) -> f32 {
        let g = self.stage_gain;
        let stored = self.states.iter().fold(0.0, |sum, state| sum * g + state) * (1.0 - g);
        let mut signal = (input + DENORMAL_GUARD - self.feedback * stored) * self.loop_scale;
        for state in &mut self.states {
            let step = (signal - *state) * g;
            signal = *state + step;
            *state = signal + step;
        }
        signal
    }

    /// Whether what still rings in the filter is under -100 dB.
    pub fn is_quiet(&self) -> bool {
        self.states.iter().all(|state| state.abs() < SILENCE)
    }
}
