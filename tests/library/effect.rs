//! The engine with an input, as Squall FX runs it.

use super::measure::{Sound, assert_near, db, tone};
use super::take::Take;
use crate::engine::{Action, Notes};
use crate::kit::catalog;
use crate::library;

/// A second of one tone on the left, and of another on the right.
fn two_tones() -> Sound {
    let sine = |hz: f64| Sound::of(1.0, |seconds| 0.6 * tone(hz)(seconds));
    Sound::stereo(sine(500.0), sine(1_300.0))
}

/// A take in which only the cloud is heard.
fn wet(settings: &str) -> Take {
    let take =
        Take::dry().set("input.level", -72).with_part("cloud", "source=live drone=on frequency_spread=0");
    take.with_part("cloud", "position=0.02 position_spread=0.02 grain_pan_spread=0 density=200")
        .with_part("cloud", settings)
}

fn strongest(sound: &Sound) -> [f32; 2] {
    sound.sides().map(|side| (side.windowed_spectrum().strongest_hz() / 50.0).round() * 50.0)
}

#[test]
fn the_input_passes_untouched_at_its_own_level() {
    let hot =
        Sound::stereo(Sound::of(0.2, |seconds| 3.0 * tone(300.0)(seconds)), two_tones().during(0.0..0.2));
    let take =
        Take::dry().input(&hot).with_part("master", "level=-20 compressor_ratio=10 compressor_threshold=-40");
    assert!(take.render(0.2) == hot);
    let kick = Take { input: None, ..take.clone() }.hit("kick").render(0.2);
    assert!(take.clone().hit("kick").render(0.2).minus(&hot).minus(&kick).peak() < 1e-6);
    assert_near(take.clone().set("input.level", -6).render(0.2).rms_db(), hot.rms_db() - 6.0, 0.001);
    let faded = take.automate(0.050_8, "input.level", -72).render(0.2);
    assert!(faded.during(0.1..0.2).peak() == 0.0 && faded.sharpest_corner() < 0.01);
}

#[test]
fn the_cloud_plays_the_input_in_stereo_by_its_send() {
    let sound = wet("").input(&two_tones()).render(3.0);
    assert_eq!(strongest(&sound.during(0.4..0.9)), [500.0, 1_300.0]);
    assert!(
        sound.during(0.4..0.9).sides()[0].windowed_spectrum().share_db(1_200.0..1_400.0) < -80.0
            && sound.during(1.5..3.0).peak() == 0.0
    );
    let level = |send: f32| wet("").input(&two_tones()).set("input.cloud_send", send).render(3.0).rms_db();
    assert_near(level(0.25), sound.rms_db() + db(0.25), 0.01);
    assert!(level(0.0) < -150.0);
}

#[test]
fn feedback_makes_it_last_and_stays_bounded() {
    let late = |send: f32| {
        wet(&format!("level=0 cloud_send={send}")).input(&two_tones()).render(2.5).during(2.0..2.5).rms_db()
    };
    assert!(late(0.0) < -150.0 && late(0.5) > -100.0 && late(0.9) > late(0.5) + 10.0);
    let howl = wet("level=12 cloud_send=1").input(&two_tones()).render(6.0);
    assert!((0.5..1.0).contains(&howl.during(5.0..6.0).peak()));
}

#[test]
fn a_freeze_holds_in_stereo_while_the_input_goes_on() {
    let [left, right] = [[500.0, 900.0], [1_300.0, 200.0]]
        .map(|hz| Sound::of(3.0, |seconds| 0.3 * tone(hz[usize::from(seconds > 1.0)])(seconds)));
    let take = wet("").input(&Sound::stereo(left, right)).automate(0.9, "cloud.freeze", true);
    let sound = take.automate(2.0, "cloud.freeze", false).render(3.0);
    assert_eq!(
        [1.5..2.0, 2.5..3.0].map(|time| strongest(&sound.during(time))),
        [[500.0, 1_300.0], [900.0, 200.0]]
    );
}

#[test]
fn auto_freeze_holds_the_last_sound_until_there_is_another() {
    let phrases = Sound::of(4.0, |seconds| match seconds {
        ..0.6 => 0.3 * tone(500.0)(seconds),
        2.5..3.1 => 0.3 * tone(900.0)(seconds),
        _ => 0.003 * tone(2_000.0)(seconds),
    });
    let take = Take::of("effect/freeze").input(&phrases).set("input.level", -72).set("cloud.reverb_send", 0);
    let sound = take.render(15.0);
    assert_eq!([2.0..2.5, 14.0..15.0].map(|time| strongest(&sound.during(time))[0]), [500.0, 900.0]);
    assert_near(sound.during(14.0..15.0).rms_db(), sound.during(1.5..2.5).rms_db(), 4.0);
    assert!(take.clone().blocks(&[1, 17, 700]).render(3.5) == sound.during(0.0..3.5));
    assert_eq!(strongest(&take.set("input.auto_freeze", -72).render(2.5).during(2.0..2.5))[0], 2_000.0);
}

