//! The cloud's send. It has no return: it is recorded for the cloud's `live` grains to read.
//!
//! Freeze is one state machine, and what is frozen is whatever the live buffer holds while it stands still.
//!
//! | From | With Freeze on | With Freeze off |
//! | --- | --- | --- |
//! | `Recording` or `Frozen`, as time passes | `Frozen` | `Recording` |
//! | `Restored`, as time passes | `Frozen` | `Recording`, from silence |
//! | Any, at a reset or with another buffer | `Restored` | `Recording`, from silence |

use std::sync::Arc;

use atomic_refcell::AtomicRefCell;

use super::effect::{SendEffect, Tail};
use crate::dsp::{Feedback, LiveBuffer, Stereo};
use crate::engine::mixer::mix::SpanBuffer;
use crate::engine::mixer::settings::MixerSettings;

/// A live buffer on its way to the audio thread, which puts the old buffer in its place. The sender keeps the `Arc`
/// until it is the last owner, and never borrows the contents.
pub type LiveBufferSwap = Arc<AtomicRefCell<LiveBuffer>>;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Recording,
    Frozen,
    /// The buffer holds a sound from before a reset or a load, which a bounce that starts unfrozen must not play.
    Restored,
}

pub struct CloudSend {
    pub buffer: LiveBuffer,
    /// The buffer that was replaced, while notes that play it fade out.
    pub replaced: Option<LiveBufferSwap>,
    /// What the parts that play the buffer have sent to it in this span, and how far back they read.
    pub feedback: Option<SpanBuffer>,
    pub reach_seconds: f32,
    state: State,
    is_freeze_on: bool,
}

impl CloudSend {
    pub fn new(buffer: LiveBuffer, settings: &MixerSettings) -> Self {
        let mut send = Self {
            buffer,
            replaced: None,
            feedback: None,
            reach_seconds: 0.0,
            state: State::Recording,
            is_freeze_on: settings.is_frozen,
        };
        send.restart();
        send
    }

    pub fn swap_buffer(&mut self, swap: LiveBufferSwap) {
        self.buffer.pause(true);
        std::mem::swap(&mut self.buffer, &mut swap.borrow_mut());
        self.replaced = Some(swap);
        self.restart();
    }

    fn restart(&mut self) {
        if self.is_freeze_on {
            self.buffer.pause(true);
            self.state = State::Restored;
        } else {
            self.buffer.clear();
            self.state = State::Recording;
        }
    }

    /// Updates the state for the next span. Auto freeze pauses the recording too, but the sound that it holds is not
    /// kept.
    pub fn prepare_span(&mut self, is_auto_frozen: bool) {
        if self.state == State::Restored && !self.is_freeze_on {
            self.buffer.clear();
        }
        self.state = if self.is_freeze_on { State::Frozen } else { State::Recording };
        self.buffer.pause(self.state == State::Frozen || is_auto_frozen);
    }
}

impl SendEffect for CloudSend {
    fn reset(&mut self) {
        self.replaced = None;
        self.restart();
    }

    fn set(&mut self, settings: &MixerSettings) {
        self.is_freeze_on = settings.is_frozen;
    }

    fn tail(&self) -> Tail {
        if self.buffer.is_at_rest() { Tail::None } else { Tail::Silent }
    }

    fn process(&mut self, audio: &mut Stereo, _clock: u64) -> bool {
        let returning = self.feedback.as_ref().map_or([&[][..]; 2], SpanBuffer::channels);
        self.buffer.record(audio, Feedback { audio: returning, reach_seconds: self.reach_seconds });
        false
    }

    fn skip(&mut self, frames: usize) {
        if self.buffer.is_at_rest() && self.feedback.is_none() {
            self.buffer.skip(frames);
        } else {
            self.process(&mut SpanBuffer::default().stereo(frames), 0);
        }
    }
}
