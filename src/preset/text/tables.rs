//! The tables of fitted drums as text: a `[[part.table]]` for each.

use std::fmt::Write;

use toml::de::DeValue;

use super::loudness::write_loudness;
use super::values::{Node, TomlSource, list_to_toml, number_control};
use crate::dsp::{BANDS, MAX_MODES, PerBand};
use crate::files::Error;
use crate::kit::Stroke;
use crate::params::{Control, FromValue, Scale, Unit, suggestion};
use crate::voices::fitted::{
    Curve, MAX_LEVEL_DB, MAX_TABLES_PER_PART, MIN_MODE_DB, NoisePoint, SILENT_DB, SofterHit, Table, TableMode,
};
use crate::voices::{Articulation, Percussion};

pub const KEY: &str = "table";
/// The key of the tables at the other end of a part's morph.
pub const MORPH_KEY: &str = "morph_table";
const KEYS: [&str; 13] = [
    "source",
    "articulation",
    "semitones",
    "instrument",
    "delay",
    "envelope",
    "pitch",
    "modes",
    "noise",
    "noise_limit",
    "bursts",
    "softer",
    "loudness",
];
const MAX_CURVE_POINTS: usize = 1_024;
const MAX_NOISE_POINTS: usize = 512;
const MAX_SOFTER_HITS: usize = 16;

const ARTICULATION: Control = Control::choice("articulation", Articulation::NAMES, 0);
const SEMITONES: Control = Control::new("semitones", Unit::Semitones, Scale::Whole, [-60.0, 60.0], 0.0);
const INSTRUMENT: Control = Control::choice("instrument", Percussion::CHOICES, 0);
const DELAY: Control = number_control("delay", Unit::Seconds, [0.0, 1.0]);
const TIME: Control = number_control("time", Unit::Seconds, [0.0, 60.0]);
const GAIN: Control = number_control("gain", Unit::Factor, [0.0, 16.0]);
const PITCH: Control = number_control("pitch", Unit::Semitones, [-96.0, 96.0]);
const LEVEL: Control = number_control("level", Unit::Decibels, [SILENT_DB, MAX_LEVEL_DB]);
const NOISE_LIMIT: Control = number_control("noise_limit", Unit::Hertz, [100.0, 24_000.0]);
const MODE: [Control; 5] = [
    number_control("frequency", Unit::Hertz, [5.0, 24_000.0]),
    number_control("decay", Unit::Seconds, [0.000_1, 60.0]),
    number_control("level", Unit::Decibels, [MIN_MODE_DB, MAX_LEVEL_DB]),
    number_control("phase", Unit::None, [-360.0, 360.0]),
    TIME,
];
const FORCE: Control = number_control("force", Unit::Ratio, [0.0, 1.0]);
const LENGTH: Control = number_control("length", Unit::Factor, [0.1, 10.0]);

/// The columns of a row that starts with `first` and has a level for each band.
fn with_bands(first: &[Control]) -> Vec<Control> {
    [first, &[LEVEL; BANDS]].concat()
}

fn bands_of(row: &[f32]) -> PerBand {
    std::array::from_fn(|band| row[row.len() - BANDS + band])
}

