//! Every parameter of the instrument, and the ways to find one.

use std::collections::HashMap;

use super::effects::{BusSettings, CompressorSettings, DelaySettings, DuckSettings, GatedSettings};
use super::modulators::{ENVELOPES, EnvelopeSettings, LFOS, LfoSettings, MacroValues};
use super::parts::PartSpec;
use super::section::Section;
use super::settings::{Globals, InputSettings, MasterSettings, Routing, SendLevels, StripSettings};
use super::slots::Slot;
use super::source::Source;
use super::stroke::Stroke;
use super::values::{ParamIndex, ParamSet, Values};
use crate::params::{Control, Prominence, Role, suggestion};
use crate::sequencer;
use crate::voices::Model;

/// One control of one section.
pub struct Param {
    /// Such as `kick.decay`.
    pub id: String,
    /// Such as "Kick Decay".
    pub name: String,
    pub section: Section,
    /// With the part's own default.
    pub control: Control,
    pub part: Option<usize>,
    /// The name of the unit in which hosts list the parameter.
    pub unit: &'static str,
}

pub struct ModelParams {
    pub model: &'static Model,
    /// One for each of its controls.
    pub params: Vec<ParamIndex>,
}

impl ModelParams {
    pub fn values(&self, values: &impl Values) -> Vec<f32> {
        self.params.iter().map(|&param| values.get(param)).collect()
    }
}

/// A part's parameters.
pub struct PartParams {
    pub index: usize,
    pub spec: &'static PartSpec,
    /// Absent if the part has nothing to choose between.
    pub model_choice: Option<ParamIndex>,
    pub models: Vec<ModelParams>,
    /// What plays General MIDI's percussion, for the part that does. It cannot be chosen as a model.
    pub percussion: Option<ModelParams>,
    pub strip: ParamSet<StripSettings>,
    pub bus: ParamSet<BusSettings>,
    pub sends: ParamSet<SendLevels>,
    /// The levels of its sends, and then of its convolution if it has one.
    pub bus_levels: Vec<ParamIndex>,
    pub routing: ParamSet<Routing>,
    /// For a part that is played in tune, its own key.
    pub root_note: Option<ParamIndex>,
    pub legato: Option<ParamIndex>,
    pub trigger_mode: Option<ParamIndex>,
    pub noise_source: Option<ParamIndex>,
    /// All of the above, and the part's own.
    pub all: Vec<ParamIndex>,
}

impl PartParams {
    pub fn model_index(&self, values: &impl Values) -> usize {
        self.model_choice.map_or(0, |param| values.get(param) as usize)
    }

    pub fn model(&self, values: &impl Values) -> &ModelParams {
        &self.models[self.model_index(values)]
    }

    /// Which of its models plays tables, if one does.
    pub fn fitted_model(&self) -> Option<usize> {
        self.models.iter().position(|params| params.model.plays_tables)
    }

    pub fn is_legato(&self, values: &impl Values) -> bool {
        self.legato.is_some_and(|param| values.get(param) != 0.0)
    }

    /// Whether its notes end with their keys.
    pub fn is_gated(&self, values: &impl Values) -> bool {
        self.spec.follows_note && self.trigger_mode.is_none_or(|param| values.get(param) != 0.0)
    }

    /// How far a stroke is from its own pitch.
    pub fn semitones_of(&self, stroke: Stroke, values: &impl Values) -> i16 {
        let root = self.root_note.map(|param| values.get(param) as i16);
        stroke.key.zip(root).map_or(stroke.semitones, |(key, root)| i16::from(key) - root)
    }

    /// The inverse of [`semitones_of`](Self::semitones_of).
    pub fn stroke_at(&self, semitones: i16, values: &impl Values) -> Stroke {
        let key = self.root_note.map(|param| (values.get(param) as i16 + semitones).clamp(0, 127) as u8);
        if key.is_some() { Stroke { key, ..Stroke::PLAIN } } else { Stroke::pitched(semitones) }
    }

    /// Those that make its sound: all but its key and routing.
    pub fn sound(&self) -> impl Iterator<Item = ParamIndex> {
        self.all.iter().copied().filter(|&param| !self.routing.contains(param))
    }

    /// Those that act on the sum of its notes.
    pub fn of_bus(&self) -> impl Iterator<Item = ParamIndex> {
        self.bus.params.iter().chain(&self.bus_levels).copied()
    }

    /// All but those that only its other models read.
    pub fn in_use(&self, values: &impl Values) -> Vec<ParamIndex> {
        let is_of_a_model = |param: &ParamIndex| self.models.iter().any(|model| model.params.contains(param));
        let own = &self.model(values).params;
        self.all.iter().copied().filter(|param| own.contains(param) || !is_of_a_model(param)).collect()
    }
}

#[derive(Debug, thiserror::Error)]
#[error("there is no control `{id}`{hint}")]
pub struct UnknownId {
    id: String,
    hint: String,
}

