//! Changing the model that a part plays.
//!
//! A part keeps all that it had with each family: its controls, samples and drawings, and its strip.

use super::{Preset, SampleFile};
use crate::kit::{Family, FamilyParams, ModelChoice, ParamIndex, Slot, catalog};

impl Preset {
    /// Makes a part play a model. A family comes back as it was left, and the first time as it is at home.
    pub fn set_model(&mut self, part: usize, choice: ModelChoice) {
        let params = &catalog().parts[part];
        let (old, new) = (self.patch.family(part), params.of_family(choice.family));
        if old.family != new.family {
            for &(param, _) in &old.strip_defaults {
                self.keep_strip_value(old, param, self.patch.get(param));
            }
            for &(param, default) in &new.strip_defaults {
                self.patch.set(param, self.kept_strips.remove(&(param, new.family)).unwrap_or(default));
            }
            self.patch.set(params.family_choice, f32::from(new.family as u8));
        }
        new.model_choice.map(|param| self.patch.set(param, choice.index as f32));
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

    /// Sets a value of the strip of a family that its part does not play.
    pub(super) fn keep_strip_value(&mut self, family: &FamilyParams, param: ParamIndex, value: f32) {
        if family.strip_default(param) == Some(value) {
            self.kept_strips.remove(&(param, family.family));
        } else {
            self.kept_strips.insert((param, family.family), value);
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
