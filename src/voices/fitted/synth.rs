//! The modes and the noise of a fitted drum, stepped together and mixed.

use super::drum::FittedDrum;
use super::noise::Noise;
use super::shaping::{Shaping, Strike};
use super::tone::{Detuning, Tone};
use crate::dsp::{BLOCK_FRAMES, Delay, InlineSamples, MidSide, Ramp, Stereo, ramped};

/// The pitch and the envelopes move in short steps for a while after each strike, and then once a block.
const SHORT_STEP_FRAMES: usize = 8;
const SHORT_STEPS_SECONDS: f32 = 0.03;
/// The modes' side is the difference of two echoes, which pans them by frequency and leaves their sum alone.
const ECHO_SECONDS: [f32; 2] = [0.001_1, 0.004_3];
/// The line holds the longer echo at rates up to 476 kHz. At higher rates the echoes come sooner.
const ECHO_LINE_FRAMES: usize = 2_048;

ramped! {
    struct Gains {
        tone: MidSide,
        noise: MidSide,
    }
}

pub struct Synth {
    rate: f32,
    tone: Tone,
    noise: Noise,
    shaping: Shaping,
    echoes: Delay<InlineSamples<ECHO_LINE_FRAMES>>,
    gains: Ramp<Gains>,
    /// Whether the width has ever been above zero. Until then the noise needs no side.
    has_side: bool,
    frames_since_strike: usize,
    frames_left_in_step: usize,
    /// The frames left until the echoes of the modes have passed.
    echo_frames_left: usize,
}

impl Synth {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            tone: Tone::new(rate),
            noise: Noise::new(rate),
            shaping: Shaping::default(),
            echoes: Delay::inline(),
            gains: Ramp::default(),
            has_side: false,
            frames_since_strike: 0,
            frames_left_in_step: 0,
            echo_frames_left: 0,
        }
    }

    pub fn clear(&mut self) {
        self.tone.clear();
        self.echoes.clear();
        self.noise = Noise::new(self.rate);
        self.gains = Ramp::default();
        self.has_side = false;
    }

    /// Whether a new strike can start. A strike has to wait for the envelope of the previous strike.
    pub fn can_strike(&self) -> bool {
        self.tone.can_strike()
    }

    pub fn is_done(&self) -> bool {
        self.tone.is_done() && self.noise.is_done() && self.echo_frames_left == 0
    }

    pub fn shape(&mut self, shaping: Shaping) {
        let Shaping { width, tone_gain, noise_gain, .. } = shaping;
        self.gains
            .move_to(Gains { tone: width.scaled(tone_gain), noise: width.scaled(noise_gain) }, BLOCK_FRAMES);
        self.has_side |= width.side != 0.0;
        self.tone.mark_untuned();
        self.noise.mark_untuned();
        self.shaping = shaping;
        self.frames_left_in_step = 0;
    }

    pub fn strike(&mut self, strike: Strike, detuning: Detuning, drum: &FittedDrum) {
        self.tone.strike(strike, detuning, drum, &self.shaping);
        self.noise.strike(strike, drum, &self.shaping);
        self.frames_since_strike = 0;
        self.frames_left_in_step = 0;
    }

    /// Overwrites `out`.
    pub fn render(&mut self, drum: &FittedDrum, out: &mut Stereo) {
        let mut start = 0;
        while start < out.frames() {
            if self.frames_left_in_step == 0 {
                let is_early = (self.frames_since_strike as f32) < SHORT_STEPS_SECONDS * self.rate;
                let max_frames = if is_early { SHORT_STEP_FRAMES } else { BLOCK_FRAMES };
                self.frames_left_in_step = self.tone.begin_step(max_frames, drum, &self.shaping);
                self.noise.begin_step(self.frames_left_in_step, drum, &self.shaping);
            }
            let frames = self.frames_left_in_step.min(out.frames() - start);
            self.render_within_step(drum, &mut out.slice(start..start + frames));
            start += frames;
            self.frames_left_in_step -= frames;
            self.frames_since_strike = self.frames_since_strike.saturating_add(frames);
        }
    }

    fn render_within_step(&mut self, drum: &FittedDrum, out: &mut Stereo) {
        let [mut tone, mut mid, mut side] = [[0.0; BLOCK_FRAMES]; 3];
        let frames = out.frames();
        self.tone.render(drum, &self.shaping, &mut tone[..frames]);
        self.noise.render(&mut mid[..frames], self.has_side.then_some(&mut side[..frames]));
        let [early, late] = ECHO_SECONDS.map(|seconds| ((seconds * self.rate) as usize).max(1));
        self.echo_frames_left =
            if self.tone.is_done() { self.echo_frames_left.saturating_sub(frames) } else { late };
        for (frame, (left, right)) in out.left.iter_mut().zip(out.right.iter_mut()).enumerate() {
            let echoes = std::f32::consts::FRAC_1_SQRT_2 * (self.echoes.read(early) - self.echoes.read(late));
            self.echoes.write(tone[frame]);
            let gains = self.gains.next();
            let tone = gains.tone.mix([tone[frame], echoes]);
            let noise = gains.noise.mix([mid[frame], side[frame]]);
            *left = tone[0] + noise[0];
            *right = tone[1] + noise[1];
        }
    }
}
