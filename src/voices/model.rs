//! Voices of any type, as the engine holds them.

use super::{Handle, Hit, KeyPitches, PlotItem, PlotKind, Voice, VoiceAssets, VoiceInputs};
use crate::dsp::{GrainPlayer, PagedList, Stereo, paged_list};
use crate::params::{Control, Controls, UnusedControls};

/// A kind of voice that a part can play.
pub struct Model {
    /// The model's name in presets.
    pub name: &'static str,
    pub controls: &'static [Control],
    pub is_shared: bool,
    pub plays_tables: bool,
    pub plays_grains: bool,
    pub plot: PlotKind,
    /// These functions take a value for each of the model's controls.
    pub plays_live_buffer: fn(&[f32]) -> bool,
    pub sample_pitches: fn(&[f32]) -> Vec<usize>,
    pub unused: fn(&[f32]) -> UnusedControls,
    pub handles: fn(&[f32], &VoiceAssets) -> Vec<Handle>,
    /// Makes a list with room for some voices, of which the first few are made at once.
    pub list: fn(ListSize, f32) -> Box<dyn VoiceList>,
}

impl Model {
    pub const MAX_CONTROLS: usize = 64;

    pub const fn of<V: Voice>(name: &'static str) -> Self {
        assert!(V::Controls::LIST.len() <= Self::MAX_CONTROLS);
        Self {
            name,
            controls: V::Controls::LIST,
            is_shared: V::SHARED,
            plays_tables: V::PLAYS_TABLES,
            plays_grains: V::PLAYS_GRAINS,
            plot: V::PLOT,
            plays_live_buffer: |values| V::plays_live_buffer(&V::Controls::read(values.iter().copied())),
            sample_pitches: |values| {
                V::sample_pitches(&V::Controls::read(values.iter().copied()))
                    .iter()
                    .map(|field| field.index)
                    .collect()
            },
            unused: |values| V::unused(&V::Controls::read(values.iter().copied())),
            handles: |values, assets| V::handles(&V::Controls::read(values.iter().copied()), assets),
            list: list_of::<V>,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct ListSize {
    pub capacity: usize,
    /// How many voices are made ahead, so that their memory is resident.
    pub made_ahead: usize,
}

/// The voices of one model. The room for a voice takes no memory until the voice is first used.
pub trait VoiceList: Send + Sync {
    fn get(&self, index: usize) -> &(dyn AnyVoice + 'static);
    fn get_mut(&mut self, index: usize) -> &mut (dyn AnyVoice + 'static);
    /// Makes the voices up to an index within the capacity, if they do not exist yet. This does not allocate.
    fn extend_to(&mut self, index: usize, rate: f32);
}

fn list_of<V: Voice>(size: ListSize, rate: f32) -> Box<dyn VoiceList> {
    // A first voice builds any tables that the model shares, so that the audio thread never has to.
    drop(V::new(rate, 0));
    let mut voices = paged_list(size.capacity, 0);
    voices.resize_with(if V::ALLOCATES { size.capacity } else { size.made_ahead }, || V::new(rate, 0));
    Box::new(voices)
}

impl<V: Voice> VoiceList for PagedList<V> {
    fn get(&self, index: usize) -> &(dyn AnyVoice + 'static) {
        &self[index]
    }

    fn get_mut(&mut self, index: usize) -> &mut (dyn AnyVoice + 'static) {
        &mut self[index]
    }

    fn extend_to(&mut self, index: usize, rate: f32) {
        self.resize_with(self.len().max(index + 1), || V::new(rate, 0));
    }
}

/// [`Voice`] without its type. `values` has one value for each of the model's controls.
pub trait AnyVoice {
    fn restart(&mut self, rate: f32, seed: u64);
    fn tune(&mut self, pitches: &KeyPitches);
    fn grains(&mut self) -> Option<&mut GrainPlayer>;
    fn set_drawings(&mut self, assets: &VoiceAssets);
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
    fn restart(&mut self, rate: f32, seed: u64) {
        Voice::restart(self, rate, seed);
    }

    fn tune(&mut self, pitches: &KeyPitches) {
        Voice::tune(self, pitches);
    }

    fn grains(&mut self) -> Option<&mut GrainPlayer> {
        Voice::grains(self)
    }

    fn set_drawings(&mut self, assets: &VoiceAssets) {
        Voice::set_drawings(self, assets);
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
