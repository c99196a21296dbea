//! Every parameter of the instrument, and the ways to find one.

use std::collections::HashMap;

use super::effects::{CompressorSettings, DelaySettings, DuckSettings, GatedSettings};
use super::family::Family;
use super::modulators::{ENVELOPES, EnvelopeSettings, LFOS, LfoSettings, MacroValues};
use super::part_params::{FamilyParams, PartParams};
use super::section::Section;
use super::settings::{Globals, InputSettings, MasterSettings, Routing};
use super::slots::Slot;
use super::source::Source;
use super::values::{ParamIndex, ParamSet, Values};
use crate::params::{Control, Prominence, Role};
use crate::sequencer;

/// One control of one section.
pub struct Param {
    /// The id, such as `kick.decay`. A visiting family may have the same id as the home family.
    pub id: String,
    /// The full name, such as "Kick Decay".
    pub name: String,
    pub section: Section,
    /// The control, with the part's own default.
    pub control: Control,
    pub part: Option<usize>,
    /// The family that declares the control, unless the part has it whatever it plays.
    pub family: Option<Family>,
    /// The name of the unit in which hosts list the parameter.
    pub unit: &'static str,
}

impl Param {
    /// Returns the name that hosts are given.
    pub fn host_name(&self) -> String {
        self.control.host_name.map_or_else(|| self.name.clone(), |name| self.section.name_of(name))
    }
}

pub struct Catalog {
    /// The host's parameters in the order of the host table, and then the parameters of the visiting families.
    pub params: Vec<Param>,
    pub(super) host_param_count: usize,
    /// The parameters that belong to no part.
    pub global_params: Vec<ParamIndex>,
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
    /// The Freeze of the one live buffer, which every cloud shows.
    pub freeze: ParamIndex,
    /// Where a preset keeps what the live buffer has frozen.
    pub frozen_slot: Slot,
    pub(super) by_id: HashMap<String, ParamIndex>,
}

impl Catalog {
    /// Returns the parameters that hosts have. A parameter's position in the list is its index.
    pub fn host_params(&self) -> &[Param] {
        &self.params[..self.host_param_count]
    }

    pub fn is_host_param(&self, param: ParamIndex) -> bool {
        param < self.host_param_count
    }

    /// Looks up the id of one of the host's parameters. What a user wrote goes to `Patch::find`.
    pub fn find(&self, id: &str) -> Option<ParamIndex> {
        self.by_id.get(id).copied()
    }

    pub fn control(&self, param: ParamIndex) -> &Control {
        &self.params[param].control
    }

    /// Returns a source's own parameters.
    pub fn of_source(&self, source: Source) -> &[ParamIndex] {
        match source {
            Source::Macro(index) => &self.macros.params[index..=index],
            Source::Lfo(index) => &self.lfos[index].params,
            Source::Envelope(index) => &self.envelopes[index].params,
            _ => &[],
        }
    }

    /// Returns the macros, and the parameters of the LFOs and the envelopes.
    pub fn of_sources(&self) -> impl Iterator<Item = ParamIndex> {
        let lfos = self.lfos.iter().map(|set| &set.params);
        let envelopes = self.envelopes.iter().map(|set| &set.params);
        [&self.macros.params].into_iter().chain(lfos).chain(envelopes).flatten().copied()
    }

    pub fn is_frozen(&self, values: &impl Values) -> bool {
        values.get(self.freeze) != 0.0
    }

    /// Returns the part that Squall FX is about: the one whose keys in a preset hold the frozen sound.
    pub fn effect_part(&self) -> &PartParams {
        &self.parts[self.frozen_slot.part]
    }

    /// Returns the key that a part has in `init`.
    pub fn default_key(&self, part: usize) -> u8 {
        self.control(self.parts[part].routing[Routing::key]).default as u8
    }

    pub fn family_of(&self, slot: Slot) -> &FamilyParams {
        self.parts[slot.part].of_family(slot.family)
    }

    /// Returns the parameter that has a control's key, while a part plays a family.
    pub fn param_for(&self, family: &FamilyParams, control: &Control) -> Option<ParamIndex> {
        family.all.iter().copied().find(|&param| self.control(param).key == control.key)
    }

    pub fn with_role(&self, family: &FamilyParams, role: Role) -> Option<ParamIndex> {
        family.all.iter().copied().find(|&param| self.control(param).role == role)
    }

    /// Returns the setting that would bring a slot's sample into use, unless it is in use already.
    pub fn setting_to_enable(&self, slot: Slot, values: &impl Values) -> Option<(ParamIndex, f32)> {
        let (control, choices) = slot.sample().switch?;
        let param = self.param_for(self.family_of(slot), &control)?;
        let is_on = if choices.is_empty() {
            values.get(param) > 0.0
        } else {
            choices.contains(&(values.get(param) as u8))
        };
        (!is_on).then(|| (param, choices.first().map_or(control.max, |&choice| choice.into())))
    }

    /// Returns the main controls among `params`, the most important first.
    pub fn main_among(&self, params: &[ParamIndex], max_count: usize) -> Vec<ParamIndex> {
        let ranked = params.iter().filter_map(|&param| match self.control(param).prominence {
            Prominence::Main { rank } => Some((rank, param)),
            Prominence::InGroup | Prominence::Separate => None,
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().take(max_count).map(|(_, param)| param).collect()
    }

    /// Returns the part whose hits can have their own values of a parameter, if any can.
    pub fn locking_part(&self, param: ParamIndex) -> Option<usize> {
        self.params[param].part.filter(|_| self.control(param).lockable)
    }
}
