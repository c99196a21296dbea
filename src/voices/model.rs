//! Voices of any type, as the engine holds them.

use super::{Handle, Hit, KeyPitches, PlotItem, PlotKind, Voice, VoiceAssets, VoiceInputs};
use crate::dsp::Stereo;
use crate::params::{Control, Controls, UnusedControls};

/// A kind of voice that a part can play.
pub struct Model {
    /// Its name in presets.
    pub name: &'static str,
    pub controls: &'static [Control],
    pub is_shared: bool,
    pub plays_tables: bool,
    pub plot: PlotKind,
    /// These three functions take a value for each of the model's controls.
    pub plays_live_buffer: fn(&[f32]) -> bool,
    pub unused: fn(&[f32]) -> UnusedControls,
    pub handles: fn(&[f32], &VoiceAssets) -> Vec<Handle>,
    /// Makes a voice for a sample rate. This allocates.
    pub build: fn(f32) -> Box<dyn AnyVoice>,
}

impl Model {
    pub const fn of<V: Voice>(name: &'static str) -> Self {
        Self {
            name,
            controls: V::Controls::LIST,
            is_shared: V::SHARED,
            plays_tables: V::PLAYS_TABLES,
            plot: V::PLOT,
            plays_live_buffer: |values| V::plays_live_buffer(&V::Controls::read(values.iter().copied())),
            unused: |values| V::unused(&V::Controls::read(values.iter().copied())),
            handles: |values, assets| V::handles(&V::Controls::read(values.iter().copied()), assets),
            build: |rate| Box::new(V::new(rate, 0)),
        }
    }
}

/// [`Voice`] without its type. `values` has one value for each of the model's controls.
pub trait AnyVoice: Send {
    fn restart(&mut self, rate: f32, seed: u64, pitches: &KeyPitches);
    fn follow_drawings(&mut self, assets: &VoiceAssets);
    fn set(&mut self, values: &[f32], hit: &Hit);
    fn join(&mut self, values: &[f32], hit: &Hit, seed: u64) -> bool;
    fn release(&mut self);
    fn natural_seconds(&self) -> Option<f32>;
    fn tick(&mut self);
    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo);
    fn wanted_work(&self) -> Option<f32>;
    fn live_reach_seconds(&self, assets: &VoiceAssets) -> Option<f32>;
    fn is_done(&self) -> bool;
    fn plot(&self, assets: &VoiceAssets, item: &mut dyn FnMut(PlotItem));
}

impl<V: Voice> AnyVoice for V {
    fn restart(&mut self, rate: f32, seed: u64, pitches: &KeyPitches) {
        Voice::restart(self, rate, seed);
        Voice::tune(self, pitches);
    }

    fn follow_drawings(&mut self, assets: &VoiceAssets) {
        Voice::follow_drawings(self, assets);
    }

    fn set(&mut self, values: &[f32], hit: &Hit) {
        Voice::set(self, &V::Controls::read(values.iter().copied()), hit);
    }

    fn join(&mut self, values: &[f32], hit: &Hit, seed: u64) -> bool {
        Voice::join(self, &V::Controls::read(values.iter().copied()), hit, seed)
    }

    fn release(&mut self) {
        Voice::release(self);
    }

    fn natural_seconds(&self) -> Option<f32> {
        Voice::natural_seconds(self)
    }

    fn tick(&mut self) {
        Voice::tick(self);
    }

    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo) {
        Voice::render(self, inputs, out);
    }

    fn wanted_work(&self) -> Option<f32> {
        Voice::wanted_work(self)
    }

    fn live_reach_seconds(&self, assets: &VoiceAssets) -> Option<f32> {
        Voice::live_reach_seconds(self, assets)
    }

    fn is_done(&self) -> bool {
        Voice::is_done(self)
    }

    fn plot(&self, assets: &VoiceAssets, item: &mut dyn FnMut(PlotItem)) {
        Voice::plot(self, assets, item);
    }
}
