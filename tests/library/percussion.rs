//! General MIDI 2's percussion.

use super::measure::{Sound, assert_near, db};
use super::take::Take;
use crate::engine::{Action, KeyLayout, Notes};
use crate::kit::{PARTS, catalog};
use crate::preset::Preset;

fn general_midi() -> Take {
    Take::dry().set("key_map", "general_midi")
}

fn play(take: Take, key: u8, seconds: f64) -> Sound {
    take.note_on_channel(0.0, 9, key).render(seconds)
}

#[test]
fn each_key_from_27_to_87_is_a_clean_sound_of_its_own() {
    let outline = |key: u8| {
        let sound = play(general_midi(), key, 0.6);
        assert!((-27.0..-3.0).contains(&db(sound.peak())), "key {key} peaks at {} dB", db(sound.peak()));
        let levels = sound
            .fingerprint(&[0.0, 0.02, 0.08, 0.25, 0.6])
            .into_iter()
            .map(|level| (level - sound.rms_db()).max(-40.0));
        (key, levels.collect::<Vec<_>>(), sound.spectrum().strongest_hz())
    };
    let outlines: Vec<_> = (27..=87).map(outline).collect();
    for (index, (key, levels, hz)) in outlines.iter().enumerate() {
        for (other, other_levels, other_hz) in &outlines[..index] {
            let max_difference_db =
                levels.iter().zip(other_levels).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
            assert!(max_difference_db > 6.0 || (hz / other_hz).log2().abs() > 0.1, "keys {other} and {key}");
        }
    }
    for key in (27..=34).chain([54, 56, 58]).chain(60..=87) {
        let sound = play(general_midi(), key, 14.0);
        let end = sound.left.iter().rposition(|sample| *sample != 0.0).unwrap();
        assert!(end < 13 * 48_000 && db(sound.left[end].abs()) < -60.0, "key {key} ends at frame {end}");
    }
}

#[test]
fn no_model_on_perc_changes_the_level_of_the_percussion() {
    let part = PARTS.iter().position(|part| part.plays_percussion).unwrap();
    let cowbell_db = |preset: &Preset| Take::with(preset).note(0.0, 56).render(0.2).rms_db();
    for &choice in &catalog().parts[part].models.choices {
        let mut preset = Preset::default();
        preset.set_model(part, choice);
        assert_near(cowbell_db(&preset), cowbell_db(&Preset::default()), 1.0);
    }
}

#[test]
fn the_high_one_of_each_pair_is_higher() {
    for (high, low) in [(60, 61), (63, 64), (65, 66), (67, 68), (76, 77), (71, 72), (78, 79)] {
        let [high_hz, low_hz] =
            [high, low].map(|key| play(general_midi(), key, 0.3).spectrum().strongest_hz());
        assert!(high_hz > 1.08 * low_hz, "keys {high} and {low}: {high_hz} and {low_hz} Hz");
    }
}

#[test]
fn a_muted_sound_chokes_its_open_one_and_no_other() {
    let late = |take: Take| take.render(0.3).during(0.2..0.3);
    for (mute, open) in [(62, 63), (71, 72), (73, 74), (78, 79), (80, 81), (86, 87)] {
        let alone = late(Take::dry().note(0.05, mute));
        assert!(late(Take::dry().note(0.0, open).note(0.05, mute)) == alone, "key {mute}");
        assert!(late(Take::dry().note(0.05, mute).note(0.05, open)) == alone, "key {mute}");
        assert!(late(Take::dry().note(0.05, open).note(0.05, mute)) == alone, "key {mute}");
        assert!(late(Take::dry().note(0.0, 68).note(0.05, mute)) != alone, "key {mute}");
    }
    let grabbed = Take::dry().note(0.0, 81).note(0.0, 68).at(0.01, Action::Pressure(Notes::on(0, 81), 1.0));
    assert!(db(late(grabbed).minus(&late(Take::dry().note(0.0, 68))).peak()) < -90.0);
}

#[test]
fn it_goes_through_the_strip_of_perc_whose_own_key_plays_its_model() {
    let cowbell = |settings: &str| Take::dry().with_part("perc", settings).note(0.0, 56).render(0.2);
    assert_near(cowbell("level=-27").rms_db(), cowbell("").rms_db() - 6.0, 0.01);
    assert_near(
        cowbell("tune=12").spectrum().strongest_hz() / cowbell("").spectrum().strongest_hz(),
        2.0,
        0.02,
    );
    assert!(cowbell("mute=on").peak() == 0.0 && cowbell("model=noise decay=2") == cowbell(""));
    assert!(
        cowbell("tone=0") == cowbell("")
            && cowbell("tone=-0.7").spectrum().share_db(3e3..2e4)
                < cowbell("").spectrum().share_db(3e3..2e4) - 12.0
    );
    assert!(Take::dry().note(0.0, 60).render(0.2) == Take::dry().hit("perc").render(0.2));
    assert!(play(general_midi(), 60, 0.2) != general_midi().hit("perc").render(0.2));
}

#[test]
fn a_step_can_play_an_instrument() {
    let text = "format = 2\nsequencer.on = true\npattern.1.perc = { steps = 'X...............', instrument = 'low_agogo' }";
    let sound = Take::with(&Preset::from_toml(text.as_bytes()).unwrap()).render(0.5);
    assert_near(
        sound.spectrum().strongest_hz(),
        Take::dry().note(0.0, 68).render(0.5).spectrum().strongest_hz(),
        5.0,
    );
}

#[test]
fn keys_are_named_after_their_instruments() {
    for (map, key, name) in [
        ("standard", 81, "Open Triangle"),
        ("standard", 60, "Perc"),
        ("standard", 58, "Tom -2"),
        ("general_midi", 60, "High Bongo"),
        ("general_midi", 41, "Low Floor Tom"),
        ("roland", 55, "Crash 1 Edge"),
        ("original", 81, "Perc +21"),
    ] {
        let KeyLayout::Kit { keys, .. } =
            KeyLayout::of(&Take::dry().set("key_map", map).patch, &Preset::default().part_names())
        else {
            panic!()
        };
        assert_eq!(keys.iter().find(|named| named.key == key).unwrap().name, name);
    }
}
