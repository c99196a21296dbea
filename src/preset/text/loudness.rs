//! What a table has measured of its knobs, as text: the keys under `loudness`.

use super::values::{Node, TomlSource, list_to_toml, number_control};
use crate::files::Error;
use crate::params::{Control, Unit, suggestion};
use crate::voices::fitted::{Curve, Loudness, LoudnessKnob};

const MAX_ROWS: usize = 32;
const VALUE: Control = number_control("value", Unit::None, [-120.0, 120.0]);
const LEVEL: Control = number_control("level", Unit::Decibels, [-99.0, 99.0]);

impl TomlSource<'_> {
    pub(super) fn read_loudness(&self, id: &str, node: &Node) -> Result<Loudness, Error> {
        let mut loudness = Loudness::default();
        for (key, node) in self.table(id, node)? {
            let name = format!("{id}.{key}");
            let read_pair = || {
                let cells = self.list(&name, node, 2..=2)?;
                Ok::<_, Error>([self.value(&name, &LEVEL, &cells[0])?, self.value(&name, &LEVEL, &cells[1])?])
            };
            match (key.as_str(), LoudnessKnob::KEYS.iter().position(|&own| own == key)) {
                ("balance", _) => loudness.balance = read_pair()?,
                ("headroom", _) => loudness.headroom = read_pair()?,
                ("boost", _) => loudness.max_boost_db = Some(self.value(&name, &LEVEL, node)?),
                (_, Some(knob)) => {
                    let rows = self.read_rising_rows(&name, node, &[VALUE, LEVEL, LEVEL], MAX_ROWS)?;
                    loudness.changes[knob] =
                        [1, 2].map(|column| rows.iter().map(|row| (row[0], row[column])).collect());
                }
                _ => {
                    let hint = suggestion(
                        &key,
                        LoudnessKnob::KEYS.into_iter().chain(["balance", "headroom", "boost"]),
                    );
                    return Err(self.error(node, format_args!("`{id}` has no `{key}`{hint}")));
                }
            }
        }
        Ok(loudness)
    }
}

pub fn write_loudness(loudness: &Loudness) -> String {
    let rows = |[modes, noise]: &[Curve; 2]| {
        let points = modes.0.iter().zip(&noise.0);
        Vec::from_iter(points.map(|(modes, noise)| list_to_toml(&[modes.seconds, modes.value, noise.value])))
            .join(", ")
    };
    let changes = LoudnessKnob::KEYS.iter().zip(&loudness.changes);
    format!(
        "loudness.balance = {} # decibels for the modes, and for the noise\nloudness.headroom = {}\n{}{}",
        list_to_toml(&loudness.balance),
        list_to_toml(&loudness.headroom),
        String::from_iter(loudness.max_boost_db.map(|boost_db| format!("loudness.boost = {boost_db}\n"))),
        String::from_iter(changes.map(|(key, curves)| format!("loudness.{key} = [{}]\n", rows(curves)))),
    )
}
