//! A stereo reverb.
//!
//! ```text
//! in ─ low cut ─ pre-delay ─ 4 all-passes ─┬─ 8 delays ─ damping ─ decay ─┬─ out
//!                                          └──────── Hadamard mix ────────┘
//! ```
//!
//! The loop is a feedback delay network (Jot and Chaigne, 1991) and the all-passes are
//! Schroeder's. Nothing is modulated, so a sound gets the same tail whenever it is played.
//!
//! The reverb works on blocks no longer than its shortest delay, so that most steps can process several frames at once.

use super::block::{BLOCK_FRAMES, Block};
use super::{Delay, OnePole, Ramp, SILENCE, Stereo, decay_gain, lerp};

const LINES: usize = 8;
/// The lengths of the lines are unevenly spaced, so that their echoes and resonances do not line up.
const LINE_SECONDS: [f32; LINES] = [0.0237, 0.0289, 0.0331, 0.0397, 0.0451, 0.0533, 0.0617, 0.0719];
const DIFFUSER_SECONDS: [[f32; 4]; 2] = [[0.0013, 0.0031, 0.0057, 0.0107], [0.0017, 0.0027, 0.0063, 0.0097]];
const DIFFUSION: f32 = 0.62;
/// Bass in a reverb only muddies a kit.
const LOW_CUT_HZ: f32 = 140.0;
const CHANGE_SECONDS: f32 = 0.03;

#[derive(Clone, Copy)]
pub struct ReverbSettings {
    /// A factor on every delay in the loop.
    pub size: f32,
    /// The time to fall 60 dB, below the damping frequency.
    pub decay_seconds: f32,
    pub damping_hz: f32,
    pub predelay_seconds: f32,
}

impl ReverbSettings {
    pub const MAX_SIZE: f32 = 2.0;
    pub const MAX_PREDELAY_SECONDS: f32 = 0.25;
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
    fn process(&mut self, block: &mut [f32]) {
        let mut stored = Block::default();
        let stored = &mut stored[..block.len()];
        self.delay.read_block(self.frames, stored);
        for (sample, stored) in block.iter_mut().zip(&mut *stored) {
            let delayed = std::mem::replace(stored, *sample + DIFFUSION * *stored);
            *sample = delayed - DIFFUSION * *stored;
        }
        self.delay.write_block(stored);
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
            predelay: Delay::new(frames(ReverbSettings::MAX_PREDELAY_SECONDS, rate) + BLOCK_FRAMES),
            diffusers: diffuser_seconds.map(|seconds| AllPass::new(frames(seconds, rate))),
        }
    }

    fn clear(&mut self) {
        self.low_cut.clear();
        self.predelay.clear();
        self.diffusers.iter_mut().for_each(|all_pass| all_pass.delay.clear());
    }
}

fn frames(seconds: f32, rate: f32) -> usize {
    ((seconds * rate).round() as usize).max(1)
}

