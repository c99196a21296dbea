//! A stereo reverb.
//!
//! ```text
//! in ─ low cut ─ pre-delay ─ 4 all-passes ─┬─ 8 delays ─ damping ─ decay ─┬─ out
//!                                          └──────── Hadamard mix ────────┘
//! ```
//!
//! The loop is a feedback delay network (Jot and Chaigne, 1991) and the all-passes are
//! Schroeder's. Nothing is modulated, so a sound gets the same tail whenever it is played.

use super::{Delay, OnePole, Ramp, SILENCE, decay_gain, lerp};

const LINES: usize = 8;
/// Unevenly spaced, so that their echoes and resonances do not line up.
const LINE_SECONDS: [f32; LINES] = [0.0237, 0.0289, 0.0331, 0.0397, 0.0451, 0.0533, 0.0617, 0.0719];
const DIFFUSER_SECONDS: [[f32; 4]; 2] = [[0.0013, 0.0031, 0.0057, 0.0107], [0.0017, 0.0027, 0.0063, 0.0097]];
const DIFFUSION: f32 = 0.62;
/// Bass in a reverb only muddies a kit.
const LOW_CUT_HZ: f32 = 140.0;
const CHANGE_SECONDS: f32 = 0.03;

#[derive(Clone, Copy)]
pub struct ReverbSettings {
    /// Scales every delay in the loop.
    pub size: f32,
    /// The time to fall 60 dB, below the damping frequency.
    pub decay_seconds: f32,
    pub damping_hz: f32,
    pub predelay_seconds: f32,
}

impl ReverbSettings {
    pub const LARGEST_SIZE: f32 = 2.0;
    pub const LONGEST_PREDELAY_SECONDS: f32 = 0.25;
}

/// Where the delays are read, in frames.
#[derive(Clone, Copy, Default, PartialEq)]
struct Taps {
    predelay: usize,
    lines: [usize; LINES],
}

struct AllPass {
    delay: Delay,
    frames: usize,
}

impl AllPass {
    fn new(frames: usize) -> Self {
        Self { delay: Delay::new(frames), frames }
    }

    #[inline]
    fn process(&mut self, input: f32) -> f32 {
        let delayed = self.delay.read(self.frames);
        let stored = input + DIFFUSION * delayed;
        self.delay.write(stored);
        delayed - DIFFUSION * stored
    }
}

/// What one channel passes through before the loop.
struct InputStage {
    low_cut: OnePole,
    predelay: Delay,
    diffusers: [AllPass; 4],
}

impl InputStage {
    fn new(diffuser_seconds: [f32; 4], rate: f32) -> Self {
        let low_cut = OnePole::new(LOW_CUT_HZ, rate);
        Self {
            low_cut,
            predelay: Delay::new(frames(ReverbSettings::LONGEST_PREDELAY_SECONDS, rate)),
            diffusers: diffuser_seconds.map(|seconds| AllPass::new(frames(seconds, rate))),
        }
    }

    fn clear(&mut self) {
        self.low_cut.clear();
        self.predelay.clear();
        self.diffusers.iter_mut().for_each(|all_pass| all_pass.delay.clear());
    }

    #[inline]
    fn diffuse(&mut self, input: f32) -> f32 {
        self.diffusers.iter_mut().fold(input, |signal, all_pass| all_pass.process(signal))
    }
}

fn frames(seconds: f32, rate: f32) -> usize {
    ((seconds * rate).round() as usize).max(1)
}

/// Sleeps, at no cost, from the end of a tail until the next sound.
pub struct Reverb {
    rate: f32,
    inputs: [InputStage; 2],
    lines: [Delay; LINES],
    dampers: [OnePole; LINES],
    feedback: Ramp<[f32; LINES]>,
    /// A new size or pre-delay is reached by fading from one set of taps to the next, since
    /// sliding the taps would bend the pitch.
    taps: Taps,
    next_taps: Taps,
    wanted_taps: Taps,
    crossfade: f32,
    /// How much longer the reverb must be silent before it sleeps.
    frames_awake: usize,
}

