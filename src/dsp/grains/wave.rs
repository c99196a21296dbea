//! What is inside a grain.

use fearless_simd::Simd;

use super::read::read;
use crate::dsp::block::{BLOCK_FRAMES, Block, each_frame};
use crate::dsp::lanes::to_block;
use crate::dsp::{Cycle, LiveBuffer, MonoView, Phase, Sample, fast, lerp};

/// What grains can read.
pub struct GrainInputs<'a> {
    pub sample: Option<&'a Sample>,
    pub live_buffer: &'a LiveBuffer,
    /// One cycle, as points joined by straight lines.
    pub drawing: &'a [f32],
}

/// Phases are in cycles and positions in frames, as they stand at the start of the block. Steps
/// are per frame.
#[derive(Clone, Copy)]
pub enum Wave {
    /// A glisson, if its step changes.
    Sine {
        phase: f32,
        step: f32,
        step_change: f32,
    },
    /// `depth` is the modulation index in cycles.
    Fm {
        phase: f32,
        step: f32,
        modulator_phase: f32,
        modulator_step: f32,
        depth: f32,
    },
    Table {
        phase: f32,
        step: f32,
        cycle: &'static Cycle,
    },
    Drawing {
        phase: f32,
        step: f32,
    },
    Sample {
        position: f64,
        step: f64,
    },
    Live {
        position: f64,
        step: f64,
    },
}

#[inline(always)]
fn sine(cycles: f32) -> f32 {
    fast::sine(fast::wrap(cycles))
}

impl Wave {
    /// Moves on by `frames`, or back.
    #[inline(always)]
    pub(super) fn skip(&mut self, frames: f32) {
        match self {
            Self::Sine { phase, step, step_change } => {
                *phase = fast::wrap(*phase + frames * (*step + 0.5 * frames * *step_change));
                *step += frames * *step_change;
            }
            Self::Fm { phase, step, modulator_phase, modulator_step, .. } => {
                *phase = fast::wrap(*phase + frames * *step);
                *modulator_phase = fast::wrap(*modulator_phase + frames * *modulator_step);
            }
            Self::Table { phase, step, .. } | Self::Drawing { phase, step } => {
                *phase = fast::wrap(*phase + frames * *step)
            }
            Self::Sample { position, step } | Self::Live { position, step } => {
                *position += f64::from(frames) * *step
            }
        }
    }

    /// For a recording: its samples, the position and the step.
    #[inline(always)]
    fn recording<'a>(&self, inputs: &GrainInputs<'a>) -> Option<(MonoView<'a>, f64, f64)> {
        match *self {
            Self::Sample { position, step } => Some((inputs.sample?.mono_view(step), position, step)),
            Self::Live { position, step } => Some((inputs.live_buffer.mono_view(position), position, step)),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, simd: impl Simd, inputs: &GrainInputs) -> Block {
        let block = match *self {
            Self::Sine { phase, step, step_change } => each_frame(
                #[inline(always)]
                |frame| sine(phase + frame * (step + 0.5 * step_change * frame)),
            ),
            Self::Fm { phase, step, modulator_phase, modulator_step, depth } => each_frame(
                #[inline(always)]
                |frame| sine(phase + frame * step + depth * sine(modulator_phase + frame * modulator_step)),
            ),
            Self::Table { phase, step, cycle } => {
                each_frame(|frame| cycle.at(Phase::from_cycles(phase + frame * step)))
            }
            Self::Drawing { phase, step } => {
                each_frame(|frame| drawing_at(inputs.drawing, phase + frame * step))
            }
            Self::Sample { .. } | Self::Live { .. } => match self.recording(inputs) {
                Some((view, position, step)) => to_block(read(simd, view, position, step)),
                None => [0.0; BLOCK_FRAMES],
            },
        };
        self.skip(BLOCK_FRAMES as f32);
        block
    }
}

/// The value of a looping drawing, `cycles` of the way round.
pub fn drawing_at(points: &[f32], cycles: f32) -> f32 {
    let position = cycles.rem_euclid(1.0) * points.len() as f32;
    let point = |index: usize| points.get(index % points.len().max(1)).copied().unwrap_or(0.0);
    lerp(point(position as usize), point(position as usize + 1), position.fract())
}
