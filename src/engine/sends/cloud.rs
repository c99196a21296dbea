//! The cloud's send. It has no return: it is recorded for the cloud's `live` grains to read.

use std::sync::Arc;

use super::effect::{SendEffect, Tail};
use super::frozen_copy::FrozenCopy;
use crate::dsp::{Feedback, LiveBuffer, Sample, Stereo};
use crate::engine::mix::SpanBuffer;
use crate::kit::{Assets, Patch, catalog};

pub struct CloudSend {
    rate: f32,
    pub buffer: LiveBuffer,
    /// What the parts that play the buffer have sent to it in this span, and how far back they read.
    pub feedback: Option<SpanBuffer>,
    pub reach_seconds: f32,
    copy: Arc<FrozenCopy>,
    /// By the control. What it holds is then saved, and outlasts a reset.
    is_frozen: bool,
    /// By auto freeze.
    is_paused: bool,
    /// Whether the assets have a frozen sound that is waiting for the freeze that was saved with it.
    is_restore_due: bool,
    /// Whether what is frozen has been kept over a reset or a load, and no time has passed since.
    is_carried_over: bool,
}

fn frozen_sample(assets: &Assets) -> Option<&Arc<Sample>> {
    let slot = catalog().frozen_slot;
    assets.parts[slot.part].samples.get(slot.index)?.as_ref()
}

impl CloudSend {
    pub fn new(rate: f32, patch: &Patch, assets: &Assets) -> Self {
        let (mut buffer, is_frozen) = (LiveBuffer::new(rate), patch.get(catalog().freeze) != 0.0);
        buffer.freeze(is_frozen);
        let copy = Arc::new(FrozenCopy::new(rate, (LiveBuffer::READ_SECONDS * rate) as usize));
        let mut send = Self {
            rate,
            is_frozen,
            is_paused: false,
            is_restore_due: is_frozen,
            buffer,
            feedback: None,
            reach_seconds: 0.0,
            copy,
            is_carried_over: true,
        };
        send.restore_if_due(assets);
        send
    }

    pub fn frozen_copy(&self) -> Arc<FrozenCopy> {
        Arc::clone(&self.copy)
    }

    pub fn pause(&mut self, is_paused: bool) {
        self.is_paused = is_paused;
        self.buffer.freeze(self.is_frozen || is_paused);
    }

    pub fn follow_assets(&mut self, before: &Assets, now: &Assets) {
        self.is_restore_due = frozen_sample(now).is_some_and(|now| {
            self.is_restore_due || frozen_sample(before).is_none_or(|before| !Arc::ptr_eq(before, now))
        });
    }

    /// A state's samples and its values reach the engine apart, so this waits until the cloud is frozen.
    pub fn restore_if_due(&mut self, assets: &Assets) {
        if self.is_frozen
            && std::mem::take(&mut self.is_restore_due)
            && let Some(sample) = frozen_sample(assets)
        {
            let step = sample.rate() / f64::from(self.rate);
            let frames = ((sample.frames() as f64 / step) as usize).min(self.copy.capacity());
            let mut position = sample.frames() as f64 - (frames + 1) as f64 * step;
            self.buffer.restore(frames, || {
                position += step;
                sample.at(position, step)
            });
        }
    }
}

impl SendEffect for CloudSend {
    fn reset(&mut self) {
        self.is_carried_over = true;
        self.pause(false);
        if !self.is_frozen {
            self.buffer.clear();
        }
    }

    fn set(&mut self, patch: &Patch) {
        let (was_frozen, is_frozen) = (self.is_frozen, patch.get(catalog().freeze) != 0.0);
        self.is_frozen = is_frozen;
        self.pause(self.is_paused);
        if is_frozen && !was_frozen && !self.is_restore_due {
            self.copy.write(self.buffer.newest(self.copy.capacity()));
        } else if was_frozen && !is_frozen && self.is_carried_over {
            // A bounce that starts unfrozen must not hear what was frozen before it.
            self.buffer.clear();
        }
    }

    fn tail(&self) -> Tail {
        if self.buffer.is_at_rest() { Tail::None } else { Tail::Silent }
    }

    fn process(&mut self, audio: &mut Stereo, _clock: u64) -> bool {
        self.is_carried_over = false;
        let returning = self.feedback.as_ref().map_or([&[][..]; 2], SpanBuffer::channels);
        self.buffer.record(audio, Feedback { audio: returning, reach_seconds: self.reach_seconds });
        false
    }

    fn skip(&mut self, frames: usize) {
        self.is_carried_over = false;
        if self.buffer.is_at_rest() && self.feedback.is_none() {
            self.buffer.skip(frames);
        } else {
            self.process(&mut SpanBuffer::default().stereo(frames), 0);
        }
    }
}
