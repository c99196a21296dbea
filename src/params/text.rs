//! Values as people read and type them. None of this depends on the system's locale.

use super::{Control, Scale, Unit, suggestion};

const NOTE_NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

/// Why some text is not a value of a control.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ValueError {
    #[error("`{text}` is not one of {}{}", choices.join(", "), suggestion(text, *choices))]
    NotAChoice { text: String, choices: &'static [&'static str] },
    #[error("`{text}` is not a number; the range is {range}")]
    NotANumber { text: String, range: String },
    #[error("`{text}` could be a decimal or thousands; write it with a point or without the comma")]
    Ambiguous { text: String },
    #[error("{value} is not a whole number")]
    NotWhole { value: f32 },
    #[error("{value} is out of range; the range is {range}")]
    OutOfRange { value: f32, range: String },
}

impl Control {
    /// The value as a host shows it, such as "320 ms".
    pub fn display(&self, value: f32) -> String {
        if let Some(names) = self.choices() {
            return names[self.constrain(value) as usize].to_owned();
        }
        let rounded = round_for_display(f64::from(value));
        match self.unit {
            Unit::Key => format!("{value} ({})", note_name(value as u8)),
            _ if self.is_stepped() => format!("{value}"),
            Unit::Hertz if rounded >= 1000.0 => format!("{} kHz", digits(rounded / 1000.0)),
            Unit::Seconds if rounded < 1.0 => format!("{} ms", digits(f64::from(value) * 1000.0)),
            Unit::Decibels if rounded <= f64::from(Self::SILENCE_DB) => "-inf dB".to_owned(),
            Unit::Decibels => format!("{:.1} dB", (10.0 * value).round() / 10.0 + 0.0),
            Unit::Ratio if self.scale == Scale::Linear => format!("{} %", (100.0 * value).round() + 0.0),
            Unit::Ratio => format!("{} %", digits(f64::from(value) * 100.0)),
            Unit::None => digits(rounded),
            unit => format!("{} {}", digits(rounded), unit.symbol()),
        }
    }

    /// The range in plain numbers, such as "0.01 to 20 s".
    pub fn range_text(&self) -> String {
        match self.unit {
            Unit::None | Unit::Ratio | Unit::Key => format!("{} to {}", self.min, self.max),
            unit => format!("{} to {} {}", self.min, self.max, unit.symbol()),
        }
    }

    /// Accepts a value only if the control can take it exactly.
    pub fn check(&self, value: f32) -> Result<f32, ValueError> {
        if !(self.min..=self.max).contains(&value) {
            Err(ValueError::OutOfRange { value, range: self.range_text() })
        } else if self.is_stepped() && value.fract() != 0.0 {
            Err(ValueError::NotWhole { value })
        } else {
            Ok(value)
        }
    }

    /// Reads a value from a preset or a command line: a choice by name, a plain number, or a
    /// number with a unit.
    pub fn parse(&self, text: &str) -> Result<f32, ValueError> {
        let text = text.trim();
        if let Some(choices) = self.choices() {
            return self
                .choice_named(text)
                .ok_or_else(|| ValueError::NotAChoice { text: text.into(), choices });
        }
        if has_thousands_comma(text) {
            return Err(ValueError::Ambiguous { text: text.into() });
        }
        match self.quantity(text) {
            Some((number, scale)) => self.check((number * scale.unwrap_or(1.0)) as f32),
            None => Err(ValueError::NotANumber { text: text.into(), range: self.range_text() }),
        }
    }

    /// Reads what a user typed into a host, which does not say what it showed. A number that is out of range goes to
    /// the nearer end.
    pub fn parse_typed(&self, text: &str) -> Option<f32> {
        self.parse_with_units(text, [1.0, if self.unit == Unit::Seconds { 0.001 } else { 1.0 }])
    }

    /// Reads text that was typed over a value, as [`parse_typed`](Self::parse_typed) does. A bare number has the unit
    /// that the value was shown in.
    pub fn parse_typed_over(&self, text: &str, shown: f32) -> Option<f32> {
        let units = match self.display(shown).rsplit(' ').next() {
            Some("ms") => [0.001, 1.0],
            Some("s") => [1.0, 0.001],
            Some("kHz") => [1_000.0, 1.0],
            _ => [1.0; 2],
        };
        self.parse_with_units(text, units)
    }

