//! One part's sound within a preset: its controls, samples, drawings and tables, without its key or routing.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Label, Preset, SampleFile, default_assets};
use crate::kit::{Family, FamilyParams, KeyMode, PART_COUNT, PARTS, ParamIndex, Slot, StripOwner, catalog};
use crate::voices::fitted::MAX_TABLES_PER_PART;
use crate::voices::{Articulation, NoiseSource, SamplePurpose};

impl Preset {
    /// Whether a part sounds other than it does in `init`.
    pub fn changes(&self, part: usize) -> bool {
        let is_played = |slot: &Slot| slot.part == part && self.plays(*slot);
        catalog().parts[part]
            .sound(&self.patch)
            .any(|param| self.patch.get(param) != catalog().control(param).default)
            || self.samples.keys().chain(self.drawings.keys()).any(is_played)
            || self.tables.contains_key(&part)
            || self.morph_tables.contains_key(&part)
    }

    /// The part that the preset is about, if it changes just one, or its layers, and has no pattern.
    pub fn only_part(&self) -> Option<usize> {
        let mut changed =
            (0..PART_COUNT).filter(|&part| self.changes(part)).map(|part| self.patch.first_leader(part));
        changed.next().filter(|&first| changed.all(|other| other == first) && !self.song.has_hits())
    }

    /// The one part that the preset plays, if it is no kit.
    pub fn main_part(&self) -> Option<usize> {
        let mut played = (0..PART_COUNT).filter(|&part| self.song.plays(part));
        match catalog().globals.read(&self.patch).keys {
            KeyMode::Part(part) => Some(part),
            _ => self.only_part().or(played.next().filter(|_| played.next().is_none())),
        }
    }

    /// Returns the part whose sound to take for a part of another preset: the one that this preset is about, or else the
    /// same part.
    pub fn source_for(&self, part: usize) -> usize {
        self.main_part().unwrap_or(part)
    }

    /// Whether a part plays the effect's input or the sends.
    pub fn plays_input(&self, part: usize) -> bool {
        self.patch.family(part).plays_live_buffer(&self.patch) || self.has_input_as_noise(part)
    }

    fn has_input_as_noise(&self, part: usize) -> bool {
        self.patch
            .family(part)
            .noise_source
            .is_some_and(|param| self.patch.get(param) == NoiseSource::Input as u8 as f32)
    }

    /// Gives a part its sound in `defaults`, without routes and with nothing kept of other families. In an effect, a part
    /// that has the input as its noise keeps that noise, and the model that plays it.
    pub fn reset_part(&mut self, part: usize, defaults: &Self) {
        let before = self.patch.clone();
        let family = before.family(part);
        let keeps_input = defaults.is_for_effect() && self.has_input_as_noise(part);
        for own in catalog().parts[part].choices() {
            self.copy_family(own, defaults, part);
        }
        self.copy_part(part, defaults, part);
        if let Some(param) = family.noise_source.filter(|_| keeps_input) {
            self.set_model(part, before.model(part));
            self.patch.set(param, before.get(param));
        }
        self.patch.set(catalog().parts[part].follows, 0.0);
        self.labels[part] = Label::default();
        self.kept_strips.retain(|&(param, _), _| catalog().params[param].part != Some(part));
        self.modulation.routes.retain(|route| catalog().params[route.target].part != Some(part));
    }