impl TomlSource<'_> {
    /// Reads one table, or a list of them.
    pub fn read_tables(&self, id: &str, node: &Node) -> Result<Vec<Table>, Error> {
        let nodes = match node.get_ref() {
            DeValue::Table(_) => std::slice::from_ref(node),
            _ => self.list(id, node, 1..=MAX_TABLES_PER_PART)?,
        };
        let mut tables = Vec::<Table>::new();
        for node in nodes {
            let table = self.read_table(id, node)?;
            if tables.iter().any(|earlier| Stroke::of_table(earlier) == Stroke::of_table(&table)) {
                return Err(self.error(
                    node,
                    format_args!("`{id}` has two tables with the same `articulation` and `semitones`"),
                ));
            }
            tables.push(table);
        }
        Ok(tables)
    }

    pub fn read_table(&self, id: &str, node: &Node) -> Result<Table, Error> {
        let mut table = Table::default();
        for (key, node) in self.table(id, node)? {
            let name = format!("{id}.{key}");
            match key.as_str() {
                "source" => {
                    let text = node.get_ref().as_str();
                    table.source = text
                        .ok_or_else(|| self.error(node, format_args!("`{name}` must be text in quotes")))?
                        .into();
                }
                "articulation" => {
                    table.articulation = Articulation::from_value(self.value(&name, &ARTICULATION, node)?)
                }
                "semitones" => table.semitones = self.value(&name, &SEMITONES, node)? as i16,
                "instrument" => {
                    table.instrument = FromValue::from_value(self.value(&name, &INSTRUMENT, node)?)
                }
                "delay" => table.delay_seconds = self.value(&name, &DELAY, node)?,
                "envelope" => table.envelope = self.read_curve(&name, node, GAIN)?,
                "pitch" => table.pitch = self.read_curve(&name, node, PITCH)?,
                "noise_limit" => table.noise_limit_hz = Some(self.value(&name, &NOISE_LIMIT, node)?),
                "loudness" => table.loudness = Some(self.read_loudness(&name, node)?),
                "bursts" => table.bursts = self.read_curve(&name, node, LEVEL)?,
                "modes" => {
                    let mode = |row: Vec<f32>| TableMode {
                        hz: row[0],
                        decay_seconds: row[1],
                        level_db: row[2],
                        phase_degrees: row[3],
                        delay_seconds: row.get(4).copied().unwrap_or(0.0),
                    };
                    table.modes =
                        self.read_rows(&name, node, (&MODE, 1), MAX_MODES)?.into_iter().map(mode).collect();
                }
                "noise" => {
                    let rows = self.read_rising_rows(&name, node, &with_bands(&[TIME]), MAX_NOISE_POINTS)?;
                    table.noise = rows
                        .iter()
                        .map(|row| NoisePoint { seconds: row[0], levels_db: bands_of(row) })
                        .collect();
                }
                "softer" => {
                    let rows =
                        self.read_rising_rows(&name, node, &with_bands(&[FORCE, LENGTH]), MAX_SOFTER_HITS)?;
                    table.softer = rows
                        .iter()
                        .map(|row| SofterHit { force: row[0], length: row[1], levels_db: bands_of(row) })
                        .collect();
                }
                _ => {
                    return Err(
                        self.error(node, format_args!("`{id}` has no `{key}`{}", suggestion(&key, KEYS)))
                    );
                }
            }
        }
        Ok(table)
    }

    fn read_curve(&self, name: &str, node: &Node, value: Control) -> Result<Curve, Error> {
        Ok(self
            .read_rising_rows(name, node, &[TIME, value], MAX_CURVE_POINTS)?
            .iter()
            .map(|row| (row[0], row[1]))
            .collect())
    }

    /// Reads rows whose first column rises.
    pub(super) fn read_rising_rows(
        &self,
        name: &str,
        node: &Node,
        columns: &[Control],
        max_rows: usize,
    ) -> Result<Vec<Vec<f32>>, Error> {
        let rows = self.read_rows(name, node, (columns, 0), max_rows)?;
        match rows.windows(2).position(|pair| pair[1][0] <= pair[0][0]) {
            Some(index) => {
                let cause =
                    format_args!("each {} in `{name}` must be greater than the one before", columns[0].name);
                Err(self.error(&self.list(name, node, 0..=max_rows)?[index + 1], cause))
            }
            None => Ok(rows),
        }
    }

    /// Reads rows that may leave out some of the last columns.
    fn read_rows(
        &self,
        name: &str,
        node: &Node,
        (columns, optional): (&[Control], usize),
        max_rows: usize,
    ) -> Result<Vec<Vec<f32>>, Error> {
        let row_name = format!("{name}[]");
        let names: Vec<_> = columns.iter().map(|column| format!("{name}: {}", column.name)).collect();
        let read_row = |row: &Node| {
            let cells = self
                .list(&row_name, row, columns.len() - optional..=columns.len())?
                .iter()
                .zip(columns)
                .zip(&names);
            cells.map(|((cell, column), name)| self.value(name, column, cell)).collect()
        };
        self.list(name, node, 0..=max_rows)?.iter().map(read_row).collect()
    }
}

/// The lines under a table's heading.
pub fn write_table(table: &Table) -> String {
    let mut text = String::new();
    let mut line =
        |key: &str, is_set: bool, value: String| text.extend(is_set.then(|| format!("{key} = {value}\n")));
    line("source", !table.source.is_empty(), toml::Value::from(table.source.as_str()).to_string());
    line(
        "articulation",
        table.articulation != Articulation::Plain,
        format!("\"{}\"", Articulation::NAMES[table.articulation as usize]),
    );
    line("semitones", table.semitones != 0, table.semitones.to_string());
    let instrument = table.instrument.map(|percussion| format!("\"{}\"", percussion.instrument().id));
    line("instrument", instrument.is_some(), instrument.unwrap_or_default());
    line("delay", table.delay_seconds != 0.0, table.delay_seconds.to_string());
    line("noise_limit", table.noise_limit_hz.is_some(), table.noise_limit_hz.unwrap_or_default().to_string());

    let points = |curve: &Curve| curve.0.iter().map(|point| vec![point.seconds, point.value]).collect();
    let modes = table.modes.iter().map(|mode| {
        let delay = Some(mode.delay_seconds).filter(|&seconds| seconds != 0.0);
        [mode.hz, mode.decay_seconds, mode.level_db, mode.phase_degrees].into_iter().chain(delay).collect()
    });
    let noise = table.noise.iter().map(|point| [&[point.seconds], &point.levels_db[..]].concat());
    let softer = table.softer.iter().map(|hit| [&[hit.force, hit.length], &hit.levels_db[..]].concat());
    let lists: [(&str, &str, usize, Vec<Vec<f32>>); 6] = [
        ("envelope", "seconds, gain", 6, points(&table.envelope)),
        ("pitch", "seconds, semitones", 6, points(&table.pitch)),
        ("modes", "hertz, seconds to fall 60 dB, decibels, degrees, and any delay", 3, modes.collect()),
        ("noise", "seconds, then decibels for each band", 1, noise.collect()),
        ("bursts", "seconds, decibels", 6, points(&table.bursts)),
        ("softer", "force, length, then decibels for each band", 1, softer.collect()),
    ];
    for (key, legend, rows_per_line, rows) in lists.iter().filter(|(.., rows)| !rows.is_empty()) {
        let _ = writeln!(text, "{key} = [ # {legend}");
        for rows in rows.chunks(*rows_per_line) {
            let row = |row: &Vec<f32>| list_to_toml(row) + ",";
            let _ = writeln!(text, "    {}", rows.iter().map(row).collect::<Vec<_>>().join(" "));
        }
        text += "]\n";
    }
    text + &table.loudness.as_ref().map(write_loudness).unwrap_or_default()
}

/// Reads a file that holds one table and nothing else.
pub fn table_from_toml(text: &str) -> Result<Table, Error> {
    let source = TomlSource(text);
    source.read_table(KEY, &source.parse()?)
}
