//! Presets, host state and `.vstpreset` files.

use std::path::Path;

use super::arbitrary;
use super::dice::for_each_case;
use super::take::Take;
use crate::kit::catalog;
use crate::library;
use crate::preset::{Preset, state, vstpreset};
use crate::sequencer::{Lane, MAX_LANES, MAX_STEPS, Order, PATTERNS};

fn error_of(text: &str) -> String {
    Preset::from_toml(text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn any_preset_comes_back_exactly_from_each_format() {
    for_each_case(60, |dice| {
        let mut preset = if dice.one_in(3) { arbitrary::preset(dice) } else { arbitrary::kit(dice) };
        assert_eq!(state::decode(&state::encode(&preset)[..]).unwrap(), preset);
        assert_eq!(
            vstpreset::decode(&vstpreset::encode(&preset, vstpreset::INSTRUMENT_CLASS)).unwrap(),
            preset
        );
        preset.samples.values_mut().for_each(|file| file.bytes = None);
        assert_eq!(Preset::from_toml(preset.to_toml().as_bytes()).unwrap(), preset);
    });
}

#[test]
fn sixteen_full_patterns_fit_within_the_limits_on_text() {
    let mut preset = Preset::from_toml(include_bytes!("../fixtures/format-1.toml")).unwrap();
    let mut step = preset.song.patterns[0].tracks[0].steps[2][0].clone();
    step.values.gate = 0.123_456_79;
    step.values.probability = 0.123_456_79;
    step.values.velocity = 111;
    for pattern in 0..PATTERNS {
        let tracks = &mut preset.song.patterns[pattern].tracks;
        for (track, layout) in tracks.iter_mut().zip(&catalog().parts) {
            let lane = |param: usize| {
                let control = &catalog().params[param].control;
                Lane {
                    param,
                    control,
                    order: Order::Walk,
                    values: vec![Some(control.value_at(0.123)); MAX_STEPS],
                }
            };
            track.steps = vec![vec![step.clone()]; MAX_STEPS];
            track.lanes = layout
                .home()
                .all
                .iter()
                .copied()
                .filter(|&param| catalog().control(param).lockable)
                .take(MAX_LANES)
                .map(lane)
                .collect();
        }
    }
    let text = preset.to_toml();
    assert!(text.len() < 16 << 20 && Preset::from_toml(text.as_bytes()).unwrap() == preset);
}

#[test]
fn a_name_never_leads_out_of_the_preset_folder() {
    let path = |name| library::path_for(Path::new("mine"), name, "toml");
    for name in [
        "",
        "..",
        "../up",
        "a/../../up",
        "/root",
        "a//b",
        "a/",
        "C:up",
        "..\\up",
        "\\\\host",
        ".x",
        "a\nb",
        "NUL",
        "a/com1.x",
    ] {
        assert!(path(name).unwrap_err().to_string().contains("cannot be a name"), "{name:?}");
    }
    assert_eq!(path("é, 鼓/conga 1.5").unwrap(), Path::new("mine/é, 鼓/conga 1.5.toml"));
}

#[test]
fn a_part_takes_a_sound_from_its_family_and_the_rest_of_the_kit_stays() {
    let [mut kit, gong] = ["groove/house", "cymbal/gong"].map(|name| library::load(Path::new(name)).unwrap());
    let before = kit.clone();
    let [kick, crash, ride] = ["kick", "crash", "ride"].map(super::take::part_index);
    assert_eq!([gong.source_for(kick), kit.source_for(ride)], [crash, ride]);
    kit.copy_part(ride, &gong, crash);
    assert!(Take::with(&kit).render(1.0) == Take::with(&before).render(1.0));
    let struck = |preset, key| {
        Take::with(preset).set("sequencer.on", "off").note(0.0, key).render(1.0).spectrum().centre_hz()
    };
    assert!(
        (struck(&kit, 51) / struck(&gong, 49) - 1.0).abs() < 0.3
            && struck(&before, 51) > 2.0 * struck(&kit, 51)
    );
}

#[test]
fn a_preset_lists_only_what_differs() {
    let text =
        "format = 3\nseed = 7\n\n[master]\nceiling = false\n\n[kick]\nmodel = \"sweep\"\ndecay = 0.3\n";
    assert_eq!(Preset::from_toml(text.as_bytes()).unwrap().to_toml(), text);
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
        clean.replace("format = 1", "format = '1'").into_bytes(),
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
            "[ride]\nbeater = 'malet'",
            "line 3: ride.beater: `malet` is not one of stick, mallet, brush; did you mean `mallet`?",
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
    for pasted in ["format =\u{a0}1", "format = 1\nkeys = “kit”"] {
        assert!(error_of(pasted).ends_with("a no-break space or curly quotes"));
    }
    assert!(error_of("[kick]").contains("must start with `format = 3`"));
    assert!(error_of("format = 4\n[theremin]").contains("format 4 is from a newer Squall"));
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
    let state = state::encode(&preset);
    let file = vstpreset::encode(&preset, vstpreset::INSTRUMENT_CLASS);
    for at in 0..state.len() {
        let mut changed = state.clone();
        changed[at] ^= 1;
        assert!(state::decode(&changed[..]).is_err() && state::decode(&state[..at]).is_err(), "byte {at}");
    }
    assert!((0..file.len()).all(|length| vstpreset::decode(&file[..length]).is_err()));
}

#[test]
fn a_sound_that_could_not_be_read_again_does_not_replace_its_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "precious").unwrap();
    for description in ["a".repeat(17 << 20), ",".repeat(2_000_001)] {
        let error = Preset { description, ..Preset::default() }.save(file.path()).unwrap_err();
        assert!(error.to_string().contains("the limit of") && std::fs::read(&file).unwrap() == b"precious");
    }
}

#[test]
fn a_zero_is_written_without_a_sign() {
    let text = "format = 3\nride.pan = -0.0\ndeep_note.pitches = [-0.0, 7]";
    let written = Preset::from_toml(text.as_bytes()).unwrap().to_toml();
    assert_eq!(Preset::from_toml(written.as_bytes()).unwrap().to_toml(), written);
}