#[test]
fn the_drone_sounds_whenever_no_key_does() {
    let take =
        Take::dry().set("keys", "cloud").with_part("cloud", "frequency_spread=0 frequency=1000 release=0.01");
    let take = take.automate(0.2, "cloud.drone", true).note(1.0, 72).note_off(1.5, 72);
    // Neither a note-off, a panic nor the pedal leaves the drone off or stuck.
    let take = take.at(2.0, Action::NoteOff(Notes::ALL)).controller(2.1, 123, 0).controller(2.2, 120, 0);
    let sound = take.controller(2.9, 64, 127).automate(3.0, "cloud.drone", false).render(3.5);
    assert_eq!(sound.first_sounding_frame().map(|frame| frame / 10), Some(960));
    assert_eq!(
        [0.4..0.9, 1.1..1.5, 1.6..2.0, 2.5..3.0].map(|time| strongest(&sound.during(time))[0]),
        [1e3, 2e3, 1e3, 1e3]
    );
    assert!(sound.during(1.1..1.5).windowed_spectrum().share_db(900.0..1_100.0) < -60.0);
    assert_eq!(sound.during(3.2..3.5).peak(), 0.0);
}

#[test]
fn keys_and_the_sequencer_play_the_input() {
    let keys = wet("drone=off").input(&two_tones()).set("keys", "cloud").note(0.5, 72).render(1.0);
    assert!(keys.during(0.0..0.5).peak() == 0.0 && strongest(&keys.during(0.7..1.0)) == [1_000.0, 2_600.0]);
    let mut stepped = wet("drone=off release=0.01").input(&two_tones()).set("sequencer.on", true);
    let text = b"format = 2\n[pattern.1.cloud]\nsteps = \".... x...\"\n";
    stepped.assets.song = crate::preset::Preset::from_toml(text).unwrap().song;
    let sound = stepped.render(1.0);
    assert!(
        sound.first_sounding_frame().unwrap().abs_diff(24_000) < 3 && sound.during(0.8..1.0).peak() == 0.0
    );
}

#[test]
fn no_block_size_and_no_gap_in_the_input_changes_a_sample() {
    // The gap is long enough for the buffer to come to rest.
    let input = Sound::at_rate(22_050.0, 15.0, |seconds| {
        tone(700.0)(seconds) * f64::from(!(0.3..14.01).contains(&seconds))
    });
    let take =
        wet("frequency_spread=3 reverse=0.5 density=60").input(&input).automate(14.4, "cloud.freeze", true);
    let take = take.automate(14.6, "cloud.freeze", false).automate(0.1, "input.cloud_send", 0.5);
    let usual = take.render(15.0);
    assert!(usual.during(2.0..14.0).peak() == 0.0 && usual.during(14.2..15.0).peak() > 0.05);
    assert!(take.blocks(&[3, 17, 700]).render(15.0) == usual);
}

#[test]
fn input_that_is_not_sound_reaches_neither_the_output_nor_the_cloud() {
    let mut input = two_tones();
    input.left[100..105].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 3e38, 1e-42]);
    let take = Take::of("effect/cloud").with_part("snare", "model=spring noise_source=input").hit("snare");
    let sound = take.input(&input).render(3.0);
    assert!(sound.peak() < 2.0 && sound.during(1.2..1.5).peak() > 0.01);
    let tiny = Take::dry().input(&Sound::of(0.01, |_| 1e-37)).set("input.level", -40).render(0.01);
    assert!(!tiny.samples().any(f32::is_subnormal));
}

#[test]
fn the_effect_opens_on_a_preset_that_is_heard_at_once_and_never_changes() {
    let preset = library::effect_preset();
    let input = two_tones().during(0.0..0.5);
    assert!(Take::with(&preset).input(&input).render(0.5).minus(&input).rms_db() > input.rms_db() - 20.0);
    let changed = catalog()
        .host_params()
        .iter()
        .enumerate()
        .filter(|(index, param)| preset.patch.get(*index) != param.control.default);
    let changed: String =
        changed.map(|(index, param)| format!("{} {}\n", param.id, preset.patch.get(index))).collect();
    assert_eq!(changed, include_str!("../fixtures/effect-defaults.txt"));
}

#[test]
fn a_synced_drone_keeps_to_the_beat_from_any_start() {
    let take =
        Take::dry().with_part("cloud", "sync=1/8 scatter=0 length=0.01 release=0.005 envelope=decay click=1");
    let from_a_seek = Take { start_seconds: Some(0.4), ..take.clone().set("cloud.drone", true) };
    let switched_on = take.clone().automate(0.1, "cloud.drone", true);
    let while_stopped = Take { start_seconds: None, ..take.with_part("cloud", "drone=on") };
    let with_its_own_clock = while_stopped.set("sequencer.on", true).automate(0.1, "sequencer.play", true);
    for (take, first) in [(from_a_seek, 4_800), (switched_on, 12_000), (with_its_own_clock, 4_800)] {
        let onsets = take.render(0.7).onsets().into_iter().filter(|frame| *frame > 1_000).take(2);
        let errors: Vec<_> =
            onsets.zip([first, first + 12_000]).map(|(onset, beat)| onset.abs_diff(beat)).collect();
        assert!(errors.len() == 2 && errors.iter().all(|frames| *frames < 4), "{errors:?}");
    }
}
