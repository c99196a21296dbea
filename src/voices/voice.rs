//! What a sound model must do.

use super::{Handle, Hit, KeyPitches, PlotItem, PlotKind, VoiceAssets, VoiceInputs};
use crate::dsp::{GrainPlayer, Stereo};
use crate::params::{Controls, Field, UnusedControls};

/// The frames between two calls of [`Voice::tick`], counted from the start of the hit. A voice should also
/// take this long to ramp a gain to a new value.
pub const TICK_FRAMES: usize = 32;

/// One sounding hit.
///
/// The engine calls `restart`, `tune`, `read_drawings` and `set`, then `tick` and `render` in turn until `is_done`. All
/// of them run on the audio thread. The frames of one tick may be asked for in several pieces, and must come out the
/// same however they are cut.
pub trait Voice: Send + Sync + Sized + 'static {
    type Controls: Controls;

    /// Whether later hits can [`join`](Self::join) this voice. The voice then applies each hit's gain
    /// itself, and its pitch does not vary from hit to hit.
    const SHARED: bool = false;

    /// Whether the voice plays one of its part's tables, which the engine picks for each hit.
    const PLAYS_TABLES: bool = false;

    /// Whether the voice has [`grains`](Self::grains).
    const PLAYS_GRAINS: bool = false;

    /// Whether [`new`](Self::new) allocates. If so it never runs on the audio thread, and [`restart`](Self::restart)
    /// must keep the memory.
    const ALLOCATES: bool = false;

    const PLOT: PlotKind = PlotKind::Waveform;

    /// Returns the controls that do nothing with these settings.
    fn unused(_controls: &Self::Controls) -> UnusedControls {
        UnusedControls::default()
    }

    /// Returns the controls that transpose a sample with these settings, the chief one first.
    fn sample_pitches(_controls: &Self::Controls) -> &'static [Field<Self::Controls>] {
        &[]
    }

    /// Returns whether a voice with these settings plays the live buffer.
    fn plays_live_buffer(_controls: &Self::Controls) -> bool {
        false
    }

    /// Returns the points that can be dragged in the model's picture.
    fn handles(_controls: &Self::Controls, _assets: &VoiceAssets) -> Vec<Handle> {
        Vec::new()
    }

    /// Makes a voice at the start of a hit, whose every random choice comes from `seed`.
    fn new(rate: f32, seed: u64) -> Self;

    /// Makes the voice as new.
    fn restart(&mut self, rate: f32, seed: u64) {
        *self = Self::new(rate, seed);
    }

    /// Returns the voice's grains, which the engine connects to the pool that all notes share.
    fn grains(&mut self) -> Option<&mut GrainPlayer> {
        None
    }

    /// Gives the tuning to a voice that is played by keys.
    fn tune(&mut self, _pitches: &KeyPitches) {}

    /// Gives the drawings to a voice that reads them outside `render`, at its start and after each edit.
    fn set_drawings(&mut self, _assets: &VoiceAssets) {}

    /// Applies new settings: at the start, and in small steps for as long as any of them moves.
    fn set(&mut self, controls: &Self::Controls, hit: &Hit);

    /// Offers a shared voice another hit. If the voice declines, the hit gets a voice of its own.
    fn join(&mut self, _controls: &Self::Controls, _hit: &Hit, _seed: u64) -> bool {
        false
    }

    /// Tells the voice that its key is up. One-shots ignore that.
    fn release(&mut self) {}

    /// Returns how long a sound takes to show itself, if it would go on for as long as it is held.
    fn natural_seconds(&self) -> Option<f32> {
        None
    }

    /// Moves whatever is too slow or too costly to move every frame.
    fn tick(&mut self) {}

    /// Overwrites `out`, which is at most [`TICK_FRAMES`] long. A full hit peaks near 1.
    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo);

    /// Returns the work that a texture would do in a second if it had no [limit](VoiceInputs::max_work), or `None`
    /// until it knows. The unit is about a cycle of the processor.
    fn wanted_work(&self) -> Option<f32> {
        None
    }

    /// Returns how long ago the oldest sound that the voice plays was recorded, if it plays the live buffer.
    fn live_reach_seconds(&self, _assets: &VoiceAssets) -> Option<f32> {
        None
    }

    /// Returns whether the hit has died away.
    fn is_done(&self) -> bool;

    /// Gives the items that the [`PLOT`](Self::PLOT) is drawn from.
    fn plot(&self, _assets: &VoiceAssets, _item: &mut dyn FnMut(PlotItem)) {}
}

// Grains are rendered a tick ahead.
const _: () = assert!(TICK_FRAMES == crate::dsp::BLOCK_FRAMES);
