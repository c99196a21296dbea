//! Grains of a sample or of the live buffer under the bell. They are kept small, since a dense cloud goes
//! through thousands in every block.

use fearless_simd::Simd;

use super::bell::{Bell, BellGrain};
use super::read::read;
use super::{Grain, GrainInputs, Wave};
use crate::dsp::BLOCK_FRAMES;
use crate::dsp::lanes::Halves;

#[derive(Clone, Copy)]
pub struct SampleGrain {
    is_live: bool,
    position: f64,
    step: f64,
    pub bell: Bell,
}

impl SampleGrain {
    /// The same grain, if it is of this kind.
    pub fn of(grain: &Grain) -> Option<Self> {
        let (Wave::Sample { position, step } | Wave::Live { position, step }) = grain.wave else {
            return None;
        };
        Some(Self {
            is_live: matches!(grain.wave, Wave::Live { .. }),
            position,
            step,
            bell: Bell::of(grain)?,
        })
    }
}

impl BellGrain for SampleGrain {
    #[inline(always)]
    fn bell(&mut self) -> &mut Bell {
        &mut self.bell
    }

    #[inline(always)]
    fn next_wave<S: Simd>(&mut self, simd: S, inputs: &GrainInputs) -> Option<Halves<S>> {
        let Self { position, step, .. } = *self;
        self.position += BLOCK_FRAMES as f64 * step;
        let view = if self.is_live {
            inputs.live_buffer.mono_view(position)
        } else {
            inputs.sample?.mono_view(step)
        };
        Some(read(simd, view, position, step))
    }
}
