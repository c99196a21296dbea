//! Noise in 32 bands, each with a gain of its own, on SIMD chosen at run time.
//!
//! Each band is its own noise through two band-passes, so the powers of neighbours add without interference.
//! The gain comes after the filters, so even a narrow band can start and stop at once.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::block::{BLOCK_FRAMES, Block};
use super::lanes::{LANES, load, sum_each};
use super::{Random, fast};

pub const BANDS: usize = 32;
const VECTORS: usize = BANDS / LANES;
/// The gain that brings uniform noise from -1 to 1 to a power of 1.
const UNIT_POWER: f32 = 1.732_050_8;

/// A number for each band.
pub type PerBand = [f32; BANDS];

/// A band's centre and width, both as frequencies over the sample rate.
#[derive(Clone, Copy)]
pub struct BandTuning {
    pub centre: f32,
    /// The distance between the points where each of the band's two filters is 3 dB down.
    pub width: f32,
}

/// The coefficients of a state-variable filter for each band, with Simper's names.
#[derive(Clone, Default)]
struct Coefficients {
    a1: PerBand,
    a2: PerBand,
    a3: PerBand,
    damping: PerBand,
    /// The gain that gives the band a power of 1.
    input_gain: PerBand,
}

#[derive(Clone, Default)]
struct FilterStates {
    band: PerBand,
    low: PerBand,
}

#[derive(Clone, Default)]
pub struct NoiseBands {
    coefficients: Coefficients,
    generators: [u32; BANDS],
    filters: [FilterStates; 2],
}

impl NoiseBands {
    #[inline(always)]
    pub fn tune(&mut self, tuning: impl Fn(usize) -> BandTuning) {
        let c = &mut self.coefficients;
        for band in 0..BANDS {
            let BandTuning { centre, width } = tuning(band);
            let g = prewarped(centre);
            let t = prewarped(width);
            let damping = t * (1.0 + g * g) / g;
            let scale = 1.0 / (1.0 + g * (g + damping));
            c.a1[band] = scale;
            c.a2[band] = g * scale;
            c.a3[band] = g * g * scale;
            c.damping[band] = damping;
            c.input_gain[band] = UNIT_POWER * (1.0 + t) * (2.0 / (t * (1.0 + 2.0 * t))).sqrt();
        }
    }

    /// Starts new noise in filters that have been tuned. They are filled as if the noise had always been running.
    pub fn restart(&mut self, seed: u64) {
        let mut random = Random::new(seed);
        self.generators.fill_with(|| random.seed() as u32);
        let [first, second] = &mut self.filters;
        for (first, second) in [(&mut first.band, &mut second.band), (&mut first.low, &mut second.low)] {
            for ((first, second), damping) in first.iter_mut().zip(second).zip(self.coefficients.damping) {
                // The first filter holds twice the power of the second, and half of the second's is in step with the
                // first.
                let [own, other] = [(); 2].map(|()| 2f32.sqrt() * UNIT_POWER * random.bipolar() / damping);
                *first = own;
                *second = 0.5 * (own + other);
            }
        }
    }

    /// The sum of the bands for up to 32 frames. Before each frame, `gains` move on by `slopes`.
    pub fn process(&mut self, frames: usize, gains: &mut PerBand, slopes: &PerBand) -> Block {
        dispatch!(Level::new(), simd => self.kernel(simd, frames.min(BLOCK_FRAMES), gains, slopes))
    }

    #[inline(always)]
    fn kernel<S: Simd>(&mut self, simd: S, frames: usize, gains: &mut PerBand, slopes: &PerBand) -> Block {
        let c = &self.coefficients;
        let mut inputs = [[0.0; BANDS]; BLOCK_FRAMES];
        for frame in &mut inputs[..frames] {
            for ((input, generator), gain) in frame.iter_mut().zip(&mut self.generators).zip(&c.input_gain) {
                // A linear congruential generator, with a multiplier from L'Ecuyer's tables.
                *generator = generator.wrapping_mul(2_891_336_453).wrapping_add(1);
                *input = *generator as i32 as f32 * (gain / i32::MAX as f32);
            }
        }
        let zero = f32x16::splat(simd, 0.0);
        let mut sums = [zero; BLOCK_FRAMES];
        for first in (0..VECTORS).map(|vector| vector * LANES) {
            let (a1, a2, a3) = (load(simd, &c.a1, first), load(simd, &c.a2, first), load(simd, &c.a3, first));
            let damping = load(simd, &c.damping, first);
            let slope = load(simd, slopes, first);
            let mut gain = load(simd, gains, first);
            let mut states = [[zero; 2]; 2];
            for (state, filter) in states.iter_mut().zip(&self.filters) {
                *state = [load(simd, &filter.band, first), load(simd, &filter.low, first)];
            }
            for (input, sum) in inputs[..frames].iter().zip(&mut sums) {
                let mut signal = load(simd, input, first);
                for [band_state, low_state] in &mut states {
                    let drive = signal - *low_state;
                    let band = a2.mul_add(drive, a1 * *band_state);
                    let low = a3.mul_add(drive, a2.mul_add(*band_state, *low_state));
                    *band_state = band.mul_sub(2.0, *band_state);
                    *low_state = low.mul_sub(2.0, *low_state);
                    signal = band * damping;
                }
                gain += slope;
                *sum = gain.mul_add(signal, *sum);
            }
            gain.store_slice(&mut gains[first..][..LANES]);
            for ([band, low], filter) in states.iter().zip(&mut self.filters) {
                band.store_slice(&mut filter.band[first..][..LANES]);
                low.store_slice(&mut filter.low[first..][..LANES]);
            }
        }
        sum_each(&sums, f32x16::splat(simd, 1.0))
    }
}

/// The tangent that the bilinear transform takes a frequency to.
#[inline(always)]
fn prewarped(cycles: f32) -> f32 {
    let [cosine, sine] = fast::cos_sin(0.5 * cycles.clamp(1e-5, 0.48));
    sine / cosine
}
