//! Reading and writing TOML values, with errors that name their line.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::files::{Error, encoding};
use crate::params::{Control, Scale, Unit, suggestion};
use crate::voices::DrawingKind;

pub type Node<'a> = Spanned<DeValue<'a>>;

/// The parser takes memory for each punctuation mark that starts a key or a value. Sixteen patterns with every step
/// and lane filled in come to less than this limit.
const MAX_PUNCTUATION: usize = 2_000_000;

/// The text of a TOML file.
pub struct TomlSource<'a>(pub &'a str);

impl<'a> TomlSource<'a> {
    pub fn check_punctuation(&self) -> Result<(), Error> {
        if self.0.bytes().filter(|byte| b",=.[{".contains(byte)).count() > MAX_PUNCTUATION {
            return Err(Error::new(format_args!(
                "it has more than the limit of {MAX_PUNCTUATION} values and keys"
            )));
        }
        Ok(())
    }

    pub fn parse(&self) -> Result<Node<'a>, Error> {
        self.check_punctuation()?;
        let table = DeTable::parse(self.0).map_err(|error| {
            let offset = self.0.floor_char_boundary(error.span().map_or(0, |span| span.start));
            let line_start = self.0[..offset].rfind('\n').map_or(0, |newline| newline + 1);
            let line: String =
                self.0[line_start..].lines().next().unwrap_or_default().trim().chars().take(60).collect();
            // Web pages and word processors put these characters in, and they are hard to see.
            let is_pasted = line.contains(['\u{a0}', '“', '”', '‘', '’']);
            let hint = if is_pasted { "; it has a no-break space or curly quotes" } else { "" };
            Error::new(format_args!("`{line}` is not valid TOML: {}{hint}", error.message()))
                .at(encoding::line_at(self.0.as_bytes(), offset))
        })?;
        Ok(Spanned::new(table.span(), DeValue::Table(table.into_inner())))
    }

    pub fn error(&self, node: &Node, cause: impl Display) -> Error {
        Error::new(cause).at(encoding::line_at(self.0.as_bytes(), node.span().start))
    }

    /// The entries of a table, with their keys in lower case.
    pub fn table<'b, 'c>(
        &self,
        name: &str,
        node: &'b Node<'c>,
    ) -> Result<Vec<(String, &'b Node<'c>)>, Error> {
        let table = node
            .get_ref()
            .as_table()
            .ok_or_else(|| self.error(node, format_args!("`{name}` must be a table")))?;
        let mut seen = std::collections::HashSet::new();
        let entry =
            |(key, node): (&Spanned<toml::de::DeString>, &'b Node<'c>)| match key.get_ref().to_lowercase() {
                lower if seen.insert(lower.clone()) => Ok((lower, node)),
                _ => Err(self.error(
                    node,
                    format_args!(
                        "`{name}{}{}` is set twice",
                        if name.is_empty() { "" } else { "." },
                        key.get_ref()
                    ),
                )),
            };
        table.iter().map(entry).collect()
    }

    pub fn list<'b, 'c>(
        &self,
        name: &str,
        node: &'b Node<'c>,
        lengths: RangeInclusive<usize>,
    ) -> Result<&'b [Node<'c>], Error> {
        let (min_length, max_length) = (lengths.start(), lengths.end());
        let wanted = if min_length == max_length {
            min_length.to_string()
        } else {
            format!("{min_length} to {max_length}")
        };
        let list = node.get_ref().as_array().filter(|list| lengths.contains(&list.len()));
        list.map(|list| &list[..])
            .ok_or_else(|| self.error(node, format_args!("`{name}` must be a list of {wanted} values")))
    }

    pub fn text<'b>(&self, name: &str, node: &'b Node) -> Result<&'b str, Error> {
        node.get_ref()
            .as_str()
            .ok_or_else(|| self.error(node, format_args!("`{name}` must be text in quotes")))
    }

    pub fn path<'b>(&self, name: &str, node: &'b Node) -> Result<&'b str, Error> {
        node.get_ref()
            .as_str()
            .ok_or_else(|| self.error(node, format_args!("`{name}` must be a path in quotes")))
    }

    pub fn value(&self, name: &str, control: &Control, node: &Node) -> Result<f32, Error> {
        let parsed = match (node.get_ref(), number(node)) {
            (_, Some(number)) if control.choices().is_none() => control.check(number),
            (_, Some(number)) => control.parse(&number.to_string()),
            (DeValue::String(text), _) => control.parse(text),
            (DeValue::Boolean(switch), _) => control.parse(&switch.to_string()),
            (other, _) => {
                return Err(self.error(
                    node,
                    format_args!(
                        "`{name}` takes one number or name, and this is of type {}",
                        other.type_str()
                    ),
                ));
            }
        };
        parsed.map_err(|error| self.error(node, Error::new(error).at(name)))
    }

    pub fn drawing(&self, name: &str, kind: DrawingKind, node: &Node) -> Result<Vec<f32>, Error> {
        let points = self.list(name, node, kind.lengths())?.iter().zip(kind.controls().iter().cycle());
        points.map(|(point, control)| self.value(name, control, point)).collect()
    }

    /// Reads a table's values for `controls` into `values`. Any other key must be in `other_keys`.
    pub fn read_fields(
        &self,
        name: &str,
        node: &Node,
        controls: &[Control],
        values: &mut [f32],
        other_keys: &[&str],
    ) -> Result<(), Error> {
        for (key, node) in self.table(name, node)? {
            if let Some((control, value)) =
                controls.iter().zip(&mut *values).find(|(control, _)| control.key == key)
            {
                *value = self.value(&key, control, node)?;
            } else if !other_keys.contains(&key.as_str()) {
                let hint = suggestion(
                    &key,
                    controls.iter().map(|control| control.key).chain(other_keys.iter().copied()),
                );
                return Err(self.error(node, format_args!("`{name}` has no `{key}` here{hint}")));
            }
        }
        Ok(())
    }
}

pub fn number(node: &Node) -> Option<f32> {
    match node.get_ref() {
        DeValue::Integer(whole) => {
            i128::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f32)
        }
        DeValue::Float(decimal) => decimal.as_str().parse().ok(),
        _ => None,
    }
}

pub fn value_to_toml(control: &Control, value: f32) -> String {
    match control.choices() {
        Some(_) if control.is_switch() => (value != 0.0).to_string(),
        Some(_) => format!("\"{}\"", control.display(value)),
        None => number_to_toml(value),
    }
}

/// Returns the shortest digits that read back as the same number. A zero has no sign, since `-0` reads back as `0`.
fn number_to_toml(number: f32) -> String {
    (number + 0.0).to_string()
}

pub fn list_to_toml(numbers: &[f32]) -> String {
    format!("[{}]", numbers.iter().copied().map(number_to_toml).collect::<Vec<_>>().join(", "))
}

pub fn text_to_toml(text: &str) -> String {
    toml::Value::from(text).to_string()
}

pub fn path_to_toml(path: &Path) -> String {
    text_to_toml(&path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
}

/// Returns a line for each key and the text of its value.
pub fn lines(entries: &[(String, String)]) -> String {
    entries.iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
}

/// Returns a table with its heading, or nothing if it has no entries.
pub fn table(name: &str, entries: &[(String, String)]) -> String {
    if entries.is_empty() { String::new() } else { format!("\n[{name}]\n{}", lines(entries)) }
}

/// Returns a control for a number that is no parameter, so that it is read and checked as parameters are.
pub const fn number_control(name: &'static str, unit: Unit, range: [f32; 2]) -> Control {
    Control::new(name, unit, Scale::Linear, range, range[0])
}
