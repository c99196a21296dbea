//! `squall presets` and `squall params`.

use serde_json::{Value, json};

use crate::kit::{Param, catalog};
use crate::library;
use crate::params::Control;

/// Lines up every column but the last.
fn table<const COLUMNS: usize>(rows: &[[String; COLUMNS]]) -> String {
    let widths: [usize; COLUMNS] = std::array::from_fn(|column| {
        // One long cell should not push every other row across the screen.
        rows.iter().map(|row| row[column].chars().count()).filter(|&width| width <= 32).max().unwrap_or(0)
    });
    let line = |row: &[String; COLUMNS]| {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{:width$}", cell.replace(char::is_control, " ")));
        format!("{}\n", cells.collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

pub fn presets() -> String {
    let row = |entry: library::Entry| {
        let origin = if entry.is_factory() { "factory" } else { "user" };
        let description = entry
            .load()
            .map_or_else(|error| format!("cannot be loaded: {error}"), |preset| preset.description);
        [entry.name, origin.to_owned(), description]
    };
    table(&library::entries().into_iter().map(row).collect::<Vec<_>>())
}

pub fn params() -> String {
    let row = |Param { id, control, .. }: &Param| {
        let (range, default) = match control.choices() {
            Some(names) => (names.join("|"), control.display(control.default)),
            None => (control.range_text(), control.default.to_string()),
        };
        [id.clone(), default, range, control.help.to_owned()]
    };
    table(&catalog().host_params().iter().map(row).collect::<Vec<_>>())
}

pub fn params_as_json() -> String {
    let entry = |Param { id, name, control, .. }: &Param| {
        json!({
            "id": id,
            "name": name,
            "unit": control.unit.symbol(),
            "min": number(control, control.min),
            "max": number(control, control.max),
            "default": control.choices().map_or_else(|| number(control, control.default), |_| control.display(control.default).into()),
            "choices": control.choices(),
        })
    };
    let lines: Vec<_> = catalog().host_params().iter().map(|param| entry(param).to_string()).collect();
    format!("[\n{}\n]\n", lines.join(",\n"))
}

fn number(control: &Control, value: f32) -> Value {
    if control.is_stepped() {
        return (value as i64).into();
    }
    // The number is converted by way of text, so that 0.1 does not become 0.10000000149.
    value.to_string().parse::<f64>().map_or(Value::Null, Value::from)
}