    /// A bare number has the first of the `units`, unless only the second brings it into the range.
    fn parse_with_units(&self, text: &str, units: [f64; 2]) -> Option<f32> {
        let text = text.trim();
        if let Scale::Choice(_) = self.scale {
            return self.choice_named(text);
        }
        let (number, written) = self.quantity(text)?;
        let fits = |unit: &f64| (self.min..=self.max).contains(&((number * unit) as f32));
        let bare =
            if self.unit == Unit::Ratio { 0.01 } else { units.into_iter().find(fits).unwrap_or(units[0]) };
        Some(self.constrain((number * written.unwrap_or(bare)) as f32))
    }

    fn choice_named(&self, text: &str) -> Option<f32> {
        let name = match text.to_lowercase().as_str() {
            "true" | "yes" | "1" if self.is_switch() => "on".to_owned(),
            "false" | "no" | "0" if self.is_switch() => "off".to_owned(),
            other => other.replace([' ', '-'], "_"),
        };
        self.choices()?.iter().position(|choice| *choice == name).map(|index| index as f32)
    }

    /// The number in `text`, and the size of the unit written after it, if any.
    fn quantity(&self, text: &str) -> Option<(f64, Option<f64>)> {
        let text = text.to_lowercase().replace(',', ".").replace('−', "-");
        match (self.unit, note_number(&text)) {
            (Unit::Key, Some(key)) => return Some((key, None)),
            (Unit::Hertz, Some(key)) => return Some((440.0 * ((key - 69.0) / 12.0).exp2(), Some(1.0))),
            (Unit::Decibels, _) if text.starts_with("-inf") => return Some((Self::SILENCE_DB.into(), None)),
            _ => {}
        }
        let split = text.find(|c: char| !c.is_ascii_digit() && !"+-.e".contains(c)).unwrap_or(text.len());
        let number: f64 = text[..split].parse().ok()?;
        if self.unit == Unit::Key && text[split..].trim() == "hz" {
            return Some((69.0 + 12.0 * (number / 440.0).log2(), None));
        }
        if let Some(own) = self.own_pitch.filter(|_| text[split..].trim() == Unit::Semitones.symbol()) {
            return Some(((number / 12.0).exp2(), Some(own.into())));
        }
        let scale = match (self.unit, text[split..].trim()) {
            (_, "") => None,
            (Unit::Hertz, "k" | "khz") => Some(1000.0),
            (Unit::Seconds, "ms") => Some(0.001),
            (Unit::Ratio, "%") => Some(0.01),
            (Unit::Key, note_name) if note_name.starts_with('(') => None,
            (unit, symbol) if symbol.eq_ignore_ascii_case(unit.symbol()) => Some(1.0),
            _ => return None,
        };
        Some((number, scale))
    }
}

/// Whether text such as "1,500" could be read as 1500 as well as 1.5.
fn has_thousands_comma(text: &str) -> bool {
    text.split_once(',').is_some_and(|(before, after)| {
        before.parse::<i64>().is_ok_and(|whole| whole != 0)
            && after.bytes().take_while(u8::is_ascii_digit).count() == 3
    })
}

/// Returns a key's name, such as "F#3".
pub fn note_name(key: u8) -> String {
    format!("{}{}", NOTE_NAMES[usize::from(key % 12)], i32::from(key / 12) - 1)
}

/// The MIDI key of a lower-case note name such as "a1" or "eb3". Middle C is "c4".
fn note_number(name: &str) -> Option<f64> {
    let letter = NOTE_NAMES
        .iter()
        .position(|note| name.get(..1).is_some_and(|first| note.eq_ignore_ascii_case(first)))?;
    let (accidental, octave) = match name[1..].split_at_checked(1)? {
        ("#", octave) => (1.0, octave),
        ("b", octave) => (-1.0, octave),
        _ => (0.0, &name[1..]),
    };
    Some(12.0 * (f64::from(octave.parse::<i8>().ok()?) + 1.0) + letter as f64 + accidental)
}

/// Returns the number of decimals that gives three significant digits, up to two decimals.
fn decimals(number: f64) -> i32 {
    2 - number.abs().max(1.0).log10().floor() as i32
}

fn round_for_display(number: f64) -> f64 {
    // Three decimals under 1 tell 999 ms from 1 s.
    let scale = 10f64.powi(if number.abs() < 1.0 { 3 } else { decimals(number) });
    (number * scale).round() / scale
}

fn digits(number: f64) -> String {
    let scale = 10f64.powi(decimals(number));
    // Adding zero turns -0 into 0.
    let rounded = (number * scale).round() / scale + 0.0;
    format!("{rounded:.*}", decimals(rounded).max(0) as usize)
}
