//! What an effect on a send must do.

use crate::dsp::Stereo;
use crate::engine::mixer::settings::MixerSettings;
use crate::engine::modulation::cycles::Timing;

/// What an effect still holds of its input, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tail {
    None,
    /// The effect makes no sound, but its time must go on passing.
    Silent,
    Sounding,
}

/// An effect on a send. Every method runs on the audio thread, and only construction does not.
pub trait SendEffect {
    /// Drops the effect's tail at once, unless the user has frozen it.
    fn reset(&mut self);

    fn set(&mut self, settings: &MixerSettings);

    /// Sets the tempo and the song's position. The engine gives them after each `set`, and whenever they may change.
    fn set_timing(&mut self, _timing: &Timing) {}

    fn tail(&self) -> Tail;

    /// Processes one span of the send, which starts at the frame `clock`. Returns whether `audio` now holds a return
    /// for the main output.
    fn process(&mut self, audio: &mut Stereo, clock: u64) -> bool;

    /// Advances the effect in place of `process`, while nothing is sent and its tail does not sound.
    fn skip(&mut self, frames: usize);

    /// Ends the glides at once, so that the first hit after silence does not hear a glide that nothing else did.
    fn finish_glides(&mut self) {}

    /// Handles a hit that is sent to the effect and starts at the frame `clock`.
    fn handle_hit(&mut self, _clock: u64) {}

    /// Makes the effect's tail die away quickly until the next hit, for MIDI's "all sound off".
    fn cut_tail(&mut self) {}
}
