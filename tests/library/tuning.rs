//! Scala's scales and keyboard mappings.

use super::dice::for_each_case;
use super::measure::{Sound, assert_near, tone};
use super::take::Take;
use crate::preset::Preset;

const MIDDLE_C_HZ: f32 = 261.625_6;
const JUST: &str = "! just.scl\n!\nFive just notes\n 5\n!\n 9/8\n 5/4  a third\n 701.955\n 5/3\n 2\n";
/// The white keys from C to A, without F, and with 432 Hz on key 69.
const WHITE_KEYS: &str = "! size\n12\n0\n127\n60\n69\n432.0\n5\n! map\n0\nx\n1\nx\n2\nx\nx\n3\nX\n4\n";

fn load(files: &[(&str, &[u8])]) -> Result<Preset, String> {
    let folder = tempfile::tempdir().unwrap();
    let mut preset = Preset::default();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        let outcome = preset.load_tuning(&folder.path().join(name));
        outcome.map_err(|error| error.to_string()[folder.path().as_os_str().len() + 1..].to_owned())?;
    }
    // The preset must hold all of it, for the files are gone.
    let stored = Preset::from_toml(preset.to_toml().as_bytes()).unwrap();
    assert_eq!(stored, preset);
    Ok(stored)
}

fn tuned(mut take: Take, preset: &Preset) -> Take {
    take.assets.pitches = preset.assets().0.pitches;
    take
}

fn hz(take: Take, key: u8) -> f32 {
    take.note(0.0, key).render(1.1).during(0.1..1.1).windowed_spectrum().strongest_hz()
}

#[test]
fn a_scale_tunes_the_bass_a_sampler_and_a_drum_that_has_the_keyboard() {
    let preset = load(&[("just.scl", JUST.as_bytes())]).unwrap();
    let bass = Take::dry().set("keys", "bass").with_part("bass", "model=pluck decay=10 pick=200");
    let sampler = Take::playing(&Sound::of(4.0, tone(MIDDLE_C_HZ.into()))).set("keys", "sampler_a");
    let tom =
        Take::dry().set("keys", "tom").with_part("tom", &format!("drop=0 decay=4 frequency={MIDDLE_C_HZ}"));
    for take in [bass, sampler, tom] {
        for (key, ratio) in [(60, 1.0), (62, 1.25), (63, 1.5), (66, 2.25), (59, 5.0 / 6.0)] {
            assert_near(hz(tuned(take.clone(), &preset), key), MIDDLE_C_HZ * ratio, 1.0);
        }
    }
    let kit = Take::dry().note(0.0, 50).note(0.0, 36);
    assert!(tuned(kit.clone(), &preset).render(0.2).minus(&kit.render(0.2)).peak() == 0.0);
}

#[test]
fn a_mapping_sets_the_reference_and_leaves_keys_silent_in_either_order() {
    let files = [("white.KBM", WHITE_KEYS.as_bytes()), ("just.scl", JUST.as_bytes())];
    let preset = load(&files).unwrap();
    assert_eq!(preset, load(&[files[1], files[0]]).unwrap());
    let bass =
        tuned(Take::dry().set("keys", "bass").with_part("bass", "model=pluck decay=10 pick=200"), &preset);
    for (key, expected) in [(69, 432.0), (60, 259.2), (55, 194.4), (76, 648.0)] {
        assert_near(hz(bass.clone(), key), expected, 1.0);
    }
    assert!(bass.note(0.0, 61).note(0.0, 71).render(0.1).peak() == 0.0);
}

#[test]
fn deep_note_lands_on_the_scale_with_held_keys_and_with_a_named_chord() {
    let preset = load(&[("just.scl", JUST.as_bytes())]).unwrap();
    let take = Take::dry()
        .set("keys", "deep_note")
        .with_part("deep_note", "timing=manual position=1 detune=0 octaves=1");
    for take in [
        take.clone().set("deep_note.chord", "major").note(0.0, 60),
        take.set("deep_note.chord", "held").note(0.0, 60).note(0.0, 62),
    ] {
        let spectrum = tuned(take, &preset).render(2.5).during(0.5..2.5).windowed_spectrum();
        assert!(spectrum.band_db(326.0..328.0) > spectrum.band_db(328.6..330.6) + 10.0);
    }
}

