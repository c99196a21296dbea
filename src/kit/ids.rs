//! The ids by which presets, lanes, routes and the command line name a control, a sample or a drawing.
//!
//! A part's keys are those of the family that it plays, as in `tom.decay`. What it keeps of another family has that
//! family's name in its id, as in `tom.kept.drum.decay`.

use super::family::Family;
use super::gather::catalog;
use super::part_params::FamilyParams;
use super::parts::PART_IDS;
use super::patch::Patch;
use super::slots::Slot;
use super::values::ParamIndex;
use crate::params::suggestion;

pub const KEPT: &str = "kept";

#[derive(Debug, thiserror::Error)]
#[error("there is no control `{id}`{hint}")]
pub struct UnknownId {
    id: String,
    hint: String,
}

#[derive(Debug, thiserror::Error)]
#[error("there is no part `{id}`{}", suggestion(id, PART_IDS))]
pub struct UnknownPart {
    id: String,
}

/// Looks up a part's id, in any letter case.
pub fn find_part(id: &str) -> Result<usize, UnknownPart> {
    let part = PART_IDS.iter().position(|own| own.eq_ignore_ascii_case(id.trim()));
    part.ok_or_else(|| UnknownPart { id: id.to_owned() })
}

/// Returns the parameters that have ids on a part with a family.
fn params_with(family: &FamilyParams) -> impl Iterator<Item = ParamIndex> {
    let part = &catalog().parts[family.part];
    family.all.iter().chain([&part.follows]).chain(&part.knobs.params).copied()
}

impl Patch {
    /// Returns the start of the ids of a family on a part, which is also the name of its table in a preset.
    pub fn prefix_of(&self, part: usize, family: Family) -> String {
        let id = PART_IDS[part];
        if self.family(part).family == family {
            id.to_owned()
        } else {
            format!("{id}.{KEPT}.{}", family.id())
        }
    }

    pub fn id_of(&self, param: ParamIndex) -> String {
        let param = &catalog().params[param];
        match param.part.zip(param.family) {
            Some((part, family)) => format!("{}.{}", self.prefix_of(part, family), param.control.key),
            None => param.id.clone(),
        }
    }

    pub fn sample_id(&self, slot: Slot) -> String {
        let number =
            if slot.is_layer() && slot.index > 0 { format!(".{}", slot.index + 1) } else { String::new() };
        format!("{}.{}{number}", self.prefix_of(slot.part, slot.family), slot.sample().key)
    }

    pub fn drawing_id(&self, slot: Slot) -> String {
        format!("{}.{}", self.prefix_of(slot.part, slot.family), slot.drawing().key)
    }

    /// Returns the sample slots of the families that the parts play, each with its id.
    pub fn sample_ids(&self) -> Vec<(String, Slot)> {
        self.families()
            .flat_map(FamilyParams::sample_slots)
            .map(|slot| (self.sample_id(slot), slot))
            .collect()
    }

    /// Returns the drawings of the families that the parts play, each with its id.
    pub fn drawing_ids(&self) -> Vec<(String, Slot)> {
        self.families()
            .flat_map(FamilyParams::drawing_slots)
            .map(|slot| (self.drawing_id(slot), slot))
            .collect()
    }

    /// Returns the parameters outside the parts, and those that the parts have with the families that they play.
    pub fn params(&self) -> impl Iterator<Item = ParamIndex> {
        let of_parts = self.families().flat_map(params_with);
        catalog().global_params.iter().copied().chain(of_parts)
    }

    /// Splits an id in lower case into a family on a part, and a key. An id outside the parts has neither.
    pub fn split_id<'a>(&self, id: &'a str) -> Option<(&'static FamilyParams, &'a str)> {
        let (part, key) = id.split_once('.')?;
        let part = &catalog().parts[PART_IDS.iter().position(|own| *own == part)?];
        let kept = || {
            let (name, key) = key.strip_prefix(KEPT)?.strip_prefix('.')?.split_once('.')?;
            Some((part.choices().iter().find(|own| own.family.id() == name)?, key))
        };
        Some(kept().unwrap_or((part.family(self), key)))
    }

    /// Looks up an id that a user wrote, in any letter case. Code uses a `ParamSet` or a role.
    pub fn find(&self, id: &str) -> Result<ParamIndex, UnknownId> {
        self.find_beside(id, [])
    }

    /// Looks up an id in a place where `others` are valid too, so that they can be suggested.
    pub fn find_beside(
        &self,
        id: &str,
        others: impl IntoIterator<Item = String>,
    ) -> Result<ParamIndex, UnknownId> {
        let lower = id.trim().to_lowercase();
        let found = match self.split_id(&lower) {
            Some((family, key)) => params_with(family).find(|&param| catalog().control(param).key == key),
            None => catalog().find(&lower),
        };
        found.ok_or_else(|| UnknownId { id: id.to_owned(), hint: self.hint_for(&lower, others) })
    }

    fn hint_for(&self, id: &str, others: impl IntoIterator<Item = String>) -> String {
        if let Some(part) = catalog().find(id).and_then(|param| catalog().params[param].part) {
            return format!(" while `{}` plays `{}`", PART_IDS[part], self.model(part).model().name);
        }
        let slots = self.sample_ids().into_iter().chain(self.drawing_ids()).map(|(slot, _)| slot);
        let ids = self.params().map(|param| self.id_of(param)).chain(slots.filter(|slot| slot != id));
        suggestion(id, ids.chain(others))
    }
}
