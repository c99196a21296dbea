//! What is inside a grain.

use fearless_simd::Simd;

use super::bell::to_block;
use super::read::read;
use super::{BLOCK_FRAMES, Block, each_frame};
use crate::dsp::{Cycle, Phase, Sample, Tape, Track, fast, lerp};

/// What grains can read.
pub struct Material<'a> {
    pub sample: Option<&'a Sample>,
    pub tape: &'a Tape,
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
        phases: [f32; 2],
        steps: [f32; 2],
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
    Tape {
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
            Self::Fm { phases, steps, .. } => {
                *phases = [0, 1].map(|i| fast::wrap(phases[i] + frames * steps[i]))
            }
            Self::Table { phase, step, .. } | Self::Drawing { phase, step } => {
                *phase = fast::wrap(*phase + frames * *step)
            }
            Self::Sample { position, step } | Self::Tape { position, step } => {
                *position += f64::from(frames) * *step
            }
        }
    }

    /// For a recording: its track, the position and the step.
    #[inline(always)]
    fn place<'a>(&self, material: &Material<'a>) -> Option<(Track<'a>, f64, f64)> {
        match *self {
            Self::Sample { position, step } => Some((material.sample?.track(step), position, step)),
            Self::Tape { position, step } => Some((material.tape.track(position), position, step)),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, simd: impl Simd, material: &Material) -> Block {
        let block = match *self {
            Self::Sine { phase, step, step_change } => each_frame(
                #[inline(always)]
                |frame| sine(phase + frame * (step + 0.5 * step_change * frame)),
            ),
            Self::Fm { phases, steps, depth } => each_frame(
                #[inline(always)]
                |frame| sine(phases[0] + frame * steps[0] + depth * sine(phases[1] + frame * steps[1])),
            ),
            Self::Table { phase, step, cycle } => {
                each_frame(|frame| cycle.at(Phase::from_cycles(phase + frame * step)))
            }
            Self::Drawing { phase, step } => {
                each_frame(|frame| drawn(material.drawing, phase + frame * step))
            }
            Self::Sample { .. } | Self::Tape { .. } => match self.place(material) {
                Some((track, position, step)) => to_block(read(simd, track, position, step)),
                None => [0.0; BLOCK_FRAMES],
            },
        };
        self.skip(BLOCK_FRAMES as f32);
        block
    }
}

/// The value of a looping drawing, `cycles` of the way round.
pub fn drawn(points: &[f32], cycles: f32) -> f32 {
    let position = cycles.rem_euclid(1.0) * points.len() as f32;
    let point = |index: usize| points.get(index % points.len().max(1)).copied().unwrap_or(0.0);
    lerp(point(position as usize), point(position as usize + 1), position.fract())
}
