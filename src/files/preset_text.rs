//! Presets as TOML text: `format = 1`, then a table for each part with what differs from `init`.

use std::fmt::Write;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::preset::{FORMAT, check_format};
use super::{Error, Preset, SampleFile, text};
use crate::engine::{PARTS, Place, catalog, drawings, sample_slots};
use crate::params::{Control, suggestion};

const MOST_POINTS: usize = 4_096;

impl Preset {
    /// The paths of samples are left as they are written.
    pub fn from_toml(bytes: &[u8]) -> Result<Self, Error> {
        let text = text::decode(bytes)?;
        let table = DeTable::parse(&text).map_err(|error| syntax_error(&text, &error))?;
        let mut reader = Reader { text: &text, preset: Self::default(), seen: Vec::new() };
        reader.check_format(table.get_ref())?;
        for (key, value) in table.get_ref() {
            reader.read_top_level(key.get_ref(), value)?;
        }
        Ok(reader.preset)
    }

    pub fn to_toml(&self) -> String {
        let mut text = format!("format = {FORMAT}\n");
        for (key, value) in [("category", &self.category), ("description", &self.description)] {
            if !value.is_empty() {
                let _ = writeln!(text, "{key} = {}", toml::Value::from(value.as_str()));
            }
        }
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
        text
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

fn value_to_toml(control: &Control, value: f32) -> String {
    match control.choices() {
        Some(_) if control.is_switch() => (value != 0.0).to_string(),
        Some(_) => format!("\"{}\"", control.display(value)),
        // The shortest digits that read back as the same number.
        None => value.to_string(),
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let offset = error.span().map_or(0, |span| span.start).min(text.len());
    let line_start =
        text.as_bytes()[..offset].iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
    let line: String =
        text[line_start..].lines().next().unwrap_or_default().trim().chars().take(60).collect();
    Error::new(format_args!("`{line}` is not valid TOML: {}", error.message()))
        .at(text::line_at(text.as_bytes(), offset))
}

struct Reader<'a> {
    text: &'a str,
    preset: Preset,
    seen: Vec<String>,
}

impl Reader<'_> {
    fn error(&self, value: &Spanned<DeValue>, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).at(text::line_at(self.text.as_bytes(), value.span().start))
    }

    /// Comes first, so that a newer preset is reported as such and not by its first new key.
    fn check_format(&self, table: &DeTable) -> Result<(), Error> {
        let Some((_, value)) = table.iter().find(|(key, _)| key.get_ref().eq_ignore_ascii_case("format"))
        else {
            return Err(Error::new(format_args!("a preset must start with `format = {FORMAT}`")).at("line 1"));
        };
        match number(value.get_ref()).filter(|format| format.fract() == 0.0) {
            Some(format) => check_format(format as u32).map_err(|error| self.error(value, error)),
            None => Err(self.error(value, "`format` must be a whole number")),
        }
    }

    fn read_top_level(&mut self, key: &str, value: &Spanned<DeValue>) -> Result<(), Error> {
        match (key.to_lowercase().as_str(), value.get_ref()) {
            ("format", _) => {}
            ("category", DeValue::String(text)) => self.preset.category = text.to_string(),
            ("description", DeValue::String(text)) => self.preset.description = text.to_string(),
            ("category" | "description", _) => {
                return Err(self.error(value, format_args!("`{key}` must be text in quotes")));
            }
            (name, DeValue::Table(table)) => {
                let tables = || catalog().params.iter().filter_map(|param| Some(param.id.split_once('.')?.0));
                if !tables().any(|table| table == name) {
                    return Err(self.error(
                        value,
                        format_args!("there is no part `{key}`{}", suggestion(key, tables())),
                    ));
                }
                for (inner, value) in table {
                    self.read_entry(&format!("{key}.{}", inner.get_ref()), value)?;
                }
            }
            _ => self.read_entry(key, value)?,
        }
        Ok(())
    }

    fn read_entry(&mut self, id: &str, value: &Spanned<DeValue>) -> Result<(), Error> {
        let lower_id = id.to_lowercase();
        if self.seen.contains(&lower_id) {
            return Err(self.error(value, format_args!("`{id}` is set twice")));
        }
        if let Some((_, place)) = sample_slots().find(|(slot, _)| *slot == lower_id) {
            let path = value
                .get_ref()
                .as_str()
                .ok_or_else(|| self.error(value, format_args!("`{id}` must be a path in quotes")))?;
            self.preset.samples.insert(place, SampleFile::at(path));
        } else if let Some((_, place)) = drawings().find(|(drawing, _)| *drawing == lower_id) {
            let points = self.read_drawing(id, place, value)?;
            self.preset.drawings.insert(place, points);
        } else {
            let param = catalog().find(id).map_err(|error| self.error(value, error))?;
            let parsed = self.read_value(id, &catalog().params[param].control, value)?;
            self.preset.patch.set(param, parsed);
        }
        self.seen.push(lower_id);
        Ok(())
    }

    fn read_drawing(&self, id: &str, place: Place, value: &Spanned<DeValue>) -> Result<Vec<f32>, Error> {
        let controls = PARTS[place.part].drawings[place.index].points;
        let (lengths, wanted) = match controls.len() {
            1 => (1..=MOST_POINTS, format!("1 to {MOST_POINTS}")),
            count => (count..=count, count.to_string()),
        };
        let points = value.get_ref().as_array().filter(|points| lengths.contains(&points.len()));
        let points = points
            .ok_or_else(|| self.error(value, format_args!("`{id}` must be a list of {wanted} numbers")))?;
        points
            .iter()
            .zip(controls.iter().cycle())
            .map(|(point, control)| self.read_value(id, control, point))
            .collect()
    }

    fn read_value(&self, id: &str, control: &Control, value: &Spanned<DeValue>) -> Result<f32, Error> {
        let parsed = match (value.get_ref(), number(value.get_ref())) {
            (_, Some(number)) if control.choices().is_none() => control.check(number),
            (_, Some(number)) => control.parse(&number.to_string()),
            (DeValue::String(text), _) => control.parse(text),
            (DeValue::Boolean(switch), _) => control.parse(&switch.to_string()),
            (other, _) => {
                return Err(self.error(
                    value,
                    format_args!("`{id}` takes one number or name, and this is of type {}", other.type_str()),
                ));
            }
        };
        parsed.map_err(|error| self.error(value, Error::new(error).at(id)))
    }
}

fn number(value: &DeValue) -> Option<f32> {
    match value {
        DeValue::Integer(whole) => {
            i128::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f32)
        }
        DeValue::Float(decimal) => decimal.as_str().parse().ok(),
        _ => None,
    }
}
