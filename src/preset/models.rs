//! Changing the model that a part plays.
//!
//! A part keeps all that it had with each family: its controls, samples and drawings, and its strip.

use super::{Preset, SampleFile};
use crate::kit::{Family, ModelChoice, ParamIndex, Slot, StripOwner, StripSettings, catalog};

impl Preset {
    /// Makes a part play a model. A family comes back as it was left, and the first time as it is at home. Within a
    /// family, only what a fit has changed on the strip goes back and forth.
    pub fn set_model(&mut self, part: usize, choice: ModelChoice) {
        let params = &catalog().parts[part];
        let (old, new) = (self.patch.family(part), params.of_family(choice.family));
        let (old_owner, new_owner) = (StripOwner::of(self.patch.model(part)), StripOwner::of(choice));
        let is_same_family = old.family == new.family;
        for (&(param, old_default), &(_, new_default)) in old.strip_defaults.iter().zip(&new.strip_defaults) {
            self.kept_strips.remove(&(param, old_owner));
            let (value, kept) = (self.patch.get(param), self.kept_strips.remove(&(param, new_owner)));
            if old_owner != new_owner && if is_same_family { kept.is_some() } else { value != old_default } {
                self.kept_strips.insert((param, old_owner), value);
            }
            self.patch.set(param, kept.unwrap_or(if is_same_family { value } else { new_default }));
        }
        self.patch.set(params.family_choice, f32::from(new.family as u8));
        new.model_choice.map(|param| self.patch.set(param, choice.index as f32));
        for (knob, _) in self.patch.knobs(part) {
            self.patch.set(knob, catalog().control(knob).default);
        }
    }

    /// Makes a part play its tables, and keeps for the family's other models the level and some controls that the fit
    /// will set to 0.
    pub(super) fn change_to_fit(&mut self, part: usize, cleared: impl IntoIterator<Item = ParamIndex>) {
        let level = catalog().parts[part].strip[StripSettings::level];
        let choice = self.fitted_model(part);
        let (family, owner) =
            (catalog().parts[part].of_family(choice.family), StripOwner::Family(choice.family));
        let is_played = StripOwner::of(self.patch.model(part)) == owner;
        let value_of = |param: ParamIndex| {
            family.strip_default(param).filter(|_| !is_played).unwrap_or(self.patch.get(param))
        };
        let values = Vec::from_iter(cleared.into_iter().chain([level]).map(|param| (param, value_of(param))));
        self.set_model(part, choice);
        for (param, value) in values.into_iter().filter(|&(param, value)| value != 0.0 || param == level) {
            self.kept_strips.entry((param, owner)).or_insert(value);
        }
    }

    /// Changes a model as an edit of the text would: what the preset has set on the part's strip stays.
    pub fn set_model_keeping_strip(&mut self, part: usize, choice: ModelChoice) {
        let strip = self.patch.family(part).strip_defaults.iter();
        let changed = strip.filter_map(|&(param, default)| {
            Some((param, Some(self.patch.get(param)).filter(|&value| value != default)?))
        });
        let changed = Vec::from_iter(changed);
        self.set_model(part, choice);
        changed.into_iter().for_each(|(param, value)| _ = self.patch.set(param, value));
    }

    /// Drops the strip that a part has kept for some of its models.
    pub fn forget_strip(&mut self, part: usize, owner: StripOwner) {
        self.kept_strips
            .retain(|&(param, own), _| own != owner || catalog().params[param].part != Some(part));
    }

    /// Sets a value of the strip that a part has with some of its models.
    pub(super) fn set_strip_value(&mut self, part: usize, owner: StripOwner, param: ParamIndex, value: f32) {
        if StripOwner::of(self.patch.model(part)) == owner {
            self.patch.set(param, value);
        } else {
            self.kept_strips.insert((param, owner), value);
        }
    }

    /// Returns the model that would play a part's tables: that of its present family, or else of its home, or else a
    /// drum's.
    pub fn fitted_model(&self, part: usize) -> ModelChoice {
        let families = [self.patch.family(part).family, catalog().parts[part].home().family, Family::Drum];
        families.into_iter().find_map(ModelChoice::fitted_in).expect("the drums can be fitted")
    }

    /// Returns whether a part's table was fitted to one of its sample's files, so that the two are one sound.
    pub fn is_fit_of_its_sample(&self, part: usize) -> bool {
        let mut tables = self.tables.get(&part).into_iter().flatten();
        tables.any(|drum| self.layers_of(part).iter().any(|(file, _)| file.name() == drum.table.source))
    }

    /// Returns whether a slot's sample is needed. One that a part only keeps is not decoded.
    pub fn plays(&self, slot: Slot) -> bool {
        self.patch.family(slot.part).family == slot.family || slot == catalog().frozen_slot
    }

    pub fn played_samples(&self) -> impl Iterator<Item = (Slot, &SampleFile)> {
        self.samples.iter().map(|(&slot, file)| (slot, file)).filter(|&(slot, _)| self.plays(slot))
    }

    /// Returns the file in a slot, if the slot's family is played.
    pub fn played_sample(&self, slot: Slot) -> Option<&SampleFile> {
        self.samples.get(&slot).filter(|_| self.plays(slot))
    }
}
