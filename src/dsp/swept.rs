//! A wavetable oscillator for pitches that never stop moving.

use super::{Phase, Wavetable, lerp};

/// The top harmonics fade in over this much of their frequency, below the top of hearing.
const FADE_SHARE: f32 = 0.06;

/// Its pitch and gains move in straight lines between the points that it is steered to, and
/// harmonics fade rather than drop as they leave the audible range.
#[derive(Default)]
pub struct SweptOscillator {
    phase: u32,
    step: i32,
    step_change: i32,
    /// The cycle in use, which is blended with the one before it.
    cycle: usize,
    /// Left, right, and the share of the cycle in use.
    gains: [f32; 3],
    gain_changes: [f32; 3],
}

impl SweptOscillator {
    pub fn new(start_cycles: f32) -> Self {
        Self { phase: Phase::from_cycles(start_cycles).bits(), ..Self::default() }
    }

    /// Sets a course that arrives in `frames`, by when it must be steered again. `step` and `top`
    /// are frequencies in cycles a frame.
    #[inline(always)]
    pub fn steer(&mut self, wave: &Wavetable, step: f32, top: f32, [left, right]: [f32; 2], frames: usize) {
        let per_frame = 1.0 / frames as f32;
        let wanted = Phase::from_cycles(step.min(0.499)).bits() as i32;
        if self.step == 0 {
            self.step = wanted;
        }
        self.step_change = ((wanted - self.step) as f32 * per_frame) as i32;

        let fitting = top / step;
        let cycle = wave.fullest(fitting);
        let share =
            ((fitting / wave.cycles[cycle].harmonics.max(1) as f32 - 1.0) / FADE_SHARE).clamp(0.0, 1.0);
        if cycle != self.cycle {
            self.gains[2] = f32::from(cycle < self.cycle);
            self.cycle = cycle;
        }
        // Close enough counts as there, which stops the gains creeping into denormal numbers.
        for ((gain, change), target) in
            self.gains.iter_mut().zip(&mut self.gain_changes).zip([left, right, share])
        {
            if (target - *gain).abs() < 1e-6 * target.abs().max(1e-3) {
                *gain = target;
            }
            *change = (target - *gain) * per_frame;
        }
    }

    /// Moves along its course.
    #[inline(always)]
    pub fn skip(&mut self, frames: usize) {
        self.phase = self.phase_after(frames as i32);
        self.step = self.step.wrapping_add(self.step_change.wrapping_mul(frames as i32));
        self.gains = std::array::from_fn(|i| self.gains[i] + frames as f32 * self.gain_changes[i]);
    }

    #[inline(always)]
    fn phase_after(&self, frames: i32) -> u32 {
        self.phase
            .wrapping_add_signed(self.step.wrapping_mul(frames))
            .wrapping_add_signed(self.step_change.wrapping_mul(frames * (frames + 1) / 2))
    }

    /// Adds the next frames of its course to `sums`, without moving along it.
    #[inline(always)]
    pub fn add_to<const N: usize>(&self, wave: &Wavetable, sums: &mut [[f32; N]; 2]) {
        let mut phases = [0; N];
        for (frame, phase) in phases.iter_mut().enumerate() {
            *phase = self.phase_after(frame as i32 + 1);
        }
        let mut samples = wave.cycles[self.cycle].at_each(&phases);
        if self.gains[2] != 1.0 || self.gain_changes[2] != 0.0 {
            let thinner = wave.cycles[self.cycle.saturating_sub(1)].at_each(&phases);
            for (frame, (sample, thinner)) in samples.iter_mut().zip(thinner).enumerate() {
                *sample = lerp(thinner, *sample, self.gains[2] + (frame + 1) as f32 * self.gain_changes[2]);
            }
        }
        for (side, sums) in sums.iter_mut().enumerate() {
            for (frame, (sum, sample)) in sums.iter_mut().zip(samples).enumerate() {
                *sum += sample * (self.gains[side] + (frame + 1) as f32 * self.gain_changes[side]);
            }
        }
    }
}
