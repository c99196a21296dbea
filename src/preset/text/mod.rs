//! Presets as TOML text: `format = 1`, then a table for each part with what differs from `init`.

mod encoding;
mod patterns;
mod values;

use std::fmt::Write;

use toml::de::DeValue;

pub use patterns::condition_text;

use super::{FORMAT, Preset, SampleFile, check_format};
use crate::files::Error;
use crate::kit::{PARTS, Place, catalog, drawings, sample_slots};
use crate::params::suggestion;
use patterns::{write_chain, write_patterns};
use values::{Node, TomlSource, number, value_to_toml};

const MOST_POINTS: usize = 4_096;

impl Preset {
    /// The paths of samples are left as they are written.
    pub fn from_toml(bytes: &[u8]) -> Result<Self, Error> {
        let text = encoding::decode(bytes)?;
        let source = TomlSource(&text);
        let root = source.parse()?;
        let entries = source.table("", &root)?;
        let mut reader = Reader { source, preset: Self::default(), seen: Vec::new() };
        reader.check_format(&entries)?;
        for (key, node) in entries {
            reader.read_top_level(&key, node)?;
        }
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
        let mut entries = self.entries();
        // The entries without a table come first, and each table's in one run.
        entries.sort_by_key(|(id, _)| PARTS.iter().position(|part| id.split('.').next() == Some(part.id)));
        let mut open_table = "";
        for (id, value) in &entries {
            let (table, key) = id.split_once('.').unwrap_or(("", id));
            if std::mem::replace(&mut open_table, table) != table {
                let _ = writeln!(text, "\n[{table}]");
            }
            let _ = writeln!(text, "{key} = {value}");
        }
        text + &write_patterns(&self.song)
    }

    /// The id and the text of all that differs from `init`.
    fn entries(&self) -> Vec<(String, String)> {
        let params = catalog()
            .params
            .iter()
            .enumerate()
            .filter(|(index, param)| self.patch.get(*index) != param.control.default);
        let params = params
            .map(|(index, param)| (param.id.clone(), value_to_toml(&param.control, self.patch.get(index))));
        let samples = sample_slots().filter_map(|(id, place)| {
            let path =
                self.samples.get(&place)?.path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
            Some((id, toml::Value::from(path).to_string()))
        });
        let drawings = drawings().filter_map(|(id, place)| {
            let points: Vec<_> = self.drawings.get(&place)?.iter().map(f32::to_string).collect();
            Some((id, format!("[{}]", points.join(", "))))
        });
        params.chain(samples).chain(drawings).collect()
    }
}

struct Reader<'a> {
    source: TomlSource<'a>,
    preset: Preset,
    seen: Vec<String>,
}

impl Reader<'_> {
    /// Comes first, so that a newer preset is reported as such and not by its first new key.
    fn check_format(&self, entries: &[(String, &Node)]) -> Result<(), Error> {
        let Some((_, node)) = entries.iter().find(|(key, _)| key == "format") else {
            return Err(Error::new(format_args!("a preset must start with `format = {FORMAT}`")).at("line 1"));
        };
        let quoted = || node.get_ref().as_str()?.trim().parse().ok();
        match number(node).or_else(quoted).filter(|format| format.fract() == 0.0) {
            Some(format) => check_format(format as u32).map_err(|error| self.source.error(node, error)),
            None => Err(self.source.error(node, "`format` must be a whole number")),
        }
    }

    fn read_top_level(&mut self, key: &str, node: &Node) -> Result<(), Error> {
        match (key, node.get_ref()) {
            ("format", _) => {}
            ("name", DeValue::String(text)) => self.preset.name = text.to_string(),
            ("category", DeValue::String(text)) => self.preset.category = text.to_string(),
            ("description", DeValue::String(text)) => self.preset.description = text.to_string(),
            ("name" | "category" | "description", _) => {
                return Err(self.source.error(node, format_args!("`{key}` must be text in quotes")));
            }
            ("chain", _) => self.preset.song.chain = self.source.read_chain(node)?,
            ("pattern", _) => self.source.read_patterns(node, &mut self.preset.song)?,
            (_, DeValue::Table(_)) => {
                let tables = || catalog().params.iter().filter_map(|param| Some(param.id.split_once('.')?.0));
                if !tables().any(|table| table == key) {
                    let hint = suggestion(key, tables().chain(["pattern"]));
                    return Err(self.source.error(node, format_args!("there is no part `{key}`{hint}")));
                }
                for (inner, node) in self.source.table(key, node)? {
                    self.read_entry(&format!("{key}.{inner}"), node)?;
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
        if let Some((_, place)) = sample_slots().find(|(slot, _)| slot == id) {
            let path = node
                .get_ref()
                .as_str()
                .ok_or_else(|| self.source.error(node, format_args!("`{id}` must be a path in quotes")))?;
            self.preset.samples.insert(place, SampleFile::at(path));
        } else if let Some((_, place)) = drawings().find(|(drawing, _)| drawing == id) {
            self.preset.drawings.insert(place, self.read_drawing(id, place, node)?);
        } else {
            let param = catalog().find(id).map_err(|error| self.source.error(node, error))?;
            self.preset.patch.set(param, self.source.value(id, &catalog().params[param].control, node)?);
        }
        self.seen.push(id.to_owned());
        Ok(())
    }

    fn read_drawing(&self, id: &str, place: Place, node: &Node) -> Result<Vec<f32>, Error> {
        let controls = PARTS[place.part].drawings[place.index].points;
        let lengths = if controls.len() == 1 { 1..=MOST_POINTS } else { controls.len()..=controls.len() };
        let points = self.source.list(id, node, lengths)?.iter().zip(controls.iter().cycle());
        points.map(|(point, control)| self.source.value(id, control, point)).collect()
    }
}
