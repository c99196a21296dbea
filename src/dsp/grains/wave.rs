//! The waves that grains hold.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::GrainBuffer;
use super::interpolation::Reader;
use crate::dsp::lanes::{LANES, SteadySine, ramp, sine};
use crate::dsp::{Wavetable, fast};

#[derive(Clone, Copy, PartialEq)]
pub enum Waveform {
    Sine,
    Triangle,
    Saw,
    Square,
    Drawn,
}

/// Phases are in cycles and positions in frames, as they stand at the grain's onset. Steps are per frame.
#[derive(Clone, Copy)]
pub enum Wave {
    /// A periodic wave, which is a glisson if its step changes.
    Periodic {
        form: Waveform,
        phase: f32,
        step: f32,
        step_change: f32,
        /// The number of harmonics that fit below the top of hearing, at the wave's highest pitch.
        harmonics: f32,
    },
    /// `depth` is the modulation index in cycles.
    Fm { phase: f32, step: f32, modulator_step: f32, depth: f32 },
    /// The sample, or the live buffer.
    Recorded { is_live: bool, position: f64, step: f64 },
}

/// Consumes a wave, as a function that gives the next frames of the left and the right on each call.
pub trait WaveSink<S: Simd> {
    fn consume(self, next: impl FnMut() -> [f32x16<S>; 2]);
}

impl Wave {
    /// Whether the wave may reach above half the output's rate.
    pub(super) fn needs_oversampling(&self) -> bool {
        matches!(self, Self::Recorded { step, .. } if step.abs() > 1.0)
    }

    /// Plays the wave from `age`. `pace` is the length of a frame of the sink, in frames of the output.
    #[inline(always)]
    pub(super) fn play<S: Simd>(
        self,
        simd: S,
        inputs: &GrainInputs,
        age: f64,
        pace: f64,
        sink: impl WaveSink<S>,
    ) {
        let phase_after = |phase: f32, step: f64| fraction(f64::from(phase) + age * step);
        match self {
            Self::Periodic { form: Waveform::Sine, phase, step, step_change: 0.0, .. } => {
                let mut sine = SteadySine::new(simd, phase_after(phase, step.into()), step);
                sink.consume(
                    #[inline(always)]
                    || [sine.next(); 2],
                );
            }
            Self::Periodic { form, phase, step, step_change, harmonics } => {
                let gained = age * f64::from(step_change);
                let phase = phase_after(phase, f64::from(step) + 0.5 * gained);
                let mut sweep = Sweep::new(simd, phase, step + gained as f32, step_change);
                match inputs.wavetable(form).map(|table| table.with_harmonics(harmonics)) {
                    Some(cycle) => sink.consume(
                        #[inline(always)]
                        || [cycle.at_each(simd, sweep.next()); 2],
                    ),
                    None => sink.consume(
                        #[inline(always)]
                        || [sine(sweep.next()); 2],
                    ),
                }
            }
            Self::Fm { phase, step, modulator_step, depth } => {
                let mut modulator =
                    SteadySine::new(simd, phase_after(0.0, modulator_step.into()), modulator_step);
                let mut carrier = ramp(simd, phase_after(phase, step.into()), step);
                let turn = fast::wrap(step * LANES as f32);
                sink.consume(
                    #[inline(always)]
                    || {
                        let phases = modulator.next().mul_add(depth, carrier);
                        carrier += turn;
                        [sine(phases); 2]
                    },
                );
            }
            Self::Recorded { is_live, position, step } => {
                let view = inputs.buffer(is_live).and_then(|buffer| buffer.view(position + age * step, step));
                let Some(view) = view else { return };
                let stride = step * pace * view.scale;
                if let Some(right) = view.right {
                    let mut reader = Reader::new(simd, [view.left, right], view.index, stride);
                    sink.consume(
                        #[inline(always)]
                        || reader.next(simd),
                    );
                } else {
                    let mut reader = Reader::new(simd, [view.left], view.index, stride);
                    sink.consume(
                        #[inline(always)]
                        || [reader.next(simd)[0]; 2],
                    );
                }
            }
        }
    }
}

/// The sources that grains can read.
pub struct GrainInputs<'a> {
    pub sample: Option<&'a GrainBuffer>,
    pub live: &'a GrainBuffer,
    /// The drawn waveform and, in the next field, the drawn envelope.
    pub waveform: Option<&'a Wavetable>,
    pub envelope: &'a [f32],
}

impl GrainInputs<'_> {
    fn buffer(&self, is_live: bool) -> Option<&GrainBuffer> {
        if is_live { Some(self.live) } else { self.sample }
    }

    fn wavetable(&self, form: Waveform) -> Option<&Wavetable> {
        match form {
            Waveform::Sine => None,
            Waveform::Triangle => Some(Wavetable::triangle()),
            Waveform::Saw => Some(Wavetable::saw()),
            Waveform::Square => Some(Wavetable::square()),
            Waveform::Drawn => self.waveform,
        }
    }
}

#[inline(always)]
fn fraction(cycles: f64) -> f32 {
    (cycles - cycles as i64 as f64) as f32
}

/// The phase of a wave whose frequency moves in a straight line.
struct Sweep<S: Simd> {
    phases: f32x16<S>,
    /// The change of phase from one vector to the next.
    turns: f32x16<S>,
    turn_change: f32,
}

impl<S: Simd> Sweep<S> {
    #[inline(always)]
    fn new(simd: S, phase: f32, step: f32, step_change: f32) -> Self {
        let frames = ramp(simd, 0.0, 1.0);
        let lanes = LANES as f32;
        let turns = ramp(simd, step + 0.5 * lanes * step_change, step_change) * lanes;
        Self {
            phases: frames.mul_add(frames.mul_add(0.5 * step_change, step), phase),
            turns: turns - turns.round_ties_even(),
            turn_change: lanes * lanes * step_change,
        }
    }

    #[inline(always)]
    fn next(&mut self) -> f32x16<S> {
        let phases = self.phases;
        self.phases = phases + self.turns;
        self.turns += self.turn_change;
        phases
    }
}
