//! A part's parameters: its own, and those of each family that it can play.

use super::effects::BusSettings;
use super::family::{Family, FamilySpec};
use super::initial_sounds::InitialSound;
use super::model_choice::ModelList;
use super::parts::PartSpec;
use super::root::Root;
use super::settings::{Knobs, Routing, SendLevels, StripSettings};
use super::slots::Slot;
use super::values::{ParamIndex, ParamSet, Values};
use crate::voices::Model;

pub struct ModelParams {
    pub model: &'static Model,
    /// A parameter for each of the model's controls.
    pub params: Vec<ParamIndex>,
    /// What the part's knobs turn while the model visits it.
    pub knob_targets: Vec<ParamIndex>,
}

impl ModelParams {
    pub fn values(&self, values: &impl Values) -> Vec<f32> {
        self.params.iter().map(|&param| values.get(param)).collect()
    }
}

/// One family's parameters on one part. They keep their values while the part plays another family.
pub struct FamilyParams {
    pub part: usize,
    pub family: Family,
    pub spec: &'static FamilySpec,
    pub initial_sound: &'static InitialSound,
    /// The controls of the part's strip that go with the family, which are all but the pan. Each has the value that it
    /// starts from: its default on the part whose sound this is.
    pub strip_defaults: Vec<(ParamIndex, f32)>,
    /// How far General MIDI's percussion plays from the fader while its part holds this family. It thus has its usual
    /// level where the family's fader starts. For a part without percussion this is 0.
    pub percussion_trim_db: f32,
    /// The choice between its models, if it has more than one.
    pub model_choice: Option<ParamIndex>,
    pub models: Vec<ModelParams>,
    pub root_note: Option<ParamIndex>,
    pub legato: Option<ParamIndex>,
    pub trigger_mode: Option<ParamIndex>,
    pub noise_source: Option<ParamIndex>,
    pub drone: Option<ParamIndex>,
    pub convolution: Option<ParamIndex>,
    /// All that the part has while it plays the family, in the order of the host table.
    pub all: Vec<ParamIndex>,
}

impl FamilyParams {
    pub fn model(&self, values: &impl Values) -> &ModelParams {
        &self.models[self.model_choice.map_or(0, |param| values.get(param) as usize)]
    }

    /// Returns the value that a parameter has in this family until it is changed, if that is not the control's default.
    pub fn strip_default(&self, param: ParamIndex) -> Option<f32> {
        self.strip_defaults.iter().find(|(own, _)| *own == param).map(|&(_, value)| value)
    }

    pub fn root(&self, values: &impl Values) -> Root {
        self.root_note.map_or(Root::OwnPitch, |param| Root::Note(values.get(param) as u8))
    }

    pub fn is_legato(&self, values: &impl Values) -> bool {
        self.legato.is_some_and(|param| values.get(param) != 0.0)
    }

    pub fn is_droning(&self, values: &impl Values) -> bool {
        self.drone.is_some_and(|param| values.get(param) != 0.0)
    }

    /// Returns whether notes end with their keys.
    pub fn is_gated(&self, values: &impl Values) -> bool {
        self.spec.follows_note && self.trigger_mode.is_none_or(|param| values.get(param) != 0.0)
    }

    /// Returns whether new notes play the live buffer. This allocates.
    pub fn plays_live_buffer(&self, values: &impl Values) -> bool {
        let params = self.model(values);
        (params.model.plays_live_buffer)(&params.values(values))
    }

    /// Returns the parameters that transpose a sample, the chief one first.
    pub fn sample_pitches(&self, values: &impl Values) -> Vec<ParamIndex> {
        let params = self.model(values);
        (params.model.sample_pitches)(&params.values(values))
            .into_iter()
            .map(|index| params.params[index])
            .collect()
    }

    /// Returns all the parameters but those that only other models read.
    pub fn in_use(&self, values: &impl Values) -> Vec<ParamIndex> {
        let is_of_a_model = |param: &ParamIndex| self.models.iter().any(|model| model.params.contains(param));
        let own = &self.model(values).params;
        self.all.iter().copied().filter(|param| own.contains(param) || !is_of_a_model(param)).collect()
    }

    pub fn slot(&self, index: usize) -> Slot {
        Slot { part: self.part, family: self.family, index }
    }

    pub fn has_layers(&self) -> bool {
        self.sample_slots().any(Slot::is_layer)
    }

    /// Returns the slots that the family declares. Of its layers, that is the first.
    pub fn sample_slots(&self) -> impl DoubleEndedIterator<Item = Slot> {
        (0..self.spec.samples.len()).map(|index| self.slot(index))
    }

    pub fn drawing_slots(&self) -> impl Iterator<Item = Slot> {
        (0..self.spec.drawings.len()).map(|index| self.slot(index))
    }
}

pub struct PartParams {
    pub index: usize,
    pub spec: &'static PartSpec,
    pub strip: ParamSet<StripSettings>,
    pub bus: ParamSet<BusSettings>,
    pub sends: ParamSet<SendLevels>,
    pub routing: ParamSet<Routing>,
    /// The choice of the family that the part plays. No host has this parameter.
    pub family_choice: ParamIndex,
    pub models: ModelList,
    pub follows: ParamIndex,
    pub knobs: ParamSet<Knobs>,
    /// The parameters of every family, in the order of [`Family`].
    pub families: Vec<FamilyParams>,
}

impl PartParams {
    pub fn of_family(&self, family: Family) -> &FamilyParams {
        &self.families[family as usize]
    }

    /// Returns the families that the part can hold.
    pub fn choices(&self) -> &[FamilyParams] {
        &self.families[..Family::CHOICES.len()]
    }

    /// Returns the family that the host's parameters address.
    pub fn home(&self) -> &FamilyParams {
        self.of_family(self.spec.home.family)
    }

    /// Returns the family that the part plays.
    pub fn family(&self, values: &impl Values) -> &FamilyParams {
        &self.families[values.get(self.family_choice) as usize]
    }

    /// Returns the parameters that make the part's sound: all but its key and its routing.
    pub fn sound<V: Values>(&self, values: &V) -> impl Iterator<Item = ParamIndex> + use<'_, V> {
        let of_family =
            self.family(values).all.iter().copied().filter(|&param| !self.routing.contains(param));
        [self.family_choice].into_iter().chain(of_family)
    }

    /// Returns the parameters that act on the sum of a family's notes.
    pub fn of_bus(&self, family: &FamilyParams) -> impl Iterator<Item = ParamIndex> {
        self.bus.params.iter().chain(&self.sends.params).copied().chain(family.convolution)
    }
}