/// A reverb that sleeps, at no cost, from the end of a tail until the next sound.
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
            lines: LINE_SECONDS.map(|seconds| Delay::new(frames(seconds * ReverbSettings::MAX_SIZE, rate))),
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
        let tuned = OnePole::new(settings.damping_hz, self.rate);
        self.dampers.iter_mut().for_each(|damper| damper.copy_tuning(&tuned));
    }

    pub fn is_asleep(&self) -> bool {
        self.frames_awake == 0
    }

    /// Drops the tail and goes to sleep.
    pub fn clear(&mut self) {
        if !self.is_asleep() {
            self.fall_asleep();
        }
    }

    fn fall_asleep(&mut self) {
        self.inputs.iter_mut().for_each(InputStage::clear);
        self.lines.iter_mut().for_each(Delay::clear);
        self.dampers.iter_mut().for_each(OnePole::clear);
        self.frames_awake = 0;
    }

    /// Replaces `audio` with its reverb.
    pub fn process(&mut self, audio: &mut Stereo) {
        let (mut start, end) = (0, audio.frames());
        while start < end {
            if self.is_asleep() {
                let Some(first) = audio.slice(start..end).first_sounding_frame() else { return };
                self.feedback.finish();
                self.taps = self.wanted_taps;
                self.next_taps = self.wanted_taps;
                self.crossfade = 0.0;
                start += first;
                self.frames_awake = BLOCK_FRAMES;
            }
            let mut fades = Block::default();
            let frames = self.plan_block((end - start).min(self.frames_awake), &mut fades);
            let mut block = audio.slice(start..start + frames);
            let [left, right] = self.run_network(&block, &fades[..frames]);
            let mut outputs = left.into_iter().zip(right).map(<[f32; 2]>::from);
            let mut awake = self.frames_awake;
            let whole_tail = self.next_taps.predelay + 2 * self.next_taps.lines[LINES - 1];
            block.map(|input| {
                let output = outputs.next().unwrap_or_default();
                awake = if input != [0.0; 2] || output[0].abs() + output[1].abs() > SILENCE {
                    whole_tail
                } else {
                    awake - 1
                };
                output
            });
            start += frames;
            self.frames_awake = awake;
            if self.is_asleep() {
                self.fall_asleep();
            }
        }
    }

    /// Returns how many frames can be processed at once, and writes the crossfade of each frame to `fades`. The taps do
    /// not change within those frames.
    fn plan_block(&mut self, max_frames: usize, fades: &mut Block) -> usize {
        self.advance_crossfade();
        let diffusers = self.inputs.iter().map(|stage| stage.diffusers[0].frames);
        let max_frames = diffusers
            .fold(max_frames.min(BLOCK_FRAMES), usize::min)
            .min(self.taps.lines[0])
            .min(self.next_taps.lines[0]);
        if self.crossfade == 0.0 {
            return if self.taps == self.wanted_taps { max_frames } else { 1 };
        }
        let mut frames = 1;
        fades[0] = self.crossfade;
        while frames < max_frames && self.crossfade + self.crossfade_step() < 1.0 {
            self.advance_crossfade();
            fades[frames] = self.crossfade;
            frames += 1;
        }
        frames
    }

    fn run_network(&mut self, input: &Stereo, fades: &[f32]) -> [Block; 2] {
        let frames = fades.len().min(BLOCK_FRAMES);
        let read = |delay: &Delay, tap: usize, next_tap: usize, out: &mut Block| {
            delay.read_block(tap, &mut out[..frames]);
            if fades[0] > 0.0 {
                let mut next = Block::default();
                delay.read_block(next_tap, &mut next[..frames]);
                out.iter_mut()
                    .zip(next)
                    .zip(fades)
                    .for_each(|((sample, next), &fade)| *sample = lerp(*sample, next, fade));
            }
        };
        let mut diffused = [Block::default(); 2];
        let mut cuts = self.inputs.each_ref().map(|stage| stage.low_cut);
        for (frame, (&left, &right)) in input.left.iter().zip(input.right.iter()).take(frames).enumerate() {
            diffused[0][frame] = cuts[0].high(left);
            diffused[1][frame] = cuts[1].high(right);
        }
        for ((stage, block), cut) in self.inputs.iter_mut().zip(&mut diffused).zip(cuts) {
            stage.low_cut = cut;
            stage.predelay.write_block(&block[..frames]);
            read(
                &stage.predelay,
                self.taps.predelay + frames - 1,
                self.next_taps.predelay + frames - 1,
                block,
            );
            stage.diffusers.iter_mut().for_each(|all_pass| all_pass.process(&mut block[..frames]));
        }

        let mut heard = [Block::default(); LINES];
        let mut dampers = self.dampers;
        for (line, block) in heard.iter_mut().enumerate() {
            read(&self.lines[line], self.taps.lines[line], self.next_taps.lines[line], block);
        }
        for frame in 0..frames {
            heard
                .iter_mut()
                .zip(&mut dampers)
                .for_each(|(block, damper)| block[frame] = damper.low(block[frame]));
        }
        self.dampers = dampers;
        let output = [0, 1].map(|side| {
            std::array::from_fn(|i| {
                0.35 * (heard[side][i] - heard[side + 2][i] + heard[side + 4][i] - heard[side + 6][i])
            })
        });
        self.feed_back(&mut heard, &diffused, frames);
        output
    }

    fn feed_back(&mut self, heard: &mut [Block; LINES], diffused: &[Block; 2], frames: usize) {
        if let Some(gains) = self.feedback.settled() {
            heard
                .iter_mut()
                .zip(gains)
                .for_each(|(block, gain)| block.iter_mut().for_each(|sample| *sample *= gain));
        } else {
            for frame in 0..frames {
                heard.iter_mut().zip(self.feedback.next()).for_each(|(block, gain)| block[frame] *= gain);
            }
        }
        hadamard(heard);
        for (index, (line, block)) in self.lines.iter_mut().zip(heard).enumerate() {
            block.iter_mut().zip(diffused[index % 2]).for_each(|(sample, input)| *sample += input);
            line.write_block(&block[..frames]);
        }
    }

    fn crossfade_step(&self) -> f32 {
        1.0 / (CHANGE_SECONDS * self.rate)
    }

    #[inline]
    fn advance_crossfade(&mut self) {
        if self.crossfade == 0.0 {
            if self.taps == self.wanted_taps {
                return;
            }
            self.next_taps = self.wanted_taps;
        }
        self.crossfade += self.crossfade_step();
        if self.crossfade >= 1.0 {
            self.taps = self.next_taps;
            self.crossfade = 0.0;
        }
    }
}

#[inline]
fn hadamard(lines: &mut [Block; LINES]) {
    for stride in [1, 2, 4] {
        for group in lines.chunks_exact_mut(2 * stride) {
            let (firsts, seconds) = group.split_at_mut(stride);
            for (a, b) in firsts.as_flattened_mut().iter_mut().zip(seconds.as_flattened_mut()) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
    }
}
