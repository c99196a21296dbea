//! The cloud's send. It has no return: it is recorded, in mono, for the cloud's `live` grains to read.

use super::effect::{SendEffect, Tail};
use crate::dsp::{LiveBuffer, Stereo};
use crate::kit::{Patch, catalog};

pub struct CloudSend {
    pub buffer: LiveBuffer,
}

impl CloudSend {
    pub fn new(rate: f32) -> Self {
        Self { buffer: LiveBuffer::new(rate) }
    }
}

impl SendEffect for CloudSend {
    fn reset(&mut self) {
        self.buffer.clear();
    }

    fn set(&mut self, patch: &Patch) {
        self.buffer.freeze(patch.get(catalog().freeze) != 0.0);
    }

    fn tail(&self) -> Tail {
        if self.buffer.is_at_rest() { Tail::None } else { Tail::Silent }
    }

    fn process(&mut self, audio: &mut Stereo, _clock: u64) -> bool {
        audio.map(|[left, right]| [0.5 * (left + right); 2]);
        self.buffer.record(Some(audio.left), audio.frames());
        false
    }

    fn skip(&mut self, frames: usize) {
        self.buffer.record(None, frames);
    }
}
