//! A stereo bit and rate crusher.
//!
//! ```text
//! in ─ sample and hold ─ quantise ─ out
//! ```
//!
//! The steps of the quantiser are measured against the sound's recent peak. A quiet part is therefore crushed as
//! hard as a loud one, and its fader changes only its level.

use super::fast::larger;
use super::{Ramp, SILENCE, Stereo, decay_gain, fast, lerp, ramped};

const BITS: [f32; 2] = [12.0, 2.0];
const HOLD_HZ: [f32; 2] = [32_000.0, 800.0];
/// How long the peak takes to fall 60 dB. Most hits die away sooner, and so run out of bits as they should.
const PEAK_FALL_SECONDS: f32 = 8.0;
/// Each stage is mixed in over this much of its amount, so that leaving 0 does not click.
const MIX_IN: f32 = 0.04;

ramped! {
    struct Amounts {
        /// The quantiser's step, as a share of the peak.
        step: f32,
        quantised: f32,
        /// How many samples are taken in each frame.
        speed: f32,
        held: f32,
    }
}

#[derive(Default)]
pub struct Crusher {
    amounts: Ramp<Amounts>,
    peak_fall: f32,
    state: State,
}

#[derive(Clone, Copy, Default)]
struct State {
    peak: f32,
    /// The time to the next sample, in samples.
    wait: f32,
    previous: [f32; 2],
    held: [f32; 2],
}

impl Crusher {
    /// Ramps to both amounts, which run from 0 to 1, over `frames`.
    pub fn set(&mut self, bits_amount: f32, rate_amount: f32, frames: usize, rate: f32) {
        if self.is_off() {
            self.state = State::default();
            self.peak_fall = decay_gain(1.0 / rate, PEAK_FALL_SECONDS);
        }
        let amounts = Amounts {
            step: fast::exp2(1.0 - lerp(BITS[0], BITS[1], bits_amount)),
            quantised: (bits_amount / MIX_IN).min(1.0),
            speed: (HOLD_HZ[0] * fast::exp2(rate_amount * (HOLD_HZ[1] / HOLD_HZ[0]).log2()) / rate).min(1.0),
            held: (rate_amount / MIX_IN).min(1.0),
        };
        self.amounts.move_to(amounts, frames);
    }

    pub fn is_off(&self) -> bool {
        self.amounts.settled().is_some_and(|amounts| amounts.quantised == 0.0 && amounts.held == 0.0)
    }

    pub fn is_quiet(&self) -> bool {
        self.is_off() || self.state.held == [0.0; 2]
    }

    pub fn clear(&mut self) {
        self.state = State::default();
    }

    /// Advances the ramp in place of `process`, while the crusher is clear and has no input.
    pub fn skip(&mut self, frames: usize) {
        self.amounts.skip(frames);
    }

    pub fn process(&mut self, audio: &mut Stereo) {
        if self.is_off() {
            return;
        }
        let mut state = self.state;
        let mut ramp = self.amounts;
        let peak_fall = self.peak_fall;
        audio.map(|frame| {
            let amounts = ramp.next();
            state.peak =
                larger(state.peak * peak_fall, larger(larger(frame[0].abs(), frame[1].abs()), SILENCE));
            let held = state.hold(frame, amounts.speed);
            let step = amounts.step * state.peak;
            let per_step = 1.0 / step;
            [0, 1].map(|side| {
                let sample = lerp(frame[side], held[side], amounts.held);
                sample - amounts.quantised * step * fast::wrap(sample * per_step)
            })
        });
        self.state = state;
        self.amounts = ramp;
    }
}

impl State {
    /// Samples fall between frames, or the rate could only be a whole fraction of the host's.
    #[inline]
    fn hold(&mut self, frame: [f32; 2], speed: f32) -> [f32; 2] {
        let previous = std::mem::replace(&mut self.previous, frame);
        let earlier = self.held;
        self.wait -= speed;
        if self.wait >= 0.0 {
            return earlier;
        }
        let since = -self.wait / speed;
        self.wait += 1.0;
        self.held = [0, 1].map(|side| lerp(frame[side], previous[side], since));
        [0, 1].map(|side| lerp(earlier[side], self.held[side], since))
    }
}
