//! What a sound model must do.

use super::{Handle, Hit, KeyPitches, PlotItem, PlotKind, VoiceAssets, VoiceInputs};
use crate::dsp::Stereo;
use crate::params::{Controls, UnusedControls};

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

    /// Whether later hits can [`join`](Self::join) this voice. It then applies each hit's gain
    /// itself, and its pitch does not vary from hit to hit.
    const SHARED: bool = false;

    /// Whether it plays one of its part's tables, which the engine picks for each hit.
    const PLAYS_TABLES: bool = false;

    const PLOT: PlotKind = PlotKind::Waveform;

    /// Those that do nothing with these settings.
    fn unused(_controls: &Self::Controls) -> UnusedControls {
        UnusedControls::default()
    }

    /// Returns whether a voice with these settings plays the live buffer.
    fn plays_live_buffer(_controls: &Self::Controls) -> bool {
        false
    }

    /// What can be dragged in its picture.
    fn handles(_controls: &Self::Controls, _assets: &VoiceAssets) -> Vec<Handle> {
        Vec::new()
    }

    /// A voice at the start of a hit, whose every random choice comes from `seed`.
    fn new(rate: f32, seed: u64) -> Self;

    /// Makes the voice as new. A voice that owns heap memory must override this to keep it.
    fn restart(&mut self, rate: f32, seed: u64) {
        *self = Self::new(rate, seed);
    }

    /// Comes before the first `set`. Only a voice that works out pitches from keys needs it.
    fn tune(&mut self, _pitches: &KeyPitches) {}

    /// Comes before the first `set`, and again whenever a drawing may have changed. Only a voice that reads one
    /// outside `render` needs it.
    fn follow_drawings(&mut self, _assets: &VoiceAssets) {}

    /// Takes new settings: at the start, and in small steps for as long as any of them moves.
    fn set(&mut self, controls: &Self::Controls, hit: &Hit);

    /// Offers a shared voice another hit. If it declines, the hit gets a voice of its own.
    fn join(&mut self, _controls: &Self::Controls, _hit: &Hit, _seed: u64) -> bool {
        false
    }

    /// The key is up. One-shots ignore it.
    fn release(&mut self) {}

    /// For a sound that would go on for as long as it is held: how long it takes to show itself.
    fn natural_seconds(&self) -> Option<f32> {
        None
    }

    /// Moves whatever is too slow or too costly to move every frame.
    fn tick(&mut self) {}

    /// Overwrites `out`, which is at most [`TICK_FRAMES`] long. A full hit peaks near 1.
    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo);

    /// For a texture, whose notes share a budget: the work that it would do in a second if it had no
    /// [limit](VoiceInputs::work_limit). The unit is about a cycle of the processor. It is `None` until the voice knows.
    fn wanted_work(&self) -> Option<f32> {
        None
    }

    /// For a voice that plays the live buffer: how long ago the oldest sound that it plays was recorded.
    fn live_reach_seconds(&self, _assets: &VoiceAssets) -> Option<f32> {
        None
    }

    /// Whether the hit has died away.
    fn is_done(&self) -> bool;

    /// Gives the items that its [`PLOT`](Self::PLOT) is drawn from.
    fn plot(&self, _assets: &VoiceAssets, _item: &mut dyn FnMut(PlotItem)) {}
}

// Grains are rendered a tick ahead.
const _: () = assert!(TICK_FRAMES == crate::dsp::BLOCK_FRAMES);
