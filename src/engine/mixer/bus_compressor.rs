//! The compressor of the master section.
//!
//! It listens to the sum of every output and gives them all one gain, so moving a part to another pair does not
//! change the sound.

use super::mix::{Mix, SPAN_FRAMES, SpanBuffer};
use crate::dsp::{Compressor, CompressorCurve, Ramp, db_to_gain, fast, ramped};
use crate::engine::modulation::glide::GLIDE_SECONDS;
use crate::kit::CompressorSettings;

ramped! {
    struct Gains {
        dry: f32,
        /// The gain of the compressed sound, with the make-up gain.
        wet: f32,
    }
}

#[derive(Default)]
pub struct BusCompressor {
    compressor: Compressor,
    curve: Ramp<CompressorCurve>,
    gains: Ramp<Gains>,
    /// The largest gain reduction since the meter last reset this value.
    pub max_reduction_db: f32,
}

impl BusCompressor {
    pub fn set(&mut self, c: &CompressorSettings, rate: f32) {
        let frames = (GLIDE_SECONDS * rate) as usize;
        self.compressor.set(c.compressor_attack, c.compressor_release, rate);
        self.curve.move_to(CompressorCurve::new(c.compressor_threshold, c.compressor_ratio), frames);
        let wet = c.compressor_mix * db_to_gain(c.compressor_makeup);
        self.gains.move_to(Gains { dry: 1.0 - c.compressor_mix, wet }, frames);
    }

    pub fn reset(&mut self) {
        self.compressor.clear();
    }

    pub fn finish_glides(&mut self) {
        self.curve.finish();
        self.gains.finish();
    }

    pub fn is_at_rest(&self) -> bool {
        self.compressor.is_at_rest()
    }

    /// Lets the gain recover over a silent span, in place of `process`.
    pub fn skip(&mut self, frames: usize) {
        for _ in 0..if self.is_at_rest() { 0 } else { frames } {
            self.compressor.next(0.0);
        }
    }

    pub fn process(&mut self, mix: &mut Mix) {
        let is_flat = self.is_at_rest() && self.curve.settled().is_some_and(|curve| curve.is_flat());
        if is_flat && self.gains.settled().is_some_and(|gains| gains.dry + gains.wet == 1.0) {
            return;
        }
        let mut buffer = SpanBuffer::default();
        let mut gains = [0.0; SPAN_FRAMES];
        let mut sum = buffer.stereo(mix.frames());
        sum.add(&mix.main());
        mix.extras().for_each(|extra| sum.add(&extra));
        let frames = gains.iter_mut().zip(sum.left.iter().zip(sum.right.iter()));
        let mut curve = self.curve;
        let mut shares = self.gains;
        let mut compressor = self.compressor;
        for (gain, (left, right)) in frames {
            let wanted_db = curve.next().reduction_db(fast::larger(left.abs(), right.abs()));
            let Gains { dry, wet } = shares.next();
            *gain = dry + wet * compressor.next(wanted_db);
        }
        self.curve = curve;
        self.gains = shares;
        self.compressor = compressor;
        self.max_reduction_db = self.max_reduction_db.max(self.compressor.reduction_db());
        mix.for_each_buffer(|mut buffer| buffer.multiply([&gains, &gains]));
    }
}
