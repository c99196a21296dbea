//! The `[tuning]` table.

use std::fmt::Write;

use toml::de::DeValue;

use super::values::{Node, TomlSource, list_to_toml};
use crate::codecs::scala;
use crate::files::Error;
use crate::kit::{KeyboardMapping, Tuning};
use crate::params::Control;

pub const KEY: &str = "tuning";
const SILENT: &str = "x";

const FIELDS: [Control; 6] = [
    KeyboardMapping::KEY.key("first_key"),
    KeyboardMapping::KEY.key("last_key"),
    KeyboardMapping::KEY.key("root_key"),
    KeyboardMapping::KEY.key("reference_key"),
    KeyboardMapping::FREQUENCY.key("reference_frequency"),
    KeyboardMapping::DEGREE.key("period"),
];

fn values_of(keys: &KeyboardMapping) -> [f32; FIELDS.len()] {
    let [first, last, root, reference] =
        [keys.first_key, keys.last_key, keys.root_key, keys.reference_key].map(f32::from);
    [first, last, root, reference, keys.reference_hz, keys.period.into()]
}

pub fn write_tuning(tuning: &Tuning) -> String {
    let (name, scale) = (toml::Value::from(tuning.name.as_str()), list_to_toml(&tuning.cents));
    let mut text = format!("\n[{KEY}]\nname = {name}\nscale = {scale}\n");
    let values = values_of(&tuning.keyboard).into_iter().zip(values_of(&KeyboardMapping::default()));
    for (control, (value, _)) in FIELDS.iter().zip(values).filter(|(_, (value, usual))| value != usual) {
        let _ = writeln!(text, "{} = {value}", control.key);
    }
    if !tuning.keyboard.degrees.is_empty() {
        let degree =
            |degree: &Option<u16>| degree.map_or(format!("\"{SILENT}\""), |degree| degree.to_string());
        let _ = writeln!(
            text,
            "map = [{}]",
            tuning.keyboard.degrees.iter().map(degree).collect::<Vec<_>>().join(", ")
        );
    }
    text
}

impl TomlSource<'_> {
    pub fn read_tuning(&self, node: &Node) -> Result<Tuning, Error> {
        let mut tuning = Tuning::default();
        let mut values = values_of(&KeyboardMapping::default());
        self.read_fields(KEY, node, &FIELDS, &mut values, &["name", "scale", "map"])?;
        let (mut degrees, mut name) = (Vec::new(), None);
        for (key, node) in self.table(KEY, node)? {
            let items = || self.list(&key, node, 1..=Tuning::MAX_DEGREES);
            match key.as_str() {
                "name" => name = Some(self.text(&key, node)?.to_owned()),
                "scale" => {
                    tuning.cents =
                        items()?.iter().map(|item| self.read_pitch(item)).collect::<Result<_, _>>()?;
                    tuning.name.clear();
                }
                "map" => {
                    degrees = items()?.iter().map(|item| self.read_degree(item)).collect::<Result<_, _>>()?
                }
                _ => {}
            }
        }
        let [first, last, root, reference, reference_hz, period] = values;
        let [first_key, last_key, root_key, reference_key] =
            [first, last, root, reference].map(|key| key as u8);
        let keyboard = KeyboardMapping {
            first_key,
            last_key,
            root_key,
            reference_key,
            reference_hz,
            degrees,
            period: period as u16,
        };
        let keyboard = keyboard.check().map_err(|error| self.error(node, error))?;
        Ok(Tuning { name: name.unwrap_or(tuning.name), cents: tuning.cents, keyboard })
    }

    /// A number is cents, and text is a pitch as Scala writes it.
    fn read_pitch(&self, node: &Node) -> Result<f32, Error> {
        match node.get_ref() {
            DeValue::String(text) => {
                scala::parse_pitch(text).map_err(|error| self.error(node, error.at("scale")))
            }
            _ => self.value("scale", &Tuning::CENTS, node),
        }
    }

    fn read_degree(&self, node: &Node) -> Result<Option<u16>, Error> {
        if node.get_ref().as_str().is_some_and(|text| text.eq_ignore_ascii_case(SILENT)) {
            return Ok(None);
        }
        Ok(Some(self.value("map", &KeyboardMapping::DEGREE, node)? as u16))
    }
}
