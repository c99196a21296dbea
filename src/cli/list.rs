//! `squall presets` and `squall params`.

use serde_json::{Value, json};

use crate::files::Error;
use crate::kit::{Param, ParamIndex, Patch, catalog};
use crate::library::{self, Summary};
use crate::params::{Control, Role};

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

/// Lists the presets that a search finds, the best first.
pub fn presets(search: &str) -> Result<String, Error> {
    let summaries = library::entries().into_iter().map(Summary::of);
    let mut found =
        Vec::from_iter(summaries.filter_map(|summary| Some((summary.rank_for(search)?, summary))));
    found.sort_by_key(|(rank, _)| *rank);
    let row = |(_, Summary { entry, description, tags, .. })| {
        let origin = if entry.is_factory() { "factory" } else { "user" };
        let tags = if tags.is_empty() { String::new() } else { format!("  [{}]", tags.join(", ")) };
        [entry.name, origin.to_owned(), description + &tags]
    };
    let rows = Vec::from_iter(found.into_iter().map(row));
    if rows.is_empty() { Err(Error::new(format_args!("no preset has `{search}`"))) } else { Ok(table(&rows)) }
}

/// Returns the id, the name and the control of all that `--set` can give a value with a patch's models. The host's
/// parameters come first, in their order.
fn controls(patch: &Patch) -> Vec<(String, String, Control)> {
    let mut params = Vec::from_iter(patch.params());
    params.sort_unstable();
    params.dedup();
    let entry = |param: ParamIndex| {
        let own @ Param { control, part, .. } = &catalog().params[param];
        let models =
            part.filter(|_| control.role == Role::Model).map(|part| catalog().parts[part].models.control);
        (
            patch.id_of(param),
            own.host_name(),
            models.unwrap_or(Control { default: patch.default_of(param), ..*control }),
        )
    };
    let other_models =
        catalog().parts.iter().filter(|part| part.family(patch).model_choice.is_none()).map(|part| {
            let (section, control) = (part.spec.section(), part.models.control);
            (section.id_of(control.key), section.name_of(control.name), control)
        });
    params.into_iter().map(entry).chain(other_models).collect()
}

pub fn params(patch: &Patch) -> String {
    let row = |(id, _, control): &(String, String, Control)| {
        let (range, default) = match control.choices() {
            Some(names) => (names.join("|"), control.display(control.default)),
            None => (control.range_text(), control.default.to_string()),
        };
        [id.clone(), default, range, control.help.to_owned()]
    };
    table(&controls(patch).iter().map(row).collect::<Vec<_>>())
}

pub fn params_as_json(patch: &Patch) -> String {
    let entry = |(id, name, control): &(String, String, Control)| {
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
    let lines: Vec<_> = controls(patch).iter().map(|param| entry(param).to_string()).collect();
    format!("[\n{}\n]\n", lines.join(",\n"))
}

fn number(control: &Control, value: f32) -> Value {
    if control.is_stepped() {
        return (value as i64).into();
    }
    // The number is converted by way of text, so that 0.1 does not become 0.10000000149.
    value.to_string().parse::<f64>().map_or(Value::Null, Value::from)
}
