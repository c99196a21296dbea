//! The modes and the noise of a fitted drum, stepped together and mixed.

use super::blend::{Blend, Drums};
use super::ends::PerEnd;
use super::noise::Noise;
use super::shaping::{Shaping, Strike};
use super::tone::Tone;
use super::tuning::Detuning;
use crate::dsp::{BLOCK_FRAMES, Delay, InlineSamples, MidSide, Ramp, Stereo, ramped};

/// The pitch and the envelopes move in short steps for a while after each strike, and then once a block.
pub const SHORT_STEP_FRAMES: usize = 8;
const SHORT_STEPS_SECONDS: f32 = 0.03;
/// The modes' side is the difference of two echoes, which pans them by frequency and leaves their sum alone.
const ECHO_SECONDS: [f32; 2] = [0.001_1, 0.004_3];
/// The line holds the longer echo at rates up to 476 kHz. At higher rates the echoes come sooner.
const ECHO_LINE_FRAMES: usize = 2_048;
/// A morph takes at least this long from end to end, since its modes' levels move in steps.
const MORPH_SECONDS: f32 = 0.08;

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
    shapings: PerEnd<Shaping>,
    /// How far the morph has gone, and where it is going.
    share: f32,
    wanted_share: f32,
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
            shapings: Default::default(),
            share: 0.0,
            wanted_share: 0.0,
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

    /// `share` is how far a morph should go.
    pub fn shape(&mut self, shapings: PerEnd<Shaping>, share: f32, drums: Drums) {
        self.shapings = shapings;
        self.wanted_share = share;
        if self.is_done() {
            self.share = share;
        }
        self.has_side |= shapings[0].width.side != 0.0;
        self.apply_shaping(drums);
        self.frames_left_in_step = 0;
    }

    fn apply_shaping(&mut self, drums: Drums) {
        let blend = Blend::new(drums, &self.shapings, self.share);
        let gains = blend.pairing.map_or([1.0; 2], |pairing| pairing.gains_at(blend.share));
        let [tone, noise] = [0, 1].map(|half| {
            blend.knobs().width.scaled(gains[half] * blend.mix(|_, end| end.shaping.make_up.gains[half]))
        });
        let tone = MidSide { side: tone.side * blend.mix(|_, end| end.shaping.modes_side), ..tone };
        self.gains.move_to(Gains { tone, noise }, BLOCK_FRAMES);
        self.tone.mark_untuned();
        self.noise.mark_untuned();
    }

    /// Whether a morph is near enough to a share for a new hit to start there.
    pub fn is_near(&self, share: f32) -> bool {
        (share - self.share).abs() < 0.02
    }

    pub fn strike(&mut self, strikes: PerEnd<Strike>, seed: u64, detuning: Detuning, drums: Drums) {
        let blend = Blend::new(drums, &self.shapings, self.share);
        self.tone.strike(strikes, detuning, &blend);
        self.noise.strike(strikes, seed, &blend);
        self.frames_since_strike = 0;
        self.frames_left_in_step = 0;
    }

    fn begin_step(&mut self, drums: Drums) {
        let is_early = (self.frames_since_strike as f32) < SHORT_STEPS_SECONDS * self.rate;
        let max_frames = if is_early { SHORT_STEP_FRAMES } else { BLOCK_FRAMES };
        if self.share != self.wanted_share {
            let reach = max_frames as f32 / (MORPH_SECONDS * self.rate);
            self.share = self.wanted_share.clamp(self.share - reach, self.share + reach);
            self.apply_shaping(drums);
        }
        let blend = Blend::new(drums, &self.shapings, self.share);
        let (frames, is_struck) = self.tone.begin_step(max_frames, &blend);
        if is_struck && !is_early {
            self.frames_since_strike = 0;
        }
        self.frames_left_in_step = frames;
        self.noise.begin_step(frames, &blend);
    }

    /// Overwrites `out`.
    pub fn render(&mut self, drums: Drums, out: &mut Stereo) {
        let mut start = 0;
        while start < out.frames() {
            if self.frames_left_in_step == 0 {
                self.begin_step(drums);
            }
            let frames = self.frames_left_in_step.min(out.frames() - start);
            self.render_within_step(drums, &mut out.slice(start..start + frames));
            start += frames;
            self.frames_left_in_step -= frames;
            self.frames_since_strike = self.frames_since_strike.saturating_add(frames);
        }
    }

    fn render_within_step(&mut self, drums: Drums, out: &mut Stereo) {
        let [mut tone, mut mid, mut side] = [[0.0; BLOCK_FRAMES]; 3];
        let frames = out.frames();
        self.tone.render(&Blend::new(drums, &self.shapings, self.share), &mut tone[..frames]);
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
