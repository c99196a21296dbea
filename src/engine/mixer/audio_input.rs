//! The input of Squall FX.
//!
//! ```text
//! input ─┬─ level ─────────────────── main output, after the master section
//!        ├─ send ─ the cloud's live buffer
//!        └─ the noise of `spring` and `ring`
//! ```

use super::mix::{Mix, SpanBuffer};
use crate::dsp::{Ramp, Stereo};
use crate::engine::modulation::glide::GLIDE_SECONDS;
use crate::kit::{CLOUD_SEND, InputSettings};
use crate::params::Control;

/// A sample beyond this level (+60 dB) is not sound, and could overflow in a later stage.
const MAX_LEVEL: f32 = 1_000.0;

/// Auto freeze is decided on every multiple of this many frames, wherever blocks are cut.
const GATE_FRAMES: u64 = 64;
/// The gate's hold time, which is longer than the half cycle of a bass note.
const GATE_HOLD_SECONDS: f32 = 0.025;

#[derive(Default)]
pub struct AudioInput {
    /// The threshold of auto freeze, or 0 if auto freeze is off.
    threshold: f32,
    /// The last frame that was above the threshold.
    loud_at: Option<u64>,
    is_paused: bool,
    level: Ramp<f32>,
    cloud_send: Ramp<f32>,
}

impl AudioInput {
    pub fn set(&mut self, c: &InputSettings, rate: f32) {
        let frames = (GLIDE_SECONDS * rate) as usize;
        self.level.move_to(Control::gain(c.level), frames);
        self.cloud_send.move_to(c.cloud_send, frames);
        self.threshold = Control::gain(c.auto_freeze);
    }

    pub fn finish_glides(&mut self) {
        self.level.finish();
        self.cloud_send.finish();
    }

    /// Returns whether the cloud's recording pauses in the span that starts at `clock`, and for how many frames the
    /// answer holds.
    pub fn auto_freeze(&mut self, clock: u64, rate: f32) -> (bool, usize) {
        if self.threshold == 0.0 {
            self.is_paused = false;
            return (false, usize::MAX);
        }
        if clock.is_multiple_of(GATE_FRAMES) {
            self.is_paused =
                self.loud_at.is_none_or(|loud_at| (clock - loud_at) as f32 > GATE_HOLD_SECONDS * rate);
        }
        (self.is_paused, (GATE_FRAMES - clock % GATE_FRAMES) as usize)
    }

    /// Moves a span of the input out of the pair that will hold the output. Returns `None` if the span is silent.
    pub fn take(pair: &mut Stereo) -> Option<SpanBuffer> {
        let mut buffer = SpanBuffer::default();
        let mut input = buffer.stereo(pair.frames());
        input.add(pair);
        pair.clear();
        if !input.is_within(MAX_LEVEL) {
            input.map(|frame| frame.map(|sample| if sample.abs() < MAX_LEVEL { sample } else { 0.0 }));
        }
        (!input.is_zero()).then_some(buffer)
    }

    /// Advances the ramps over a span without input, in place of `send` and `pass`.
    pub fn skip(&mut self, frames: usize) {
        self.level.skip(frames);
        self.cloud_send.skip(frames);
    }

    /// Sends `input`, which starts at the frame `clock`, to the cloud, and records its last loud frame.
    pub fn send(&mut self, input: &Stereo, clock: u64, mix: &mut Mix) {
        if self.threshold > 0.0 && !input.is_within(self.threshold) {
            self.loud_at =
                Some(clock + (input.frames() - 1 - input.quiet_frames_after(0, self.threshold)) as u64);
        }
        if self.cloud_send.settled() != Some(0.0) {
            mix.send_input(CLOUD_SEND).add_ramped(input, &mut self.cloud_send, |gain| [gain; 2]);
        }
    }

    pub fn pass(&mut self, input: &mut Stereo, mix: &mut Mix) {
        if self.level.settled() != Some(1.0) {
            input.map(|frame| {
                let gain = self.level.next();
                frame.map(|sample| gain * sample)
            });
        }
        mix.add_input(input);
    }
}
