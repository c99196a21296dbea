//! Presets as TOML text: the format, then a table for each part with what differs from `init`.

mod layers;
mod loudness;
mod modulation;
mod notes;
mod parts;
mod patterns;
mod tables;
mod tuning;
mod values;

use std::collections::HashSet;
use std::fmt::Write;

pub use notes::condition_text;
pub use tables::table_from_toml;

use super::format::{FORMAT, check_format};
use super::{MAX_TAGS, METRE_ID, Preset};
use crate::files::{Error, encoding};
use crate::kit::{PART_IDS, Section, catalog};
use crate::params::suggestion;
use crate::sequencer::Signature;
use patterns::{write_chain, write_patterns};
use values::{Node, TomlSource, lines, number, table, value_to_toml};

const MAX_MEGABYTES: usize = 16;
const TOP_LEVEL_KEYS: [&str; 6] = ["format", "name", "category", "description", "tags", "chain"];

/// Refuses a preset's text that has too many bytes.
pub fn check_text_length(bytes: usize) -> Result<(), Error> {
    if bytes > MAX_MEGABYTES << 20 {
        return Err(Error::new(format_args!("is larger than the limit of {MAX_MEGABYTES} MB")));
    }
    Ok(())
}

impl Preset {
    /// Refuses a sound whose text could not be read again. Such a sound has hundreds of full tracks and dozens of long
    /// tables.
    pub fn check_size(&self) -> Result<(), Error> {
        let text = self.to_toml();
        let outcome = check_text_length(text.len()).and_then(|()| TomlSource(&text).check_punctuation());
        outcome.map_err(|error| error.at("the sound cannot be saved"))
    }

    /// The paths of samples are left as they are written.
    pub fn from_toml(bytes: &[u8]) -> Result<Self, Error> {
        let text = encoding::decode(bytes)?;
        let source = TomlSource(&text);
        let root = source.parse()?;
        let entries = source.table("", &root)?;
        let mut reader = Reader { source, preset: Self::default(), seen: HashSet::new() };
        let format = reader.check_format(&entries)?;
        let entries = reader.flatten(entries)?;
        // The models say which keys the parts have, wherever they stand in the text.
        let (models, others): (Vec<_>, Vec<_>) =
            entries.iter().partition(|(id, _)| parts::model_key_of(id).is_some());
        for (id, node) in models.into_iter().chain(others) {
            reader.read_entry(id, node)?;
        }
        reader.preset.migrate_from(format);
        Ok(reader.preset)
    }

    pub fn to_toml(&self) -> String {
        let mut text = format!("format = {FORMAT}\n");
        for (key, value) in
            [("name", &self.name), ("category", &self.category), ("description", &self.description)]
        {
            if !value.is_empty() {
                let _ = writeln!(text, "{key} = {}", toml::Value::from(value.as_str()));
            }
        }
        if !self.tags.is_empty() {
            let _ = writeln!(text, "tags = {}", toml::Value::from(self.tags.clone()));
        }
        text += &write_chain(&self.song);
        for section in global_sections() {
            let entries = self.entries_of(section);
            text += &if section == Section::GLOBAL { lines(&entries) } else { table(section.id, &entries) };
        }
        text.extend(catalog().parts.iter().map(|part| self.write_part(part)));
        text.extend(self.tuning.as_ref().map(tuning::write_tuning));
        text + &modulation::write_routes(&self.modulation.routes, &self.patch)
            + &write_patterns(&self.song, &self.patch)
    }

    /// Returns the key and the text of each value in a section outside the parts that differs from `init`.
    fn entries_of(&self, section: Section) -> Vec<(String, String)> {
        let params =
            catalog().global_params.iter().filter(|&&param| catalog().params[param].section == section);
        let changed = params.filter_map(|&param| {
            let (control, value) = (catalog().control(param), self.patch.get(param));
            (value != control.default).then(|| (control.key.to_owned(), value_to_toml(control, value)))
        });
        let metre = Some(self.song.metre)
            .filter(|&metre| section == Section::SEQUENCER && metre != Signature::COMMON);
        let metre = metre.map(|metre| ("metre".to_owned(), format!("\"{metre}\"")));
        changed.chain(metre).chain(modulation::entries_of(&self.modulation, section)).collect()
    }
}

