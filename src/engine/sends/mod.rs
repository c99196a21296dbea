//! The send effects, as a list. Each takes a share of every bus, and has a tail of its own.

mod cloud;
mod effect;
mod frozen_copy;
mod reverb;

pub use effect::{SendEffect, Tail};
pub use frozen_copy::FrozenCopy;

use super::mix::Mix;
use crate::dsp::LiveBuffer;
use crate::kit::{Assets, Patch, SEND_COUNT};
use cloud::CloudSend;
use reverb::ReverbSend;

pub struct Sends {
    reverb: ReverbSend,
    pub cloud: CloudSend,
}

impl Sends {
    pub fn new(rate: f32, patch: &Patch, assets: &Assets) -> Self {
        let mut sends =
            Self { reverb: ReverbSend::new(rate, patch), cloud: CloudSend::new(rate, patch, assets) };
        sends.set(patch);
        sends
    }

    /// In the order of [`SendLevels`](crate::kit::SendLevels).
    pub fn list(&mut self) -> [&mut dyn SendEffect; SEND_COUNT] {
        [&mut self.reverb, &mut self.cloud]
    }

    /// The most that any of them holds.
    pub fn tail(&self) -> Tail {
        let tails: [Tail; SEND_COUNT] = [self.reverb.tail(), self.cloud.tail()];
        tails.into_iter().fold(Tail::None, Tail::max)
    }

    pub fn live_buffer(&self) -> &LiveBuffer {
        &self.cloud.buffer
    }

    pub fn set(&mut self, patch: &Patch) {
        self.list().into_iter().for_each(|effect| effect.set(patch));
    }

    pub fn process(&mut self, mix: &mut Mix, clock: u64) {
        for (send, effect) in self.list().into_iter().enumerate() {
            if !mix.has_send_input(send) && effect.tail() != Tail::Sounding {
                effect.skip(mix.frames());
            } else if effect.process(&mut mix.send_input(send), clock) {
                mix.return_send(send);
            }
        }
    }
}
