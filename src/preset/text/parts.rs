//! A part's tables: one for the family that it plays, and one under `kept` for each other family that it has changed.

use super::values::{Node, TomlSource, list_to_toml, path_to_toml, table, text_to_toml, value_to_toml};
use super::{layers, tables};
use crate::files::Error;
use crate::kit::{
    FOLLOWS, Family, FamilyParams, KEPT, PART_IDS, ParamIndex, PartParams, StripOwner, catalog,
};
use crate::params::Controls;
use crate::preset::{Label, Origin, Preset, SampleFile};
use crate::voices::SamplePurpose;
use crate::voices::fitted::FittedDrum;
use crate::voices::sampler::Layer;

/// The table under `kept` that has the strip of a fit.
const FIT: &str = "fitted";

/// The keys of the kit that a part's drum came from, and of that drum in it.
const KIT: &str = "kit";
const KIT_DRUM: &str = "kit_drum";

/// Returns the part whose `model` an id is.
pub fn model_key_of(id: &str) -> Option<usize> {
    PART_IDS.iter().position(|&part| id.strip_suffix(".model") == Some(part))
}

/// Returns the ids that every part has, and that are not those of parameters.
pub fn other_ids() -> impl Iterator<Item = String> {
    PART_IDS
        .into_iter()
        .flat_map(|part| ["model", "name", "colour", KIT, KIT_DRUM].map(|key| format!("{part}.{key}")))
}

/// Returns whether an id is that of a table such as `tom.kept` or `tom.kept.drum`.
pub fn is_kept_table(id: &str) -> bool {
    match id.split('.').collect::<Vec<_>>()[..] {
        [_, KEPT] => true,
        [_, KEPT, family] => family == FIT || Family::CHOICES.contains(&family),
        _ => false,
    }
}

impl Preset {
    pub(super) fn write_part(&self, part: &PartParams) -> String {
        let (models, playing) = (&part.models, part.family(&self.patch));
        let model = models.value_of(self.patch.model(part.index));
        let mut entries = Vec::new();
        if model != models.control.default {
            entries.push((models.control.key.to_owned(), value_to_toml(&models.control, model)));
        }
        let label = &self.labels[part.index];
        entries.extend((!label.name.is_empty()).then(|| ("name".to_owned(), text_to_toml(&label.name))));
        entries.extend(label.colour_text().map(|colour| ("colour".to_owned(), text_to_toml(&colour))));
        if let Some(Origin { kit, drum }) = &label.origin {
            entries.extend([(KIT.to_owned(), path_to_toml(kit)), (KIT_DRUM.to_owned(), text_to_toml(drum))]);
        }
        let idle_knobs = part.knobs.params.iter().filter(|&&knob| self.patch.knob_target(knob).is_none());
        let params = [&part.follows]
            .into_iter()
            .chain(&playing.all)
            .chain(idle_knobs)
            .filter(|&&param| Some(param) != playing.model_choice);
        entries.extend(params.filter_map(|&param| self.changed_entry(playing, param)));
        let mut text = self.write_family(playing, entries);
        for (key, all) in [(tables::KEY, &self.tables), (tables::MORPH_KEY, &self.morph_tables)] {
            for drum in all.get(&part.index).into_iter().flatten() {
                text += &format!("\n[[{}.{key}]]\n{}", part.spec.id, tables::write_table(&drum.table));
            }
        }
        for family in part.choices() {
            let mut entries = self.kept_strip(part, StripOwner::Family(family.family));
            if family.family == playing.family {
                text += &table(&format!("{}.{KEPT}.{}", part.spec.id, family.family.id()), &entries);
            } else {
                let own = family.all.iter().filter(|&&param| catalog().params[param].family.is_some());
                entries.extend(own.filter_map(|&param| self.changed_entry(family, param)));
                text += &self.write_family(family, entries);
            }
        }
        text + &table(&format!("{}.{KEPT}.{FIT}", part.spec.id), &self.kept_strip(part, StripOwner::Fit))
    }

    /// Returns what a part has kept of a strip. A host can change `model` without the strip, and what was kept for that
    /// model is then left out, since it would be read as the present strip.
    fn kept_strip(&self, part: &PartParams, owner: StripOwner) -> Vec<(String, String)> {
        if owner == StripOwner::of(self.patch.model(part.index)) {
            return Vec::new();
        }
        let entry = |&param: &ParamIndex| {
            let control = catalog().control(param);
            Some((control.key.to_owned(), value_to_toml(control, *self.kept_strips.get(&(param, owner))?)))
        };
        part.strip.params.iter().filter_map(entry).collect()
    }

