//! The parameter reference, which is written from the declarations. `UPDATE_EXPECT=1` rewrites it.

use std::fmt::Write;

use crate::kit::{Family, PARTS, ParamIndex, PartParams, catalog};

const INTRODUCTION: &str = "\
# Parameters

Look up a control under its part, or under \"Every part\". Its id is the part or the section, a dot and the key, as in
`kick.decay`. That id works in a [preset](presets.md), with `--set` on the command line, and as the target of a route.
A part that [plays another family](parts.md) has that family's keys. A level of -72 dB is silence. A host can automate every
control but `model`, `follows` and `key_map`.

This page is written from the declarations by `UPDATE_EXPECT=1 cargo test manual`.
";

/// The most defaults that one cell lists. A control with more defaults has a column in a table of its own.
const MAX_DEFAULTS: usize = 3;

/// Returns the default of the control in one row for each of `columns`, or a single default if they all agree.
fn defaults(columns: &[Vec<ParamIndex>], row: usize) -> Vec<String> {
    let defaults = columns.iter().map(|column| {
        let control = &catalog().params[column[row]].control;
        control.choices().map_or(control.default.to_string(), |_| control.display(control.default))
    });
    let mut defaults: Vec<_> = defaults.collect();
    if defaults.iter().all(|default| *default == defaults[0]) {
        defaults.truncate(1);
    }
    defaults
}

/// A row for each key. `columns` hold the parameters of parts that have the same controls.
fn table(text: &mut String, title: &str, columns: &[Vec<ParamIndex>], models: impl Fn(ParamIndex) -> String) {
    let _ = write!(text, "\n## {title}\n\n");
    if (2..=MAX_DEFAULTS).contains(&columns.len())
        && (0..columns[0].len()).any(|row| defaults(columns, row).len() > 1)
    {
        *text += "Where the defaults differ, they are given in the order of the heading.\n\n";
    }
    *text += "| Key | Range | Default | Meaning |\n| --- | --- | --- | --- |\n";
    for (row, &param) in columns[0].iter().enumerate() {
        let control = &catalog().params[param].control;
        let range = control.choices().map_or(control.range_text(), |names| names.join(", "));
        let defaults = match defaults(columns, row) {
            few if few.len() <= MAX_DEFAULTS => few.join(", "),
            _ => "[By part](#defaults-by-part)".to_owned(),
        };
        let _ = writeln!(
            text,
            "| `{}` | {range} | {defaults} | {}{} |",
            control.key,
            models(param),
            control.help
        );
    }
}

/// A row for each part, and a column for each control whose default differs between them.
fn defaults_by_part(text: &mut String, parts: &[Vec<ParamIndex>]) {
    let controls = parts[0]
        .iter()
        .enumerate()
        .map(|(row, &param)| (catalog().params[param].control.key, defaults(parts, row)));
    let controls: Vec<_> = controls.filter(|(_, defaults)| defaults.len() > 1).collect();
    let keys: String = controls.iter().map(|(key, _)| format!(" `{key}` |")).collect();
    let _ =
        writeln!(text, "\n### Defaults by part\n\n| Part |{keys}\n|{}", " --- |".repeat(controls.len() + 1));
    for (index, part) in PARTS.iter().enumerate() {
        let cells: String = controls.iter().map(|(_, defaults)| format!(" {} |", defaults[index])).collect();
        let _ = writeln!(text, "| `{}` |{cells}", part.id);
    }
}

/// A row for each model, with what the knobs turn.
fn knobs_by_model(text: &mut String) {
    *text += "\n### Knobs by model\n\n| Family | Model | `knob_1` to `knob_8` |\n| --- | --- | --- |\n";
    for family in catalog().parts[0].choices() {
        for model in &family.models {
            let keys = Vec::from_iter(model.knob_targets.iter().map(|&param| catalog().control(param).key));
            let _ =
                writeln!(text, "| {} | `{}` | {} |", family.family.id(), model.model.name, keys.join(", "));
        }
    }
}

fn reference() -> String {
    let mut text = INTRODUCTION.to_owned();
    let catalog = catalog();
    for (title, group) in [
        ("Without a section", ""),
        ("`master`", "Master"),
        ("`input`", "Input"),
        ("`sequencer`", "Sequencer"),
        ("`lfo_1` to `lfo_4`", "LFO 1"),
        ("`envelope_1`, `envelope_2`", "Envelope 1"),
    ] {
        let params =
            (0..catalog.host_params().len()).filter(|&param| catalog.params[param].section.name == group);
        table(&mut text, title, &[params.collect()], |_| String::new());
    }
    let common = |part: &PartParams| {
        [&part.strip.params[..], &part.bus.params, &part.sends.params, &part.routing.params].concat()
    };
    let columns: Vec<_> = catalog.parts.iter().map(common).collect();
    table(&mut text, "Every part", &columns, |_| String::new());
    defaults_by_part(&mut text, &columns);
    let first = &catalog.parts[0];
    table(
        &mut text,
        "Every part: layers and knobs",
        &[[&[first.follows][..], &first.knobs.params].concat()],
        |_| String::new(),
    );
    knobs_by_model(&mut text);

    let mut families: Vec<Family> = PARTS.iter().map(|part| part.home.family).collect();
    families.dedup();
    for family in families {
        let parts: Vec<_> = catalog.parts.iter().filter(|part| part.spec.home.family == family).collect();
        let title: Vec<_> = parts.iter().map(|part| format!("`{}`", part.spec.id)).collect();
        let own = parts.iter().map(|part| {
            let common = common(part);
            part.home().all.iter().copied().filter(|param| !common.contains(param)).collect()
        });
        table(&mut text, &title.join(", "), &own.collect::<Vec<_>>(), |param| {
            let users = parts[0].home().models.iter().filter(|model| model.params.contains(&param));
            let names: Vec<_> = users.map(|model| format!("`{}`", model.model.name)).collect();
            let is_shared = names.is_empty() || names.len() == parts[0].home().models.len();
            if is_shared { String::new() } else { format!("{}: ", names.join(", ")) }
        });
    }
    text
}

#[test]
fn the_reference_is_up_to_date() {
    expect_test::expect_file![concat!(env!("CARGO_MANIFEST_DIR"), "/docs/parameters.md")]
        .assert_eq(&reference());
}

#[test]
fn the_reference_has_every_control() {
    let text = reference();
    let keys = catalog().host_params().iter().map(|param| param.control.key);
    let missing: Vec<_> = keys.filter(|key| !text.contains(&format!("\n| `{key}` |"))).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
