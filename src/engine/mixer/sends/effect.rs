//! What an effect on a send must do.

use crate::dsp::Stereo;
use crate::engine::mixer::settings::MixerSettings;
use crate::engine::modulation::cycles::Timing;

/// What an effect still holds of its input, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tail {
    None,
    /// Nothing is heard of it, but time must go on passing for it.
    Silent,
    Sounding,
}

/// All but making one runs on the audio thread.
pub trait SendEffect {
    /// Drops its tail at once, unless the user has frozen it.
    fn reset(&mut self);

    fn set(&mut self, settings: &MixerSettings);

    /// Comes after `set`, and whenever the tempo or the song's position may have changed.
    fn set_timing(&mut self, _timing: &Timing) {}

    fn tail(&self) -> Tail;

    /// Takes one span of the send, which starts at the frame `clock`. Says whether it has replaced that
    /// with a return for the main output.
    fn process(&mut self, audio: &mut Stereo, clock: u64) -> bool;

    /// In place of `process`, while nothing is sent and its tail does not sound.
    fn skip(&mut self, frames: usize);

    /// For the first hit after silence, which should not hear a glide that nothing else did.
    fn finish_glides(&mut self) {}

    /// A hit that is sent to it starts at the frame `clock`.
    fn handle_hit(&mut self, _clock: u64) {}

    /// For MIDI's "all sound off": makes its tail die away quickly, until the next hit.
    fn cut_tail(&mut self) {}
}