impl Reverb {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            inputs: DIFFUSER_SECONDS.map(|seconds| InputStage::new(seconds, rate)),
            lines: LINE_SECONDS
                .map(|seconds| Delay::new(frames(seconds * ReverbSettings::LARGEST_SIZE, rate))),
            dampers: Default::default(),
            feedback: Ramp::default(),
            taps: Taps::default(),
            next_taps: Taps::default(),
            wanted_taps: Taps::default(),
            crossfade: 0.0,
            frames_awake: 0,
        }
    }

    pub fn set(&mut self, settings: ReverbSettings) {
        let seconds = LINE_SECONDS.map(|seconds| seconds * settings.size);
        self.wanted_taps = Taps {
            predelay: frames(settings.predelay_seconds, self.rate),
            lines: seconds.map(|seconds| frames(seconds, self.rate)),
        };
        // The Hadamard mix has a gain of √LINES.
        let feedback =
            seconds.map(|seconds| decay_gain(seconds, settings.decay_seconds) / (LINES as f32).sqrt());
        self.feedback.move_to(feedback, frames(CHANGE_SECONDS, self.rate));
        self.dampers.iter_mut().for_each(|damper| damper.set(settings.damping_hz, self.rate));
    }

    pub fn is_asleep(&self) -> bool {
        self.frames_awake == 0
    }

    /// Drops the tail and goes to sleep.
    pub fn clear(&mut self) {
        self.inputs.iter_mut().for_each(InputStage::clear);
        self.lines.iter_mut().for_each(Delay::clear);
        self.dampers.iter_mut().for_each(OnePole::clear);
        self.frames_awake = 0;
    }

    #[inline]
    pub fn process(&mut self, input: [f32; 2]) -> [f32; 2] {
        if self.is_asleep() {
            if input == [0.0; 2] {
                return input;
            }
            self.feedback.finish();
            (self.taps, self.next_taps, self.crossfade) = (self.wanted_taps, self.wanted_taps, 0.0);
        }
        let output = self.run_network(input);
        if input != [0.0; 2] || output[0].abs() + output[1].abs() > SILENCE {
            self.frames_awake = self.next_taps.predelay + 2 * self.next_taps.lines[LINES - 1];
        } else if self.frames_awake == 1 {
            self.clear();
        } else {
            self.frames_awake -= 1;
        }
        output
    }

    #[inline]
    fn run_network(&mut self, input: [f32; 2]) -> [f32; 2] {
        self.advance_crossfade();
        let crossfade = self.crossfade;
        let read = |delay: &Delay, tap: usize, next_tap: usize| {
            let sample = delay.read(tap);
            if crossfade > 0.0 { lerp(sample, delay.read(next_tap), crossfade) } else { sample }
        };
        let diffused = [0, 1].map(|side| {
            let stage = &mut self.inputs[side];
            stage.predelay.write(stage.low_cut.high(input[side]));
            stage.diffuse(read(&stage.predelay, self.taps.predelay, self.next_taps.predelay))
        });
        let heard: [f32; LINES] = std::array::from_fn(|i| {
            self.dampers[i].low(read(&self.lines[i], self.taps.lines[i], self.next_taps.lines[i]))
        });
        let feedback = self.feedback.next();
        let mixed = hadamard(std::array::from_fn(|i| heard[i] * feedback[i]));
        for (i, line) in self.lines.iter_mut().enumerate() {
            line.write(mixed[i] + diffused[i % 2]);
        }
        [0, 1].map(|side| 0.35 * (heard[side] - heard[side + 2] + heard[side + 4] - heard[side + 6]))
    }

    #[inline]
    fn advance_crossfade(&mut self) {
        if self.crossfade == 0.0 {
            if self.taps == self.wanted_taps {
                return;
            }
            self.next_taps = self.wanted_taps;
        }
        self.crossfade += 1.0 / (CHANGE_SECONDS * self.rate);
        if self.crossfade >= 1.0 {
            (self.taps, self.crossfade) = (self.next_taps, 0.0);
        }
    }
}

#[inline]
fn hadamard(mut x: [f32; LINES]) -> [f32; LINES] {
    for stride in [1, 2, 4] {
        x = std::array::from_fn(
            |i| if i & stride == 0 { x[i] + x[i ^ stride] } else { x[i ^ stride] - x[i] },
        );
    }
    x
}