fn global_sections() -> impl Iterator<Item = Section> {
    let single = [Section::GLOBAL, Section::MASTER, Section::INPUT, Section::SEQUENCER];
    single.into_iter().chain(Section::LFOS).chain(Section::ENVELOPES)
}

struct Reader<'a> {
    source: TomlSource<'a>,
    preset: Preset,
    seen: HashSet<String>,
}

impl Reader<'_> {
    /// Reads and checks the format. This check comes first, so that a newer preset is reported as such and not by its
    /// first new key.
    fn check_format(&self, entries: &[(String, &Node)]) -> Result<u32, Error> {
        let Some((_, node)) = entries.iter().find(|(key, _)| key == "format") else {
            return Err(Error::new(format_args!("a preset must start with `format = {FORMAT}`")).at("line 1"));
        };
        let quoted = || node.get_ref().as_str()?.trim().parse().ok();
        match number(node).or_else(quoted).filter(|format| format.fract() == 0.0) {
            Some(format) => check_format(format as u32)
                .map(|()| format as u32)
                .map_err(|error| self.source.error(node, error)),
            None => Err(self.source.error(node, "`format` must be a whole number")),
        }
    }

    /// Replaces the tables of the sections with their entries, each under its whole id.
    fn flatten<'b, 'c>(
        &self,
        entries: Vec<(String, &'b Node<'c>)>,
    ) -> Result<Vec<(String, &'b Node<'c>)>, Error> {
        let sections = || global_sections().skip(1).map(|section| section.id).chain(PART_IDS);
        let wholes = ["pattern", tuning::KEY, modulation::KEY];
        let mut flat = Vec::new();
        for (id, node) in entries {
            if !node.get_ref().is_table() || wholes.contains(&&*id) || TOP_LEVEL_KEYS.contains(&&*id) {
                flat.push((id, node));
            } else if sections().any(|section| section == id) || parts::is_kept_table(&id) {
                let inner = self.source.table(&id, node)?.into_iter();
                flat.extend(self.flatten(inner.map(|(key, node)| (format!("{id}.{key}"), node)).collect())?);
            } else if id.contains('.') {
                flat.push((id, node));
            } else {
                let hint = suggestion(&id, sections().chain(wholes));
                return Err(self.source.error(node, format_args!("there is no part `{id}`{hint}")));
            }
        }
        Ok(flat)
    }

    fn read_entry(&mut self, id: &str, node: &Node) -> Result<(), Error> {
        let Self { source, preset, seen } = self;
        if !seen.insert(id.to_owned()) {
            return Err(source.error(node, format_args!("`{id}` is set twice")));
        }
        match id {
            "format" => {}
            "name" => preset.name = source.text(id, node)?.to_owned(),
            "category" => preset.category = source.text(id, node)?.to_owned(),
            "description" => preset.description = source.text(id, node)?.to_owned(),
            "tags" => {
                let tags = source
                    .list(id, node, 0..=MAX_TAGS)?
                    .iter()
                    .map(|tag| source.text(id, tag).map(str::to_owned));
                preset.tags = tags.collect::<Result<_, _>>()?;
            }
            modulation::KEY => preset.modulation.routes = source.read_routes(node, &preset.patch)?,
            tuning::KEY => preset.tuning = Some(source.read_tuning(node)?),
            METRE_ID => {
                preset.song.metre =
                    source.text(id, node)?.parse().map_err(|error| source.error(node, error))?
            }
            "chain" => preset.song.chain = source.read_chain(node)?,
            "pattern" => source.read_patterns(node, &mut preset.song, &preset.patch)?,
            _ if source.read_part_entry(id, node, preset)? => {}
            _ if source.read_modulation_entry(id, node, &mut preset.modulation)? => {}
            _ => {
                let others = modulation::other_ids()
                    .chain(parts::other_ids())
                    .chain([modulation::KEY, "tags", METRE_ID].map(str::to_owned));
                let param =
                    preset.patch.find_beside(id, others).map_err(|error| source.error(node, error))?;
                preset.patch.set_written(param, source.value(id, catalog().control(param), node)?);
            }
        }
        Ok(())
    }
}
