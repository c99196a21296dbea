//! One grain: a waveform under a window.

use fearless_simd::Simd;

use super::{GrainFilter, GrainInputs, Wave, WindowShape};
use crate::dsp::block::{BLOCK_FRAMES, Block, each_frame};

#[derive(Clone, Copy)]
pub struct Grain {
    /// The pitch that it stands for in a picture.
    pub hz: f32,
    /// In frames, at the start of the block. It is negative for a grain that starts within it.
    pub age: f32,
    pub length: f32,
    /// The age at which it stops: its length, unless it is cut short or left to ring.
    pub lifetime: f32,
    pub window: WindowShape,
    pub window_width: f32,
    pub wave: Wave,
    pub filter: Option<GrainFilter>,
    pub gains: [f32; 2],
}

impl Grain {
    /// A grain that is cut short fades over this much of what is left of it.
    const CUT_SHARE: f32 = 0.1;

    /// The block's samples, before any filter.
    #[inline(always)]
    pub(super) fn advance(&mut self, simd: impl Simd, inputs: &GrainInputs) -> Block {
        let (age, per_frame) = (self.age, 1.0 / self.length);
        self.age += BLOCK_FRAMES as f32;
        if age >= self.length {
            return [0.0; BLOCK_FRAMES];
        }
        let levels = self.window.levels(
            self.window_width,
            each_frame(
                #[inline(always)]
                |frame| (age + frame) * per_frame,
            ),
        );
        let mut samples = self.wave.advance(simd, inputs);
        for (sample, level) in samples.iter_mut().zip(levels) {
            *sample *= level;
        }
        if self.lifetime < self.length {
            let (left, slope) = (self.lifetime - age, 1.0 / (Self::CUT_SHARE * self.lifetime));
            for (frame, sample) in samples.iter_mut().enumerate() {
                *sample *= ((left - frame as f32) * slope).clamp(0.0, 1.0);
            }
        }
        samples
    }
}
