//! The parameter reference, which is written from the declarations. `UPDATE_EXPECT=1` rewrites it.

use std::fmt::Write;

use crate::kit::{Family, PARTS, ParamIndex, catalog};

const INTRODUCTION: &str = "\
# Parameters

An id is a part or a section, a dot and a key, as in `kick.decay`. Values are as a [preset](presets.md)
takes them. A level of -72 dB is silence. A host can automate all but `model` and `key_map`.

This page is written from the declarations by `UPDATE_EXPECT=1 cargo test manual`.
";

/// A row for each key. `columns` hold the parameters of parts that have the same controls.
fn table(text: &mut String, title: &str, columns: &[Vec<ParamIndex>], models: impl Fn(ParamIndex) -> String) {
    let _ = write!(text, "\n## {title}\n\n| Key | Range | Default | Meaning |\n| --- | --- | --- | --- |\n");
    for (row, &param) in columns[0].iter().enumerate() {
        let control = &catalog().params[param].control;
        let defaults = columns.iter().map(|column| {
            let default = catalog().params[column[row]].control.default;
            control.choices().map_or(default.to_string(), |_| control.display(default))
        });
        let mut defaults: Vec<_> = defaults.collect();
        if defaults.iter().all(|default| *default == defaults[0]) {
            defaults.truncate(1);
        }
        let range = control.choices().map_or(control.range_text(), |names| names.join(", "));
        let (key, defaults) = (control.key, defaults.join(", "));
        let _ = writeln!(text, "| `{key}` | {range} | {defaults} | {}{} |", models(param), control.help);
    }
}

fn reference() -> String {
    let (mut text, catalog) = (INTRODUCTION.to_owned(), catalog());
    for (title, group) in [
        ("Without a section", ""),
        ("`master`", "Master"),
        ("`input`", "Input"),
        ("`sequencer`", "Sequencer"),
        ("`lfo_1` to `lfo_4`", "LFO 1"),
        ("`envelope_1`, `envelope_2`", "Envelope 1"),
    ] {
        let params = (0..catalog.params.len()).filter(|&param| catalog.params[param].section.name == group);
        table(&mut text, title, &[params.collect()], |_| String::new());
    }
    let common = catalog.parts.iter().map(|part| {
        [&part.strip.params[..], &part.bus.params, &part.sends.params, &part.routing.params].concat()
    });
    table(&mut text, "Every part", &common.collect::<Vec<_>>(), |_| String::new());
    text += "\nWhere there are several defaults, they are for the parts in the order below.\n";

    let mut families: Vec<Family> = PARTS.iter().map(|part| part.family).collect();
    families.dedup();
    for family in families {
        let parts: Vec<_> = catalog.parts.iter().filter(|part| part.spec.family == family).collect();
        let title: Vec<_> = parts.iter().map(|part| format!("`{}`", part.spec.id)).collect();
        let own = parts.iter().map(|part| {
            part.sound()
                .filter(|&param| !part.strip.contains(param) && part.of_bus().all(|other| other != param))
                .collect()
        });
        table(&mut text, &title.join(", "), &own.collect::<Vec<_>>(), |param| {
            let users = parts[0].models.iter().filter(|model| model.params.contains(&param));
            let names: Vec<_> = users.map(|model| format!("`{}`", model.model.name)).collect();
            let is_shared = names.is_empty() || names.len() == parts[0].models.len();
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