pub struct Catalog {
    /// In the order in which hosts list them.
    pub params: Vec<Param>,
    pub parts: Vec<PartParams>,
    pub globals: ParamSet<Globals>,
    pub master: ParamSet<MasterSettings>,
    pub input: ParamSet<InputSettings>,
    pub duck: ParamSet<DuckSettings>,
    pub gated: ParamSet<GatedSettings>,
    pub delay: ParamSet<DelaySettings>,
    pub compressor: ParamSet<CompressorSettings>,
    pub sequencer: ParamSet<sequencer::Settings>,
    pub macros: ParamSet<MacroValues>,
    pub lfos: [ParamSet<LfoSettings>; LFOS],
    pub envelopes: [ParamSet<EnvelopeSettings>; ENVELOPES],
    pub freeze: ParamIndex,
    pub drone: ParamIndex,
    /// Where a preset keeps what the cloud has frozen.
    pub frozen_slot: Slot,
    pub(super) by_id: HashMap<String, ParamIndex>,
}

impl Catalog {
    /// Looks up an id that a user wrote, in any letter case. Code uses a [`ParamSet`] or a role.
    pub fn find(&self, id: &str) -> Result<ParamIndex, UnknownId> {
        self.find_beside(id, [])
    }

    /// The same, in a place where `others` are valid too, so that they can be suggested.
    pub fn find_beside(
        &self,
        id: &str,
        others: impl IntoIterator<Item = String>,
    ) -> Result<ParamIndex, UnknownId> {
        self.by_id.get(&id.trim().to_lowercase()).copied().ok_or_else(|| {
            let slots =
                Slot::samples().chain(Slot::drawings()).map(|(slot, _)| slot).filter(|slot| slot != id);
            let ids = self.params.iter().map(|param| param.id.clone()).chain(slots).chain(others);
            UnknownId { id: id.to_owned(), hint: suggestion(id, ids) }
        })
    }

    pub fn control(&self, param: ParamIndex) -> &Control {
        &self.params[param].control
    }

    /// A source's own controls.
    pub fn of_source(&self, source: Source) -> &[ParamIndex] {
        match source {
            Source::Macro(index) => &self.macros.params[index..=index],
            Source::Lfo(index) => &self.lfos[index].params,
            Source::Envelope(index) => &self.envelopes[index].params,
            _ => &[],
        }
    }

    /// The macros, and the controls of the LFOs and the envelopes.
    pub fn of_sources(&self) -> impl Iterator<Item = ParamIndex> {
        let (lfos, envelopes) =
            (self.lfos.iter().map(|set| &set.params), self.envelopes.iter().map(|set| &set.params));
        [&self.macros.params].into_iter().chain(lfos).chain(envelopes).flatten().copied()
    }

    pub fn is_frozen(&self, values: &impl Values) -> bool {
        values.get(self.freeze) != 0.0
    }

    pub fn cloud(&self) -> &PartParams {
        &self.parts[self.frozen_slot.part]
    }

    /// The key that a part has in `init`.
    pub fn default_key(&self, part: usize) -> u8 {
        self.control(self.parts[part].routing[Routing::key]).default as u8
    }

    /// A part's parameter for one of its models' controls.
    pub fn param_for(&self, part: usize, control: &Control) -> Option<ParamIndex> {
        self.parts[part].all.iter().copied().find(|&param| self.control(param).key == control.key)
    }

    /// The control that keeps a slot's sample from being heard, if one does, with a value that would not.
    pub fn switch_against(&self, slot: Slot, values: &impl Values) -> Option<(ParamIndex, f32)> {
        let (control, choices) = self.parts[slot.part].spec.samples[slot.index].switch?;
        let param = self.param_for(slot.part, &control)?;
        let is_on = if choices.is_empty() {
            values.get(param) > 0.0
        } else {
            choices.contains(&(values.get(param) as u8))
        };
        (!is_on).then(|| (param, choices.first().map_or(control.max, |&choice| choice.into())))
    }

    pub fn with_role(&self, part: usize, role: Role) -> Option<ParamIndex> {
        self.parts[part].all.iter().copied().find(|&param| self.control(param).role == role)
    }

    /// The main controls among `params`, the most important first.
    pub fn main_among(&self, params: &[ParamIndex], most: usize) -> Vec<ParamIndex> {
        let ranked = params.iter().filter_map(|&param| match self.control(param).prominence {
            Prominence::Main { rank } => Some((rank, param)),
            Prominence::InGroup | Prominence::Separate => None,
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort();
        ranked.into_iter().take(most).map(|(_, param)| param).collect()
    }

    /// The part whose hits can have their own values of a parameter, if any can.
    pub fn locking_part(&self, param: ParamIndex) -> Option<usize> {
        self.params[param].part.filter(|_| self.control(param).lockable)
    }
}
