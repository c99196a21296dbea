//! Presets, host state and `.vstpreset` files.

use crate::dsp::Random;
use crate::engine::{PARTS, Patch, catalog, drawings, sample_slots};
use crate::files::{Preset, SampleFile, library, state, vstpreset};

fn random_preset(seed: u64) -> Preset {
    let mut random = Random::new(seed);
    let mut preset =
        Preset {
            category: "kit".into(), description: "\"Été\" 🥁\n[kick]\\".into(), ..Preset::default()
        };
    for (index, param) in catalog().params.iter().enumerate() {
        preset.patch.set(index, param.control.value_at(random.unit()));
    }
    for (_, place) in drawings() {
        let controls = PARTS[place.part].drawings[place.index].points.iter().cycle().take(12);
        preset.drawings.insert(place, controls.map(|control| control.value_at(random.unit())).collect());
    }
    preset
        .samples
        .extend(sample_slots().map(|(id, place)| (place, SampleFile::at(format!("é, 鼓/'{id}\".wav")))));
    preset
}

fn error_of(text: &str) -> String {
    Preset::from_toml(text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn every_factory_preset_loads_and_is_described() {
    for entry in library::entries().iter().filter(|entry| entry.is_factory()) {
        let preset = entry.load().unwrap();
        assert!(!preset.description.is_empty() && !preset.category.is_empty(), "{}", entry.name);
        assert_eq!(preset.patch == Patch::default(), entry.name == "init", "{}", entry.name);
    }
}

#[test]
fn any_preset_comes_back_exactly_from_each_format() {
    for seed in 0..30 {
        let preset = random_preset(seed);
        assert_eq!(Preset::from_toml(preset.to_toml().as_bytes()).unwrap(), preset);
        assert_eq!(state::decode(&state::encode(&preset)[..]).unwrap(), preset);
        assert_eq!(vstpreset::decode(&vstpreset::encode(&preset)).unwrap(), preset);
    }
}

#[test]
fn a_preset_lists_only_what_differs() {
    let text =
        "format = 1\nseed = 7\n\n[master]\nceiling = false\n\n[kick]\nmodel = \"sweep\"\ndecay = 0.3\n";
    assert_eq!(Preset::from_toml(text.as_bytes()).unwrap().to_toml(), text);
}

#[test]
fn format_1_still_opens() {
    let preset = Preset::from_toml(include_bytes!("../fixtures/format-1.toml")).unwrap();
    let stored = vstpreset::decode(include_bytes!("../fixtures/format-1.vstpreset")).unwrap();
    assert_eq!(
        (&stored.patch, &stored.drawings, stored.drawings.len()),
        (&preset.patch, &preset.drawings, 2)
    );
    let embedded: Vec<_> = stored.samples.values().map(|file| file.bytes.as_deref()).collect();
    assert_eq!(embedded, [Some(&include_bytes!("../fixtures/tone.flac")[..])]);
    let value = |id| preset.patch.get(catalog().find(id).unwrap());
    assert_eq!(
        [value("seed"), value("kick.frequency"), value("snare.output"), value("master.reverb_gate")],
        [4_242.0, 44.0, 2.0, 1.0]
    );
}

#[test]
fn presets_load_as_people_type_and_save_them() {
    let clean = "format = 1\n[kick]\nmodel = \"sweep\"\ndecay = 2.0\nfrequency = 1200.0\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let variants = [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.to_uppercase().into_bytes(),
        clean.replace(".0", "").into_bytes(),
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        b"format = 1\nkick.model = 'sweep'\nkick.decay = '2000 ms'\nkick.frequency = 1_200".to_vec(),
    ];
    for bytes in variants {
        assert_eq!(Preset::from_toml(&bytes).unwrap(), Preset::from_toml(clean.as_bytes()).unwrap());
    }
}

#[test]
fn a_mistake_is_reported_with_its_line_and_cause() {
    let mistakes = [
        ("[kick]\ndecy = 1", "line 3: there is no control `kick.decy`; did you mean `kick.decay`?"),
        ("[kik]", "line 2: there is no part `kik`; did you mean `kick`?"),
        (
            "[kick]\nmodel = 'swep'",
            "line 3: kick.model: `swep` is not one of sweep, overtone, sub; did you mean `sweep`?",
        ),
        ("[kick]\ndecay = 300", "line 3: kick.decay: 300 is out of range; the range is 0.01 to 20 s"),
        ("[kick]\ndecay = nan", "line 3: kick.decay: NaN is out of range"),
        ("[kick]\ndecay = 'long'", "line 3: kick.decay: `long` is not a number"),
        ("[kick]\nfrequency = '1,200'", "line 3: kick.frequency: `1,200` could be a decimal or thousands"),
        ("[kick]\noutput = 1.5", "line 3: kick.output: 1.5 is not a whole number"),
        ("[kick]\ndecay = [1]", "line 3: `kick.decay` takes one number or name"),
        (
            "[cloud]\nsampel = 'a.wav'",
            "line 3: there is no control `cloud.sampel`; did you mean `cloud.sample`?",
        ),
        ("[cloud]\nmask_1 = [440, 1]", "line 3: `cloud.mask_1` must be a list of 12 values"),
        ("[pulsar]\npan_curve = [0,\n2]", "line 4: pulsar.pan_curve: 2 is out of range"),
        ("[kick]\ndecay = 1\nDecay = 2", "line 4: `kick.Decay` is set twice"),
        ("\n[kick]\ndecay = 0,5", "line 4: `decay = 0,5` is not valid TOML"),
    ];
    for (text, message) in mistakes {
        let error = error_of(&format!("format = 1\n{text}"));
        assert!(error.starts_with(message), "{error}");
    }
    assert!(error_of("[kick]").contains("must start with `format = 1`"));
    assert!(error_of("format = 2\n[theremin]").contains("format 2 is from a newer Squall"));
    assert!(
        Preset::from_toml(b"format = 1\n# caf\xe9")
            .unwrap_err()
            .to_string()
            .starts_with("line 2: this is not UTF-8")
    );
}

#[test]
fn state_that_is_cut_or_changed_anywhere_is_refused() {
    let preset = Preset::from_toml(include_bytes!("../fixtures/format-1.toml")).unwrap();
    let (state, file) = (state::encode(&preset), vstpreset::encode(&preset));
    for at in 0..state.len() {
        let mut changed = state.clone();
        changed[at] ^= 1;
        assert!(state::decode(&changed[..]).is_err() && state::decode(&state[..at]).is_err(), "byte {at}");
    }
    assert!((0..file.len()).all(|length| vstpreset::decode(&file[..length]).is_err()));
}
