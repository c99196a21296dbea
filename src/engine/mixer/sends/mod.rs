//! The send effects, as a list. Each effect receives a share of every bus, and has a tail of its own.

mod cloud;
mod delay;
mod effect;
mod reverb;

pub use cloud::LiveBufferSwap;
pub use effect::{SendEffect, Tail};
pub use reverb::ReverbSendSettings;

use super::mix::{FEEDBACK_SEND, Mix};
use super::settings::MixerSettings;
use crate::dsp::LiveBuffer;
use crate::engine::modulation::cycles::Timing;
use crate::kit::SEND_COUNT;
use cloud::CloudSend;
use delay::DelaySend;
use reverb::ReverbSend;

pub struct Sends {
    reverb: ReverbSend,
    gated: ReverbSend,
    delay: DelaySend,
    pub cloud: CloudSend,
}

impl Sends {
    /// Makes the effects, which must be [`set`](Self::set) before they are used.
    pub fn new(rate: f32, settings: &MixerSettings, live_buffer: LiveBuffer) -> Self {
        Self {
            reverb: ReverbSend::new(rate, settings, ReverbSendSettings::of_reverb),
            gated: ReverbSend::new(rate, settings, ReverbSendSettings::of_gated),
            delay: DelaySend::new(rate, settings),
            cloud: CloudSend::new(live_buffer, settings),
        }
    }

    /// Returns the effects in the order of [`SendLevels`](crate::kit::SendLevels).
    pub fn list(&mut self) -> [&mut dyn SendEffect; SEND_COUNT] {
        [&mut self.reverb, &mut self.gated, &mut self.delay, &mut self.cloud]
    }

    /// Returns the greatest tail that any effect has.
    pub fn tail(&self) -> Tail {
        let tails: [Tail; SEND_COUNT] =
            [self.reverb.tail(), self.gated.tail(), self.delay.tail(), self.cloud.tail()];
        tails.into_iter().fold(Tail::None, Tail::max)
    }

    pub fn set(&mut self, settings: &MixerSettings, timing: &Timing) {
        self.list().into_iter().for_each(|effect| effect.set(settings));
        self.set_timing(timing);
    }

    pub fn set_timing(&mut self, timing: &Timing) {
        self.list().into_iter().for_each(|effect| effect.set_timing(timing));
    }

    pub fn process(&mut self, mix: &mut Mix, clock: u64) {
        self.cloud.feedback = mix.take_send_input(FEEDBACK_SEND);
        for (send, effect) in self.list().into_iter().enumerate() {
            if !mix.has_send_input(send) && effect.tail() != Tail::Sounding {
                effect.skip(mix.frames());
            } else if effect.process(&mut mix.send_input(send), clock) {
                mix.return_send(send);
            }
        }
    }
}
