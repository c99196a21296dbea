//! What saved projects rely on. The fixtures of a released format are never rewritten.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::positions;
use super::take::Take;
use crate::kit::{PARTS, Patch, catalog};
use crate::library;
use crate::preset::{Preset, state, vstpreset};

const FORMAT_1_PARAMS: usize = 670;
const FORMAT_2_PARAMS: usize = 986;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// A line for each parameter, sample slot and drawing, and for the knobs of each model, with its id first.
fn declarations() -> Vec<String> {
    let params = catalog().host_params().iter().map(|param| {
        let c = &param.control;
        let range = match c.choices() {
            Some(names) => format!("{} default={}", names.join("|"), c.display(c.default)),
            None => format!("{:?} {:?} {} {} default={}", c.unit, c.scale, c.min, c.max, c.default),
        };
        format!("{} {range}", param.id)
    });
    let slots = Patch::default().sample_ids().into_iter().map(|(id, _)| format!("{id} sample"));
    let drawings = Patch::default()
        .drawing_ids()
        .into_iter()
        .map(|(id, place)| format!("{id} {:?}", place.drawing().default));
    let knobs = catalog().parts[0].choices().iter().flat_map(|family| {
        family.models.iter().map(|model| {
            let keys = Vec::from_iter(model.knob_targets.iter().map(|&param| catalog().control(param).key));
            format!("knobs.{}.{} {}", family.family.id(), model.model.name, keys.join(" "))
        })
    });
    params.chain(slots).chain(drawings).chain(knobs).collect()
}

#[test]
fn no_released_id_range_or_default_has_changed() {
    let now = declarations();
    let frozen = std::fs::read_to_string(fixture("parameters.txt")).unwrap();
    let id = |line: &str| line.split(' ').next().unwrap().to_owned();
    let mut now: HashMap<_, _> = now.iter().map(|line| (id(line), line.as_str())).collect();
    for line in frozen.lines() {
        let present = now.remove(&id(line)).unwrap_or_else(|| panic!("`{}` is gone", id(line)));
        let (start, default) = line.rsplit_once(' ').unwrap();
        // These two are stored by name and never automated, so their lists may grow.
        let may_grow = id(line).ends_with(".model") || id(line) == "key_map";
        let has_grown = may_grow && present.starts_with(&format!("{start}|"));
        assert!(present == line || (has_grown && present.ends_with(default)), "`{line}` is now `{present}`");
    }
    let mut added: Vec<_> = now.into_values().collect();
    added.sort();
    assert!(added.is_empty(), "add these to tests/fixtures/parameters.txt:\n{}", added.join("\n"));
}

#[test]
fn no_released_parameter_has_moved() {
    positions::assert_none_has_moved(&Vec::from_iter(
        catalog().host_params().iter().map(|param| param.host_name()),
    ));
}

#[test]
#[should_panic(expected = "`seed` has moved from 1 to 2")]
fn a_parameter_that_has_moved_is_named() {
    let mut names = Vec::from_iter(catalog().host_params().iter().map(|param| param.host_name()));
    names.swap(1, 2);
    positions::assert_none_has_moved(&names);
}

#[test]
fn every_released_preset_keeps_its_name() {
    let names: Vec<_> = library::factory_entries().into_iter().map(|entry| entry.name).collect();
    for released in std::fs::read_to_string(fixture("preset-names.txt")).unwrap().lines() {
        assert!(names.iter().any(|name| name == released), "`{released}` is gone");
    }
}

/// The level of the mix and of each part, over five bands and four stretches of a performance.
fn fingerprint(preset: &Preset) -> Vec<(&'static str, Vec<f32>)> {
    let take =
        Take::with(preset).note_on_channel(0.3, 9, 24).note_on_channel(2.2, 11, 45).controller(6.0, 4, 90);
    let (mix, stems) = take.automate(5.0, "sequencer.fill", "on").render_mix_and_stems(8.0);
    let sounds =
        ["mix"].into_iter().chain(PARTS.iter().map(|part| part.id)).zip([mix].into_iter().chain(stems));
    let floored = |levels: Vec<f32>| levels.into_iter().map(|level| level.max(-80.0)).collect();
    sounds.map(|(name, sound)| (name, floored(sound.fingerprint(&[0.0, 2.0, 4.0, 6.0, 8.0])))).collect()
}