#[test]
fn scales_load_as_other_programs_and_editors_wrote_them() {
    let expected = load(&[("a.scl", JUST.as_bytes())]).unwrap().tuning.unwrap();
    let utf_16: Vec<_> =
        "\u{feff}".encode_utf16().chain(JUST.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let texts = [
        JUST.replace('\n', "\r\n") + "\x1a",
        JUST.replace('\n', "\r"),
        format!("\u{feff}{JUST}\n\nand a remark"),
        JUST.replace("9/8", "\t9 / 8!tone").replace("701.955", "701.955cents").replace(" 2\n", "\n 2/1"),
    ];
    for bytes in texts.iter().map(String::as_bytes).chain([&utf_16[..]]) {
        assert_eq!(load(&[("a.scl", bytes)]).unwrap().tuning.unwrap(), expected);
    }
    let name = |bytes: &[u8]| load(&[("mine.scl", bytes)]).unwrap().tuning.unwrap().name;
    assert_eq!([name(b"!\n\n1\n2/1"), name(b"B\xe9dos\n1\n1200.")], ["mine", "Bédos"]);
}

#[test]
fn a_bad_tuning_file_gets_one_line_with_its_place() {
    for (name, text, expected) in [
        ("a.scl", "", "a.scl: line 1: there is no scale in it"),
        (
            "a.scl",
            "x\nfive\n",
            "a.scl: line 2: the number of notes: `five` is not a number; the range is 1 to 4096",
        ),
        ("a.scl", "x\n0\n", "a.scl: line 2: the number of notes: 0 is out of range; the range is 1 to 4096"),
        ("a.scl", "x\n3\n9/8\n2/1", "a.scl: line 4: the file ends after 2 of its 3 notes"),
        (
            "a.scl",
            "x\n1\n!\n3/0",
            "a.scl: line 4: `3/0` is not a pitch; write cents with a point, as in 701.955, or a ratio, as in 3/2",
        ),
        (
            "a.scl",
            "x\n1\n701,9",
            "a.scl: line 3: `701,9` is not a pitch; write cents with a point, as in 701.955, or a ratio, as in 3/2",
        ),
        ("a.kbm", "12\n0\n127\n60", "a.kbm: line 4: the file ends before the reference key"),
        (
            "a.kbm",
            "2\n0\n127\n60\n61\n440\n1\n0\nx",
            "a.kbm: line 9: the reference key has no degree, so no key would have a frequency",
        ),
    ] {
        assert_eq!(load(&[(name, text.as_bytes())]).unwrap_err(), expected);
    }
}

#[test]
fn any_tuning_that_loads_can_be_played() {
    let words = [
        "0", "1", "2", "60", "127", "4096", "-5", "x", "3/2", "0.0", "-23000.", "24000.0", "1e40", "nan.",
        "", "!",
    ];
    let mut played = 0;
    for_each_case(100, |dice| {
        let [scale, mapping] = [JUST, WHITE_KEYS].map(|text| {
            text.lines()
                .map(|line| if dice.one_in(12) { dice.pick(&words) } else { line })
                .collect::<Vec<_>>()
                .join("\n")
        });
        if let Ok(preset) = load(&[("a.scl", scale.as_bytes()), ("a.kbm", mapping.as_bytes())]) {
            let take =
                Take::with(&preset).set("keys", dice.pick(&["bass", "deep_note", "sampler_a", "cloud"]));
            assert!(
                [0, 60, 69, 127].into_iter().fold(take, |take, key| take.note(0.0, key)).render(0.05).peak()
                    <= 1.0
            );
            played += 1;
        }
    });
    assert!(played >= 10, "only {played} loaded");
}
