//! Waveshapers.

use super::OVERSAMPLING;

/// Soft clipping along `x / √(1 + x²)`, for the oversampled frames of a stereo signal.
///
/// The saturator has antiderivative anti-aliasing (Parker, Zavalishin and Le Bivic, DAFx 2016): it averages the curve
/// between one sample and the next. For this curve the average needs no special case.
#[derive(Clone, Copy, Default)]
pub struct Saturator {
    previous: [f32; 2],
}

impl Saturator {
    /// Gives `clean` times the input, plus `make_up` times the curve of `gain` times the input.
    #[inline(always)]
    pub fn process(&mut self, frames: &mut [[f32; 2]; OVERSAMPLING], gain: f32, make_up: f32, clean: f32) {
        let mut inputs = [0.0; 2 * OVERSAMPLING + 2];
        inputs[..2].copy_from_slice(&std::mem::replace(&mut self.previous, frames[OVERSAMPLING - 1]));
        inputs[2..].copy_from_slice(frames.as_flattened());
        let mut roots = inputs;
        for root in &mut roots {
            *root = (1.0 + (gain * *root) * (gain * *root)).sqrt();
        }
        for (index, sample) in frames.as_flattened_mut().iter_mut().enumerate() {
            let slope = gain * make_up / (roots[index] + roots[index + 2]) + 0.5 * clean;
            *sample = (inputs[index] + inputs[index + 2]) * slope;
        }
    }
}

/// The level at which [`soft_limit`] starts to bend: -1 dBFS.
pub const SOFT_LIMIT_KNEE: f32 = 0.891_251;

/// Passes everything up to -1 dBFS untouched, and bends the rest to stay under -0.1 dBFS.
#[inline]
pub fn soft_limit(sample: f32) -> f32 {
    const ROOM: f32 = 0.988 - SOFT_LIMIT_KNEE;
    let excess = sample.abs() - SOFT_LIMIT_KNEE;
    if excess <= 0.0 { sample } else { (SOFT_LIMIT_KNEE + ROOM * (excess / ROOM).tanh()).copysign(sample) }
}

/// The factor by which [`soft_limit`] changes a sample.
#[inline]
pub fn soft_limit_gain(sample: f32) -> f32 {
    if sample.abs() <= SOFT_LIMIT_KNEE { 1.0 } else { soft_limit(sample) / sample }
}
