//! The master section.
//!
//! ```text
//! every output ─ compressor ─ level ─ ceiling
//! ```

use super::bus_compressor::BusCompressor;
use super::mix::{Mix, SpanBuffer};
use crate::dsp::{Ramp, SOFT_LIMIT_KNEE, Stereo, ramped, soft_limit, soft_limit_gain};
use crate::engine::modulation::glide::GLIDE_SECONDS;
use crate::kit::{CompressorSettings, MasterSettings};
use crate::params::Control;

ramped! {
    struct Gains {
        level: f32,
        /// How far the ceiling is in use.
        ceiling: f32,
    }
}

pub struct Master {
    rate: f32,
    pub compressor: BusCompressor,
    gains: Ramp<Gains>,
}

impl Master {
    /// Makes a master section that is silent until it has been [`set`](Self::set).
    pub fn new(rate: f32) -> Self {
        Self { rate, compressor: BusCompressor::default(), gains: Ramp::default() }
    }

    pub fn set(&mut self, c: &MasterSettings, compressor: &CompressorSettings) {
        let gains = Gains { level: Control::gain(c.level), ceiling: c.ceiling.into() };
        self.gains.move_to(gains, (GLIDE_SECONDS * self.rate) as usize);
        self.compressor.set(compressor, self.rate);
    }

    pub fn finish_glides(&mut self) {
        self.gains.finish();
        self.compressor.finish_glides();
    }

    pub fn process(&mut self, mix: &mut Mix) {
        self.compressor.process(mix);
        if mix.stems().next().is_some() {
            self.process_stems(mix);
        }
        self.process_pair(mix.main());
        mix.extras().for_each(|extra| self.process_pair(extra));
        self.gains.skip(mix.frames());
    }

    fn process_pair(&self, mut pair: Stereo) {
        let mut gains = self.gains;
        // In the usual case the ceiling has nothing to do.
        if let Some(Gains { level, .. }) = gains.settled()
            && pair.is_within(0.99 * SOFT_LIMIT_KNEE / level.max(1e-6))
        {
            if level != 1.0 {
                pair.map(|[left, right]| [left * level, right * level]);
            }
            return;
        }
        pair.map(|frame| {
            let Gains { level, ceiling } = gains.next();
            frame.map(|sample| {
                let limited = soft_limit(sample * level);
                limited + (sample * level - limited) * (1.0 - ceiling)
            })
        });
    }

    /// Gives each stem the gain that the main pair is about to get.
    fn process_stems(&self, mix: &mut Mix) {
        let mut buffer = SpanBuffer::default();
        let mut ramp = self.gains;
        let mut gains = buffer.stereo(mix.frames());
        gains.add(&mix.main());
        gains.map(|frame| {
            let Gains { level, ceiling } = ramp.next();
            frame.map(|sample| level * (1.0 + ceiling * (soft_limit_gain(sample * level) - 1.0)))
        });
        mix.stems().for_each(|mut stem| stem.multiply([gains.left, gains.right]));
    }
}