    /// Gives `part` the sound of a part in another preset, and so the family of that part. What it keeps of other
    /// families stays.
    pub fn copy_part(&mut self, part: usize, other: &Self, other_part: usize) {
        self.labels[part].forget_origin();
        self.labels[part].origin = other.kit_origin(other_part).cloned();
        self.set_model(part, other.patch.model(other_part));
        self.copy_family(self.patch.family(part), other, other_part);
        if other.patch.is_fitted(other_part) && other.is_fit_of_its_sample(other_part) {
            self.copy_family(catalog().parts[part].of_family(Family::Sampler), other, other_part);
        }
        let [own_params, other_params] = [part, other_part].map(|part| &catalog().parts[part]);
        for (from, to) in other_params.sound(&other.patch).zip(own_params.sound(&self.patch)) {
            self.patch.set(to, other.patch.get(from));
        }
        // The two strips of a fitted drum go with its tables.
        let owners = [StripOwner::Fit, StripOwner::Family(self.patch.family(part).family)];
        owners.into_iter().for_each(|owner| self.forget_strip(part, owner));
        for (&(from, owner), &value) in
            other.kept_strips.iter().filter(|((_, owner), _)| owners.contains(owner))
        {
            let mut strip = other_params.strip.params.iter().zip(&own_params.strip.params);
            self.kept_strips
                .extend(strip.find(|(own, _)| **own == from).map(|(_, &to)| ((to, owner), value)));
        }
        for (own, others) in
            [(&mut self.tables, &other.tables), (&mut self.morph_tables, &other.morph_tables)]
        {
            own.remove(&part);
            own.extend(others.get(&other_part).map(|drums| (part, drums.clone())));
        }
        if part != other_part {
            self.copy_built_in_sounds(part, other_part);
        }
    }

    /// Gives a family on a part the controls, the samples and the drawings that it has on a part of another preset. The
    /// frozen sound is the whole instrument's, so only a cloud that is played brings it along.
    fn copy_family(&mut self, family: &FamilyParams, other: &Self, other_part: usize) {
        let other_family = catalog().parts[other_part].of_family(family.family);
        let is_own =
            |param: ParamIndex| catalog().params[param].family.is_some() && param != catalog().freeze;
        for (&from, &to) in other_family.all.iter().zip(&family.all).filter(|(from, _)| is_own(**from)) {
            self.patch.set(to, other.patch.get(from));
        }
        let frozen = self.frozen().cloned();
        copy_slots(&mut self.samples, family, &other.samples, other_part);
        self.samples.retain(|slot, _| slot.sample().purpose != SamplePurpose::Frozen);
        self.set_frozen(frozen);
        copy_slots(&mut self.layers, family, &other.layers, other_part);
        copy_slots(&mut self.drawings, family, &other.drawings, other_part);
        if other.patch.family(other_part).family == family.family && family.all.contains(&catalog().freeze) {
            self.patch.set(catalog().freeze, other.patch.get(catalog().freeze));
            self.set_frozen(other.frozen().cloned());
        }
    }

    /// Copies another part's built-in samples and table to a part, since each part has built-in sounds of its own.
    fn copy_built_in_sounds(&mut self, part: usize, other_part: usize) {
        let family = self.patch.family(part);
        let other_family = catalog().parts[other_part].of_family(family.family);
        let assets = default_assets();
        let built_in = assets.of(other_family);
        for (own, other) in family.sample_slots().zip(other_family.sample_slots()) {
            if let Some(sample) = built_in.sample(own.index).filter(|_| own.built_in() != other.built_in()) {
                self.samples.entry(own).or_insert_with(|| {
                    let frames: Vec<_> =
                        (0..sample.frames()).map(|frame| sample.at(frame as f64, 1.0)).collect();
                    SampleFile::recorded(
                        &format!("{}.wav", PARTS[other_part].name),
                        &frames,
                        sample.rate() as f32,
                    )
                });
            }
        }
        let mut tables = self.tables.get(&part).cloned().unwrap_or_default();
        let has_plain_table = tables
            .iter()
            .any(|drum| drum.table.articulation == Articulation::Plain && drum.table.instrument.is_none());
        if family.model(&self.patch).model.plays_tables
            && !has_plain_table
            && tables.len() < MAX_TABLES_PER_PART
            && !built_in.tables.is_empty()
        {
            tables.splice(..0, built_in.tables.iter().map(Arc::clone));
            self.tables.insert(part, tables);
        }
    }
}

/// Replaces the contents of a family's slots with those of its slots on another part.
fn copy_slots<T: Clone>(
    own: &mut BTreeMap<Slot, T>,
    family: &FamilyParams,
    other: &BTreeMap<Slot, T>,
    other_part: usize,
) {
    let is_on = |part: usize, slot: &Slot| (slot.part, slot.family) == (part, family.family);
    own.retain(|slot, _| !is_on(family.part, slot));
    let copied = other.iter().filter(|(slot, _)| is_on(other_part, slot));
    own.extend(copied.map(|(&slot, value)| (Slot { part: family.part, ..slot }, value.clone())));
}
