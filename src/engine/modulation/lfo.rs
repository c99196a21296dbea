//! A low-frequency oscillator.

use super::cycles::{CycleCounter, Speed, Timing};
use super::glide::GLIDE_SECONDS;
use crate::dsp::{derive_seed, drawing_at, fast, lerp, smoothstep};
use crate::kit::{LfoSettings, LfoShape};
use crate::params::Controls;

/// How long a step takes, so that it does not click. The transition ends on the step's own time, so that a hit there
/// has the new value.
const STEP_SECONDS: f64 = GLIDE_SECONDS as f64;
const MIN_STEP_CYCLES: f64 = 1e-5;
const MAX_STEP_CYCLES: f64 = 0.25;
/// A drawing's steep parts are softened alike, by taking the mean of this many points.
const DRAWING_TAPS: usize = 8;
/// The walk is smooth noise at the rate and in the three octaves below, weighted as Brownian motion has them.
const WALK_WEIGHTS: [f32; 4] = [0.22, 0.31, 0.44, 0.62];

#[derive(Clone, Copy)]
pub struct Lfo {
    pub settings: LfoSettings,
    pub counter: CycleCounter,
    step_cycles: f32,
}

impl Default for Lfo {
    fn default() -> Self {
        Self::new(LfoSettings::defaults())
    }
}

/// Returns the number of the cycle and the phase in that cycle. `floor` would be a call to the library.
fn split(cycles: f64) -> (i64, f32) {
    let cycle = cycles as i64 - i64::from(cycles < cycles as i64 as f64);
    (cycle, (cycles - cycle as f64) as f32)
}

/// Returns a cycle's random value, from -1 to 1.
fn noise(seed: u64, cycle: i64) -> f32 {
    (derive_seed(seed, cycle as u64) >> 40) as f32 / (1 << 23) as f32 - 1.0
}

impl Lfo {
    pub fn new(settings: LfoSettings) -> Self {
        Self { settings, counter: CycleCounter::default(), step_cycles: MIN_STEP_CYCLES as f32 }
    }

    pub fn set_timing(&mut self, timing: &Timing, rate: f32) {
        let free = f64::from(self.settings.rate) / f64::from(rate);
        let beats = self.settings.sync.beats;
        self.counter.set_speed(beats.map_or(Speed::CyclesPerFrame(free), Speed::BeatsPerCycle), timing);
        let hz = beats.map_or(free, |beats| timing.beats_per_frame / beats) * f64::from(rate);
        self.step_cycles = (STEP_SECONDS * hz).clamp(MIN_STEP_CYCLES, MAX_STEP_CYCLES) as f32;
    }

    /// Returns the LFO's value, from -1 to 1. The sine and the triangle start at 0 and rise, the saw rises, and the
    /// square starts high.
    pub fn value(&self, cycles: f64, seed: u64, drawing: &[f32]) -> f32 {
        let cycles = cycles + f64::from(self.settings.phase);
        let (cycle, phase) = split(cycles);
        let step_at = |place: f32| smoothstep(1.0 - (place - phase) / self.step_cycles);
        match self.settings.shape {
            LfoShape::Sine => fast::sine(fast::wrap(phase)).clamp(-1.0, 1.0),
            LfoShape::Triangle => 1.0 - 4.0 * fast::wrap(phase - 0.25).abs(),
            LfoShape::Saw => 2.0 * (phase - step_at(1.0)) - 1.0,
            LfoShape::Square => 1.0 - 2.0 * (step_at(0.5) - step_at(1.0)),
            LfoShape::SteppedRandom => lerp(noise(seed, cycle), noise(seed, cycle + 1), step_at(1.0)),
            LfoShape::RandomWalk => walk(cycles, seed),
            LfoShape::Drawn => {
                let tap = |tap: usize| {
                    drawing_at(drawing, phase + self.step_cycles * tap as f32 / DRAWING_TAPS as f32)
                };
                (0..DRAWING_TAPS).map(tap).sum::<f32>() / DRAWING_TAPS as f32
            }
        }
    }
}

fn walk(cycles: f64, seed: u64) -> f32 {
    let octave = |(octave, weight): (usize, f32)| {
        let (cycle, phase) = split(cycles / f64::from(1 << octave));
        let seed = seed.rotate_left(16 * octave as u32);
        weight * lerp(noise(seed, cycle), noise(seed, cycle + 1), smoothstep(phase))
    };
    // The sine folds the walk back at either end of its range.
    fast::sine(0.25 * WALK_WEIGHTS.into_iter().enumerate().map(octave).sum::<f32>()).clamp(-1.0, 1.0)
}