/// Returns how much louder than in format 1 the top two bands may be, in decibels. All else must be as it was.
fn corrected_treble(name: &str) -> [f32; 2] {
    match name {
        // The drive dulls the top less than in format 1.
        "kick" => [0.0, 0.6],
        // The sequencer's usual velocity dulls the top in format 1 only.
        "sampler_b" | "pulsar" | "waveset" => [1.0, 4.2],
        "mix" => [0.0, 1.0],
        _ => [0.0; 2],
    }
}

/// Checks a format's fixtures. `corrected_treble` gives what a part's top two bands may have gained since that format.
fn assert_opens_whole_and_sounds_as_it_did(format: u32, corrected_treble: fn(&str) -> [f32; 2]) -> Preset {
    let fixture = |extension: &str| fixture(&format!("format-{format}.{extension}"));
    let text = library::load(&fixture("toml")).unwrap();
    let file = std::fs::read(fixture("vstpreset")).unwrap();
    let stored = vstpreset::decode(&file).unwrap();
    let project = std::fs::read(fixture("state")).unwrap();
    assert_eq!(state::decode(&project[..]).unwrap(), stored);
    assert_eq!((&stored.patch, &stored.drawings, &stored.song), (&text.patch, &text.drawings, &text.song));
    assert_eq!(
        (&stored.modulation, &stored.tuning, &stored.tables, &stored.morph_tables),
        (&text.modulation, &text.tuning, &text.tables, &text.morph_tables)
    );
    assert!(
        stored.samples.keys().eq(text.samples.keys())
            && stored.samples.values().all(|file| file.bytes.is_some())
    );

    let frozen = std::fs::read_to_string(fixture("fingerprint")).unwrap();
    for preset in [&text, &stored] {
        let measured = fingerprint(preset);
        let line = |(name, levels): &(&str, Vec<f32>)| {
            levels.iter().fold(name.to_string(), |line, level| format!("{line} {level:.1}")) + "\n"
        };
        let all: String = measured.iter().map(line).collect();
        assert_eq!(frozen.lines().count(), measured.len(), "\n{all}");
        for (line, (name, levels)) in frozen.lines().zip(&measured) {
            let expected = line.split(' ').skip(1).map(|level| level.parse::<f32>().unwrap());
            assert!(levels.iter().any(|level| *level > -60.0), "{name} is not heard");
            let [upper, top] = corrected_treble(name);
            let mut changes = expected.zip(levels).zip([0.0, 0.0, 0.0, upper, top].into_iter().cycle());
            let is_kept = changes.all(|((before, now), rise)| (-0.5..0.5 + rise).contains(&(now - before)));
            assert!(is_kept, "{name} has changed:\n{all}");
        }
    }
    stored
}

#[test]
fn format_1_opens_whole_and_sounds_as_it_did() {
    assert_opens_whole_and_sounds_as_it_did(1, corrected_treble);
}

#[test]
fn format_2_opens_whole_and_sounds_as_it_did() {
    let preset = assert_opens_whole_and_sounds_as_it_did(2, |_| [0.0; 2]);
    assert_eq!((preset.modulation.routes.len(), preset.modulation.macro_names[7].as_str()), (13, "Größe"));
    assert!(preset.tuning.is_some() && preset.samples.contains_key(&catalog().frozen_slot));
    let added = catalog().host_params().iter().enumerate().take(FORMAT_2_PARAMS).skip(FORMAT_1_PARAMS);
    let at_default = added.filter(|(index, param)| preset.patch.get(*index) == param.control.default);
    assert_eq!(at_default.map(|(_, param)| param.id.as_str()).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn format_3_opens_whole_and_sounds_as_it_did() {
    let preset = assert_opens_whole_and_sounds_as_it_did(3, |_| [0.0; 2]);
    let text = library::load(&fixture("format-3.toml")).unwrap();
    assert_eq!(
        (&preset.labels, &preset.layers, &preset.kept_strips, &preset.tags),
        (&text.labels, &text.layers, &text.kept_strips, &text.tags)
    );
    assert_eq!((preset.part_names()[0].as_str(), preset.layers_of(0).len()), ("Thud \"1\"", 3));
    assert!(
        PARTS.iter().enumerate().all(|(part, spec)| preset.patch.family(part).family != spec.home.family)
    );
}

#[test]
fn state_from_a_newer_format_is_refused_by_name() {
    let mut project = std::fs::read(fixture("format-1.state")).unwrap();
    project[4] = 99;
    assert!(
        state::decode(&project[..]).unwrap_err().to_string().starts_with("format 99 is from a newer Squall")
    );
}