    /// Returns a control's key and value, unless the family starts with that value. Every cloud shows the one Freeze,
    /// which is written under its own part.
    fn changed_entry(&self, family: &FamilyParams, param: ParamIndex) -> Option<(String, String)> {
        let (control, value) = (catalog().control(param), self.patch.get(param));
        let is_own = catalog().params[param].part == Some(family.part);
        (is_own && value != family.strip_default(param).unwrap_or(control.default))
            .then(|| (control.key.to_owned(), value_to_toml(control, value)))
    }

    /// Writes a family's table: the `entries`, and then its samples and its drawings. One plain file needs no layers.
    fn write_family(&self, family: &FamilyParams, mut entries: Vec<(String, String)>) -> String {
        let prefix = self.patch.prefix_of(family.part, family.family);
        let mut layers = if family.has_layers() { self.layers_of(family.part) } else { Vec::new() };
        if matches!(layers[..], [(_, layer)] if layer == Layer::defaults()) {
            layers.clear();
        }
        for slot in family.sample_slots().filter(|_| layers.is_empty()) {
            let file = self.samples.get(&slot);
            entries.extend(file.map(|file| (slot.sample().key.to_owned(), path_to_toml(&file.path))));
        }
        for slot in family.drawing_slots() {
            let points = self.drawings.get(&slot);
            entries.extend(points.map(|points| (slot.drawing().key.to_owned(), list_to_toml(points))));
        }
        let layers = layers.iter().map(|(file, layer)| layers::write_layer(&prefix, file, *layer));
        table(&prefix, &entries) + &String::from_iter(layers)
    }
}

impl TomlSource<'_> {
    /// Reads an entry of a part that does not simply set a parameter, and returns whether `id` is such an entry.
    pub fn read_part_entry(&self, id: &str, node: &Node, preset: &mut Preset) -> Result<bool, Error> {
        let Some((family, key)) = preset.patch.split_id(id) else { return Ok(false) };
        let part = family.part;
        let is_played = preset.patch.family(part).family == family.family;
        let is_under_kept = id != catalog().parts[part].spec.section().id_of(key);
        let of_fit = key.strip_prefix(&format!("{KEPT}.{FIT}."));
        let mut strip = family.strip_defaults.iter().map(|&(param, _)| param);
        let kept_strip = strip.find(|&param| catalog().control(param).key == of_fit.unwrap_or(key));
        if model_key_of(id).is_some() {
            let models = &catalog().parts[part].models;
            preset.set_model(part, models.at(self.value(id, &models.control, node)?));
        } else if key == "name" || key == "colour" {
            let set = if key == "name" { Label::set_name } else { Label::set_colour };
            set(&mut preset.labels[part], self.text(id, node)?)
                .map_err(|error| self.error(node, error.at(id)))?;
        } else if key == KIT {
            preset.labels[part].origin.get_or_insert_default().kit = self.path(id, node)?.into();
        } else if key == KIT_DRUM {
            self.text(id, node)?.clone_into(&mut preset.labels[part].origin.get_or_insert_default().drum);
        } else if key == FOLLOWS.key {
            let leader = (self.value(id, &FOLLOWS, node)? as usize).checked_sub(1);
            preset.patch.set_leader(part, leader).map_err(|error| self.error(node, error))?;
        } else if family.has_layers()
            && matches!(key, layers::KEY | "sample")
            && !preset.layers_of(part).is_empty()
        {
            return Err(self.error(node, "a part takes `sample` or layers, not both"));
        } else if key == layers::KEY && family.has_layers() {
            preset.set_layers(part, self.read_layers(id, node)?)?;
        } else if key == layers::KEY {
            return Err(self.error(node, format_args!("`{id}` needs `model = \"sample\"`")));
        } else if let Some(slot) = family.sample_slots().find(|slot| slot.sample().key == key) {
            let slot =
                if slot.sample().purpose == SamplePurpose::Frozen { catalog().frozen_slot } else { slot };
            preset.samples.insert(slot, SampleFile::at(self.path(id, node)?));
        } else if let Some(slot) = family.drawing_slots().find(|slot| slot.drawing().key == key) {
            preset.drawings.insert(slot, self.drawing(id, slot.drawing().kind, node)?);
        } else if matches!(key, tables::KEY | tables::MORPH_KEY) && !is_under_kept {
            let drums = self.read_tables(id, node)?.into_iter().map(|table| FittedDrum::new(table).into());
            let all = if key == tables::KEY { &mut preset.tables } else { &mut preset.morph_tables };
            all.insert(part, drums.collect());
        } else if let Some(param) = kept_strip.filter(|_| is_under_kept || of_fit.is_some()) {
            let owner = of_fit.map_or(StripOwner::Family(family.family), |_| StripOwner::Fit);
            preset.set_strip_value(part, owner, param, self.value(id, catalog().control(param), node)?);
        } else {
            // The part's own `model` has been read, and wins over one that it has kept.
            return Ok(is_played && is_under_kept && key == "model");
        }
        Ok(true)
    }
}
