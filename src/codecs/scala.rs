//! The scale (`.scl`) and keyboard mapping (`.kbm`) files of Manuel Op de Coul's Scala.
//!
//! The `tune` crate reads these files too, but it refuses a scale whose description is an empty line, which the format
//! allows.

use std::path::Path;

use crate::files::{Error, disk, encoding};
use crate::kit::{KeyboardMapping, Tuning};
use crate::params::Control;

pub const EXTENSIONS: &[&str] = &["scl", "kbm"];
const MAX_MEGABYTES: u64 = 1;
const MAX_NAME_CHARS: usize = 100;

/// Returns `tuning` with the scale or the mapping that the file has.
pub fn load(path: &Path, tuning: Tuning) -> Result<Tuning, Error> {
    let bytes = disk::read(path, MAX_MEGABYTES)?;
    let is_mapping = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("kbm"));
    let read = |text: String| {
        let mut lines = Lines { rest: text.lines().enumerate(), number: 0 };
        if is_mapping {
            return Ok(Tuning { keyboard: lines.mapping()?, ..tuning });
        }
        let (description, cents) = lines.scale()?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = if description.is_empty() { &stem } else { description };
        Ok(Tuning {
            name: name.chars().filter(|c| !c.is_control()).take(MAX_NAME_CHARS).collect(),
            cents,
            ..tuning
        })
    };
    encoding::decode_or_latin_1(&bytes).and_then(read).map_err(|error| error.at(path.display()))
}

/// A pitch as Scala writes it, in cents: with a point it is cents, and else a ratio or a whole number. Whatever
/// follows it is a remark.
pub fn parse_pitch(text: &str) -> Result<f32, Error> {
    let joined = text.split('/').map(str::trim).collect::<Vec<_>>().join("/");
    let word = first_word(&joined);
    let positive =
        |text: &str| text.parse::<f64>().ok().filter(|number| *number > 0.0 && number.fract() == 0.0);
    let cents = match word.split_once('/').unwrap_or((word, "1")) {
        _ if word.contains('.') => word.trim_end_matches(char::is_alphabetic).parse::<f64>().ok(),
        (above, below) => {
            positive(above).zip(positive(below)).map(|(above, below)| 1_200.0 * (above / below).log2())
        }
    };
    let cents = cents.ok_or_else(|| {
        let shown: String = word.chars().take(40).collect();
        Error::new(format_args!(
            "`{shown}` is not a pitch; write cents with a point, as in 701.955, or a ratio, as in 3/2"
        ))
    })?;
    Tuning::CENTS.check(cents as f32).map_err(Error::new)
}

fn first_word(line: &str) -> &str {
    line.trim_start().split(|c: char| c.is_whitespace() || c == '!').next().unwrap_or_default()
}

struct Lines<'a> {
    rest: std::iter::Enumerate<std::str::Lines<'a>>,
    /// The number of the last line that was read, from 1.
    number: usize,
}

impl<'a> Lines<'a> {
    fn next_line(&mut self) -> Option<&'a str> {
        let (index, line) = self.rest.find(|(_, line)| !line.trim_start().starts_with('!'))?;
        self.number = index + 1;
        // DOS ended a text with Ctrl+Z.
        Some(line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a'))
    }

    fn next_value(&mut self) -> Option<&'a str> {
        std::iter::from_fn(|| self.next_line()).find(|line| !line.is_empty())
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).at(format_args!("line {}", self.number.max(1)))
    }

    fn parse(&self, line: &str, what: &str, control: &Control) -> Result<f32, Error> {
        let word: String = first_word(line).chars().take(40).collect();
        control.parse(&word).map_err(|error| self.error(Error::new(error).at(what)))
    }

    fn number(&mut self, what: &str, control: &Control) -> Result<f32, Error> {
        let line =
            self.next_value().ok_or_else(|| self.error(format_args!("the file ends before {what}")))?;
        self.parse(line, what, control)
    }

    fn scale(&mut self) -> Result<(&'a str, Vec<f32>), Error> {
        let description = self.next_line().ok_or_else(|| self.error("there is no scale in it"))?;
        let count =
            self.number("the number of notes", &Control { min: 1.0, ..KeyboardMapping::DEGREE })? as usize;
        let pitch = |index: usize| {
            let line = self.next_value();
            let line = line.ok_or_else(|| {
                self.error(format_args!("the file ends after {index} of its {count} notes"))
            })?;
            parse_pitch(line).map_err(|error| self.error(error))
        };
        Ok((description, (0..count).map(pitch).collect::<Result<_, _>>()?))
    }

    fn mapping(&mut self) -> Result<KeyboardMapping, Error> {
        let key = &KeyboardMapping::KEY;
        let degree = &KeyboardMapping::DEGREE;
        let size = self.number("the size of the map", degree)? as usize;
        let mut mapping = KeyboardMapping {
            first_key: self.number("the first key", key)? as u8,
            last_key: self.number("the last key", key)? as u8,
            root_key: self.number("the middle key", key)? as u8,
            reference_key: self.number("the reference key", key)? as u8,
            reference_hz: self.number("the reference frequency", &KeyboardMapping::FREQUENCY)?,
            period: self.number("the degree of the octave", degree)? as u16,
            degrees: Vec::new(),
        };
        // Silent keys at the end may be left out.
        for _ in 0..size {
            let line = self.next_value().filter(|line| !first_word(line).eq_ignore_ascii_case("x"));
            mapping.degrees.push(
                line.map(|line| self.parse(line, "a degree", degree)).transpose()?.map(|own| own as u16),
            );
        }
        mapping.check().map_err(|error| self.error(error))
    }
}
