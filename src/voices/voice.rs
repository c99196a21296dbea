//! What a sound model must do.

use super::Hit;
use crate::dsp::Stereo;
use crate::params::Controls;

/// The frames between two calls of [`Voice::tick`], counted from the start of the hit. It is also
/// how long a voice should take to ramp a gain to a new value.
pub const TICK_FRAMES: usize = 32;

/// One sounding hit.
///
/// The engine calls `restart` and `set`, then `tick` and `render` in turn until `is_done`. All but
/// `new` run on the audio thread. The frames of one tick may be asked for in several pieces, and
/// must come out the same however they are cut.
pub trait Voice: Send + Sized + 'static {
    type Controls: Controls;

    /// A voice at the start of a hit, whose every random choice comes from `seed`.
    fn new(rate: f32, seed: u64) -> Self;

    /// Makes the voice as new. A voice that owns heap memory must override this to keep it.
    fn restart(&mut self, rate: f32, seed: u64) {
        *self = Self::new(rate, seed);
    }

    /// Takes new settings: at the start, and in small steps for as long as any of them glides.
    fn set(&mut self, controls: &Self::Controls, hit: &Hit);

    /// Moves whatever is too slow or too costly to move every frame.
    fn tick(&mut self) {}

    /// Overwrites `out`, which is at most [`TICK_FRAMES`] long. A full hit peaks near 1.
    fn render(&mut self, out: &mut Stereo);

    /// Whether the hit has died away.
    fn is_done(&self) -> bool;
}
