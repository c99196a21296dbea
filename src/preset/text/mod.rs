//! Presets as TOML text: `format = 2`, then a table for each part with what differs from `init`.

mod modulation;
mod patterns;
mod tables;
mod tuning;
mod values;

use std::fmt::Write;

use toml::de::DeValue;

pub use patterns::condition_text;
pub use tables::table_from_toml;

use super::format::{FORMAT, check_format};
use super::{Preset, SampleFile};
use crate::files::{Error, encoding};
use crate::kit::{PARTS, Section, Slot, catalog};
use crate::params::suggestion;
use crate::voices::fitted::FittedDrum;
use patterns::{write_chain, write_patterns};
use values::{Node, TomlSource, list_to_toml, number, value_to_toml};

const MAX_MEGABYTES: usize = 16;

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
        let mut reader = Reader { source, preset: Self::default(), seen: Vec::new() };
        let format = reader.check_format(&entries)?;
        for (key, node) in entries {
            reader.read_top_level(&key, node)?;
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
        text += &write_chain(&self.song);
        let sections = [Section::GLOBAL, Section::MASTER, Section::INPUT, Section::SEQUENCER].into_iter();
        for section in sections
            .chain(Section::LFOS)
            .chain(Section::ENVELOPES)
            .chain(PARTS.iter().map(|part| part.section()))
        {
            let lines = self.lines_of(section);
            if !lines.is_empty() && section != Section::GLOBAL {
                let _ = writeln!(text, "\n[{}]", section.id);
            }
            text.extend(lines);
            let own_tables = self.tables.iter().filter(|(part, _)| PARTS[**part].section() == section);
            for drum in own_tables.flat_map(|(_, drums)| drums) {
                let _ = write!(
                    text,
                    "\n[[{}]]\n{}",
                    section.id_of(tables::KEY),
                    tables::write_table(&drum.table)
                );
            }
        }
        text.extend(self.tuning.as_ref().map(tuning::write_tuning));
        text + &modulation::write_routes(&self.modulation.routes) + &write_patterns(&self.song)
    }

    /// Returns a line for each value in the section that differs from `init`.
    fn lines_of(&self, section: Section) -> Vec<String> {
        let params = catalog().host_params().iter().enumerate().filter_map(|(index, param)| {
            let (control, value) = (&param.control, self.patch.get(index));
            (param.section == section && value != control.default)
                .then(|| (control.key, value_to_toml(control, value)))
        });
        let is_here = |slot: &Slot| PARTS[slot.part].section() == section;
        let samples = self.samples.iter().filter(|(slot, _)| is_here(slot)).map(|(slot, file)| {
            let path = file.path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
            (slot.sample().key, toml::Value::from(path).to_string())
        });
        let drawings = self
            .drawings
            .iter()
            .filter(|(slot, _)| is_here(slot))
            .map(|(slot, points)| (slot.drawing().key, list_to_toml(points)));
        let entries = params.chain(samples).chain(drawings).map(|(key, value)| (key.to_owned(), value));
        let entries = entries.chain(modulation::entries_of(&self.modulation, section));
        entries.map(|(key, value)| format!("{key} = {value}\n")).collect()
    }
}

struct Reader<'a> {
    source: TomlSource<'a>,
    preset: Preset,
    seen: Vec<String>,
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

    fn read_top_level(&mut self, key: &str, node: &Node) -> Result<(), Error> {
        match (key, node.get_ref()) {
            ("format", _) => {}
            ("name", _) => self.preset.name = self.source.text(key, node)?.to_owned(),
            ("category", _) => self.preset.category = self.source.text(key, node)?.to_owned(),
            ("description", _) => self.preset.description = self.source.text(key, node)?.to_owned(),
            (modulation::KEY, _) => self.preset.modulation.routes = self.source.read_routes(node)?,
            (tuning::KEY, _) => self.preset.tuning = Some(self.source.read_tuning(node)?),
            ("chain", _) => self.preset.song.chain = self.source.read_chain(node)?,
            ("pattern", _) => self.source.read_patterns(node, &mut self.preset.song)?,
            (_, DeValue::Table(_)) => {
                let sections = || {
                    catalog()
                        .host_params()
                        .iter()
                        .map(|param| param.section)
                        .filter(|&section| section != Section::GLOBAL)
                };
                let Some(section) = sections().find(|section| section.id == key) else {
                    let hint = suggestion(
                        key,
                        sections().map(|section| section.id).chain(["pattern", tuning::KEY, modulation::KEY]),
                    );
                    return Err(self.source.error(node, format_args!("there is no part `{key}`{hint}")));
                };
                for (inner, node) in self.source.table(key, node)? {
                    self.read_entry(&section.id_of(&inner), node)?;
                }
            }
            _ => self.read_entry(key, node)?,
        }
        Ok(())
    }

    fn read_entry(&mut self, id: &str, node: &Node) -> Result<(), Error> {
        if self.seen.iter().any(|seen| seen == id) {
            return Err(self.source.error(node, format_args!("`{id}` is set twice")));
        }
        if let Some((_, slot)) = Slot::samples().find(|(sample, _)| sample == id) {
            let path = node
                .get_ref()
                .as_str()
                .ok_or_else(|| self.source.error(node, format_args!("`{id}` must be a path in quotes")))?;
            self.preset.samples.insert(slot, SampleFile::at(path));
        } else if let Some((_, slot)) = Slot::drawings().find(|(drawing, _)| drawing == id) {
            let kind = slot.drawing().kind;
            self.preset.drawings.insert(slot, self.source.drawing(id, kind, node)?);
        } else if let Some(part) = catalog()
            .parts
            .iter()
            .find(|part| part.home().fitted_model().is_some() && part.spec.section().id_of(tables::KEY) == id)
        {
            let drums =
                self.source.read_tables(id, node)?.into_iter().map(|table| FittedDrum::new(table).into());
            self.preset.tables.insert(part.index, drums.collect());
        } else if !self.source.read_modulation_entry(id, node, &mut self.preset.modulation)? {
            let others = modulation::other_ids().chain([modulation::KEY.to_owned()]);
            let param = catalog().find_beside(id, others).map_err(|error| self.source.error(node, error))?;
            self.preset.patch.set(param, self.source.value(id, catalog().control(param), node)?);
        }
        self.seen.push(id.to_owned());
        Ok(())
    }
}
