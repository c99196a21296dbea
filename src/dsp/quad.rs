//! Four channels of noise, and four filters, that run as one vector.

use fearless_simd::f32x4;
use fearless_simd::prelude::*;

use super::noise::{band_limit, rate_gain};
use super::{DENORMAL_GUARD, Random, SvfTuning};

/// Four [`Svf`](super::Svf) filters.
#[derive(Clone, Copy, Default)]
pub struct QuadSvf {
    damping: [f32; 4],
    gains: [[f32; 4]; 3],
    band_states: [f32; 4],
    low_states: [f32; 4],
}

impl QuadSvf {
    /// Tunes some of the filters alike.
    pub fn set(&mut self, lanes: std::ops::Range<usize>, cutoff_hz: f32, q: f32, rate: f32) {
        let tuning = SvfTuning::new(cutoff_hz, q, rate);
        self.damping[lanes.clone()].fill(tuning.damping);
        for (column, gain) in self.gains.iter_mut().zip(tuning.gains()) {
            column[lanes.clone()].fill(gain);
        }
    }

    /// Returns the low-pass and the high-pass outputs.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, input: f32x4<S>) -> [f32x4<S>; 2] {
        let (band_state, low_state) = (load(simd, &self.band_states), load(simd, &self.low_states));
        let (a, b, c) = (load(simd, &self.gains[0]), load(simd, &self.gains[1]), load(simd, &self.gains[2]));
        let drive = input - low_state;
        let band = b.mul_add(drive, a * band_state);
        let low = c.mul_add(drive, b.mul_add(band_state, low_state));
        band.mul_sub(2.0, band_state - DENORMAL_GUARD).store_slice(&mut self.band_states);
        low.mul_sub(2.0, low_state).store_slice(&mut self.low_states);
        [low, (-band).mul_add(load(simd, &self.damping), input - low)]
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &[f32; 4]) -> f32x4<S> {
    f32x4::from_slice(simd, lanes)
}

/// Four unrelated channels like [`WhiteNoise`](super::WhiteNoise), of 16 bits each.
#[derive(Clone)]
pub struct QuadNoise {
    random: Random,
    gain: f32,
    band_limit: Option<[QuadSvf; 2]>,
}

impl QuadNoise {
    pub fn new(seed: u64, rate: f32) -> Self {
        let section = |(cutoff_hz, q)| {
            let mut section = QuadSvf::default();
            section.set(0..4, cutoff_hz, q, rate);
            section
        };
        Self {
            random: Random::new(seed),
            gain: rate_gain(rate) / 32_768.0,
            band_limit: band_limit(rate).map(|sections| sections.map(section)),
        }
    }

    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, frames: &mut [[f32; 4]]) {
        for frame in frames.iter_mut() {
            let bits = self.random.seed();
            for (lane, sample) in frame.iter_mut().enumerate() {
                *sample = (f32::from((bits >> (16 * lane)) as i16) + 0.5) * self.gain;
            }
        }
        if let Some([first, second]) = &mut self.band_limit {
            for frame in frames {
                let [once, _] = first.process(simd, load(simd, frame));
                second.process(simd, once)[0].store_slice(frame);
            }
        }
    }
}
