//! A part's tables: one for the family that it plays, and one under `kept` for each other family that it has changed.

use super::tables;
use super::values::{Node, TomlSource, list_to_toml, table, text_to_toml, value_to_toml};
use crate::files::Error;
use crate::kit::{FOLLOWS, Family, FamilyParams, KEPT, PART_IDS, ParamIndex, PartParams, catalog};
use crate::preset::{Preset, SampleFile};
use crate::voices::SamplePurpose;
use crate::voices::fitted::FittedDrum;

/// Returns the part whose `model` an id is.
pub fn model_key_of(id: &str) -> Option<usize> {
    PART_IDS.iter().position(|&part| id.strip_suffix(".model") == Some(part))
}

/// Returns whether an id is that of a table such as `tom.kept` or `tom.kept.drum`.
pub fn is_kept_table(id: &str) -> bool {
    match id.split('.').collect::<Vec<_>>()[..] {
        [_, KEPT] => true,
        [_, KEPT, family] => Family::CHOICES.contains(&family),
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
        let params = [&part.follows]
            .into_iter()
            .chain(&playing.all)
            .filter(|&&param| Some(param) != playing.model_choice);
        entries.extend(params.filter_map(|&param| self.changed_entry(playing, param, self.patch.get(param))));
        let mut text = self.write_family(playing, entries);
        for drum in self.tables.get(&part.index).into_iter().flatten() {
            text += &format!("\n[[{}.{}]]\n{}", part.spec.id, tables::KEY, tables::write_table(&drum.table));
        }
        for family in part.choices().iter().filter(|own| own.family != playing.family) {
            let kept_value = |param: ParamIndex| match catalog().params[param].family {
                Some(_) => Some(self.patch.get(param)),
                None => self.kept_strips.get(&(param, family.family)).copied(),
            };
            let entries =
                family.all.iter().filter_map(|&param| self.changed_entry(family, param, kept_value(param)?));
            text += &self.write_family(family, entries.collect());
        }
        text
    }

    /// Returns a control's key and value, unless the family starts with that value. Every cloud shows the one Freeze,
    /// which is written under its own part.
    fn changed_entry(
        &self,
        family: &FamilyParams,
        param: ParamIndex,
        value: f32,
    ) -> Option<(String, String)> {
        let control = catalog().control(param);
        let is_own = catalog().params[param].part == Some(family.part);
        (is_own && value != family.strip_default(param).unwrap_or(control.default))
            .then(|| (control.key.to_owned(), value_to_toml(control, value)))
    }

    /// Writes a family's table: the `entries`, and then its samples and its drawings.
    fn write_family(&self, family: &FamilyParams, mut entries: Vec<(String, String)>) -> String {
        for slot in family.sample_slots() {
            entries.extend(
                self.samples.get(&slot).map(|file| (slot.sample().key.to_owned(), path_to_toml(file))),
            );
        }
        for slot in family.drawing_slots() {
            let points = self.drawings.get(&slot);
            entries.extend(points.map(|points| (slot.drawing().key.to_owned(), list_to_toml(points))));
        }
        table(&self.patch.prefix_of(family.part, family.family), &entries)
    }
}

fn path_to_toml(file: &SampleFile) -> String {
    text_to_toml(&file.path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
}

impl TomlSource<'_> {
    /// Reads an entry of a part that does not simply set a parameter, and returns whether `id` is such an entry.
    pub fn read_part_entry(&self, id: &str, node: &Node, preset: &mut Preset) -> Result<bool, Error> {
        let Some((family, key)) = preset.patch.split_id(id) else { return Ok(false) };
        let part = family.part;
        let is_played = preset.patch.family(part).family == family.family;
        let is_under_kept = id != catalog().parts[part].spec.section().id_of(key);
        let mut strip = family.strip_defaults.iter().map(|&(param, _)| param);
        if model_key_of(id).is_some() {
            let models = &catalog().parts[part].models;
            preset.set_model(part, models.at(self.value(id, &models.control, node)?));
        } else if key == FOLLOWS.key {
            let leader = (self.value(id, &FOLLOWS, node)? as usize).checked_sub(1);
            preset.patch.set_leader(part, leader).map_err(|error| self.error(node, error))?;
        } else if let Some(slot) = family.sample_slots().find(|slot| slot.sample().key == key) {
            let is_frozen = slot.sample().purpose == SamplePurpose::Frozen;
            preset
                .samples
                .insert(if is_frozen { catalog().frozen_slot } else { slot }, self.sample_file(id, node)?);
        } else if let Some(slot) = family.drawing_slots().find(|slot| slot.drawing().key == key) {
            preset.drawings.insert(slot, self.drawing(id, slot.drawing().kind, node)?);
        } else if key == tables::KEY && !is_under_kept {
            let drums = self.read_tables(id, node)?.into_iter().map(|table| FittedDrum::new(table).into());
            preset.tables.insert(part, drums.collect());
        } else if let Some(param) = strip.find(|&param| !is_played && catalog().control(param).key == key) {
            preset.keep_strip_value(family, param, self.value(id, catalog().control(param), node)?);
        } else {
            // The part's own `model` has been read, and wins over one that it has kept.
            return Ok(is_played && is_under_kept && key == "model");
        }
        Ok(true)
    }

    fn sample_file(&self, id: &str, node: &Node) -> Result<SampleFile, Error> {
        let path = node.get_ref().as_str().map(SampleFile::at);
        path.ok_or_else(|| self.error(node, format_args!("`{id}` must be a path in quotes")))
    }
}
