//! A wavetable oscillator for pitches that never stop moving.

use super::{Phase, Stereo, Wavetable, lerp};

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
    #[inline]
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

    #[inline]
    pub fn add_to(&mut self, wave: &Wavetable, out: &mut Stereo) {
        let (full, thinner) = (&wave.cycles[self.cycle], &wave.cycles[self.cycle.saturating_sub(1)]);
        if self.gains[2] == 1.0 && self.gain_changes[2] == 0.0 {
            self.run(out, |phase, _| full.at(phase));
        } else {
            self.run(out, |phase, share| {
                if share == 1.0 { full.at(phase) } else { lerp(thinner.at(phase), full.at(phase), share) }
            });
        }
    }

    #[inline(always)]
    fn run(&mut self, out: &mut Stereo, read: impl Fn(Phase, f32) -> f32) {
        let Self { mut phase, mut step, step_change, mut gains, gain_changes, .. } = *self;
        out.map(|[left, right]| {
            step = step.wrapping_add(step_change);
            phase = phase.wrapping_add_signed(step);
            gains = std::array::from_fn(|i| gains[i] + gain_changes[i]);
            let sample = read(Phase::from_bits(phase), gains[2]);
            [left + sample * gains[0], right + sample * gains[1]]
        });
        (self.phase, self.step, self.gains) = (phase, step, gains);
    }
}
