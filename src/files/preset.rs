//! Presets as TOML text: `format = 1`, then a table for each part with what differs from `init`.

use std::fmt::Write;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Error, text};
use crate::engine::{Param, ParamIndex, Patch, catalog};
use crate::params::{Control, suggestion};

/// The newest format of presets and host state. Every older one must stay readable.
pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset {
    pub category: String,
    pub description: String,
    pub patch: Patch,
}

/// Refuses a format that this release cannot read in full.
pub fn check_format(format: u32) -> Result<(), Error> {
    match format {
        1..=FORMAT => Ok(()),
        0 => Err(Error::new("there is no format 0; the first is 1")),
        _ => Err(Error::new(format_args!(
            "format {format} is from a newer Squall; this one reads up to format {FORMAT}"
        ))),
    }
}

impl Preset {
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
        // The catalog lists the parameters without a table first, and each table in one run.
        let mut open_table = "";
        for (index, Param { id, control, .. }) in catalog().params.iter().enumerate() {
            let (table, key) = id.split_once('.').unwrap_or(("", id));
            let value = self.patch.get(index);
            if value != control.default {
                if std::mem::replace(&mut open_table, table) != table {
                    let _ = writeln!(text, "\n[{table}]");
                }
                let _ = writeln!(text, "{key} = {}", value_to_toml(control, value));
            }
        }
        text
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
    seen: Vec<ParamIndex>,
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
                    self.read_param(&format!("{key}.{}", inner.get_ref()), value)?;
                }
            }
            _ => self.read_param(key, value)?,
        }
        Ok(())
    }

    fn read_param(&mut self, id: &str, value: &Spanned<DeValue>) -> Result<(), Error> {
        let param = catalog().find(id).map_err(|error| self.error(value, error))?;
        if self.seen.contains(&param) {
            return Err(self.error(value, format_args!("`{id}` is set twice")));
        }
        self.seen.push(param);

        let control = &catalog().params[param].control;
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
        let parsed = parsed.map_err(|error| self.error(value, Error::new(error).at(id)))?;
        self.preset.patch.set(param, parsed);
        Ok(())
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
