//! What the cloud has frozen outlives its engine, and is saved.

use super::dice::{Dice, for_each_case};
use super::editor::TestEditor;
use super::instance::Instance;
use super::measure::{Sound, assert_near, tone};
use super::take::{Take, part_index};
use crate::engine::{Action, Notes};
use crate::library;
use crate::plugin::shared::Shared;
use crate::preset::Preset;

const PRESET: &str = "format = 2\n\
    kick = { click = 0, skin = 0, drop = 0, decay = 20, frequency = 300, cloud_send = 1, variation = 0 }\n\
    cloud = { source = 'live', position = 0.1, position_spread = 0, frequency_spread = 0, length = 0.2, reverb_send = 0 }";

/// Strikes a part and plays a second.
fn play(instance: &mut Instance, part: &str) -> Sound {
    let strike = [Action::Choke(Notes::ALL), Action::Strike { part: part_index(part), velocity: 1.0 }];
    instance.process(1.0, |_| 0.0, &strike).during(0.3..1.0)
}

/// Freezes a second of the kick, and returns the cloud's sound.
fn freeze(instance: &mut Instance) -> Sound {
    instance.load_preset(&Preset::from_toml(PRESET.as_bytes()).unwrap());
    instance.activate(48_000.0);
    play(instance, "kick");
    instance.set("cloud.freeze", true);
    play(instance, "cloud")
}

#[track_caller]
fn assert_alike(sound: &Sound, cloud: &Sound) {
    assert!(cloud.rms_db() > -45.0);
    assert_near(sound.rms_db(), cloud.rms_db(), 4.0);
    assert_near(sound.windowed_spectrum().centre_hz(), 300.0, 8.0);
}

#[test]
fn it_survives_a_reset_and_changes_of_rate() {
    let mut instance = Instance::new(Shared::default());
    let cloud = freeze(&mut instance);
    instance.reset();
    assert_alike(&play(&mut instance, "cloud"), &cloud);
    for rate in [96_000.0, 22_050.0, 48_000.0] {
        instance.activate(rate);
        assert_alike(&play(&mut instance, "cloud"), &cloud);
    }
}

#[test]
fn a_project_has_it_whether_it_is_loaded_before_or_after_the_engine_starts() {
    let mut first = Instance::new(Shared::default());
    let cloud = freeze(&mut first);
    for is_running in [false, true] {
        let mut instance = Instance::new(Shared::default());
        if is_running {
            instance.activate(44_100.0);
        }
        instance.load(&first.save());
        assert!(instance.save() == first.save());
        if !is_running {
            instance.activate(44_100.0);
        }
        assert_alike(&play(&mut instance, "cloud"), &cloud);
        assert!(instance.save() == first.save());
    }
}

#[test]
fn loading_a_project_again_brings_back_its_sound_over_a_later_one() {
    let mut instance = Instance::new(Shared::default());
    let cloud = freeze(&mut instance);
    for _ in 0..2 {
        let project = instance.save();
        instance.set("cloud.freeze", false);
        play(&mut instance, "snare");
        assert!(instance.save().len() < 2_000);
        instance.set("cloud.freeze", true);
        assert!(play(&mut instance, "cloud").rms_db() < cloud.rms_db() - 40.0);
        instance.load(&project);
        assert_alike(&play(&mut instance, "cloud"), &cloud);
    }
}

#[test]
fn a_preset_that_the_window_saves_has_it() {
    let mut editor = TestEditor::new();
    let cloud = freeze(&mut Instance::new(editor.shared.clone()));
    editor.rest();
    editor.click("Save preset");
    editor.click("Save");
    let preset = library::load(&editor.folder.path().join("Sound (1).toml")).unwrap();
    assert_alike(&Take::with(&preset).hit("cloud").render(1.0).during(0.3..1.0), &cloud);
}

/// Squall FX with only its grains heard, which have the pitch of the input.
fn wet_effect() -> Instance {
    let instance = Instance::effect().active(48_000.0);
    for (id, value) in [("input.level", -72), ("cloud.reverb_send", 0), ("cloud.frequency_spread", 0)] {
        instance.set(id, value);
    }
    instance
}

fn freeze_tone(instance: &mut Instance, hz: f64) {
    instance.set("cloud.freeze", false);
    instance.process(1.5, |time| 0.3 * tone(hz)(time), &[]);
    instance.set("cloud.freeze", true);
    instance.play(0.1);
}

fn held_hz(instance: &mut Instance) -> f32 {
    (instance.play(1.5).during(0.5..1.5).windowed_spectrum().centre_hz() / 50.0).round() * 50.0
}

#[test]
fn a_freeze_holds_the_new_sound_though_a_frozen_state_was_loaded_and_thawed_at_once() {
    let (mut first, mut instance) = (wet_effect(), wet_effect());
    freeze_tone(&mut first, 500.0);
    instance.play(0.1);
    instance.load(&first.save());
    freeze_tone(&mut instance, 1_300.0);
    assert_eq!(held_hz(&mut instance), 1_300.0);
    first.load(&instance.save());
    assert_eq!(held_hz(&mut first), 1_300.0);
}

#[test]
fn loading_the_state_that_is_playing_changes_no_sample() {
    let [undisturbed, reloaded] = [false, true].map(|is_reloaded| {
        let mut instance = wet_effect();
        freeze_tone(&mut instance, 500.0);
        if is_reloaded {
            instance.load(&instance.save());
        }
        instance.play(0.5)
    });
    assert!(reloaded == undisturbed && reloaded.peak() > 0.05);
}

#[test]
fn loading_another_frozen_state_does_not_click() {
    let (mut other, mut instance) = (wet_effect(), wet_effect());
    freeze_tone(&mut other, 310.0);
    for _ in 0..4 {
        freeze_tone(&mut instance, 200.0);
        let mut sound = instance.play(0.1);
        instance.load(&other.save());
        let after = instance.play(0.3);
        sound.left.extend(after.left);
        sound.right.extend(after.right);
        assert!(sound.sharpest_corner() < 0.002, "{}", sound.sharpest_corner());
    }
}

#[test]
fn undo_brings_back_the_sound_that_was_frozen_and_no_older_one() {
    let mut editor = TestEditor::of_effect();
    let mut instance = Instance::new(editor.shared.clone()).active(48_000.0);
    let mut first = wet_effect();
    freeze_tone(&mut first, 500.0);
    instance.load(&first.save());
    editor.rest();
    editor.enter("Type Cloud Density", "50");
    freeze_tone(&mut instance, 1_300.0);
    editor.rest();
    editor.click("Undo");
    assert_eq!(held_hz(&mut instance), 1_300.0);

    for name in ["Next preset", "Cloud Freeze"] {
        editor.click(name);
        instance.process(1.5, |time| 0.3 * tone(800.0)(time), &[]);
        editor.click("Undo");
        instance.play(3.0);
        assert_eq!(held_hz(&mut instance), 1_300.0, "{name}");
    }
}

/// Feeds tones, presses and lifts Freeze, stops, changes the rate, and goes back to states that it has saved.
fn perform(instance: &mut Instance, states: &mut Vec<Vec<u8>>, dice: &mut Dice) {
    for _ in 0..dice.below(10) {
        match dice.below(12) {
            0..4 => instance.set("cloud.freeze", !dice.one_in(3)),
            4 => instance.reset(),
            5 => instance.activate(dice.pick(&[22_050.0, 32_000.0])),
            6 if !states.is_empty() => instance.load(&dice.pick(states)),
            7 => states.push(instance.save()),
            _ => {
                let seconds = dice.pick(&[0.001, 0.3, 1.0, 1.0, 11.0]);
                let hz = 200.0 + 2_000.0 * f64::from(dice.unit());
                instance.set("cloud.freeze", dice.one_in(4));
                instance.process(seconds, |time| 0.3 * tone(hz)(time), &[]);
            }
        }
    }
}

#[test]
fn a_state_from_any_moment_plays_on_alike_in_its_own_instance_a_fresh_one_and_a_busy_one() {
    let mut held_sounds = 0;
    for_each_case(40, |dice| {
        let [mut performer, mut busy] = [(); 2].map(|()| wet_effect().active(22_050.0));
        let mut states = Vec::new();
        performer.process(1.0, |time| 0.3 * tone(700.0)(time), &[]);
        perform(&mut performer, &mut states, dice);
        perform(&mut busy, &mut states, dice);
        let state = performer.save();
        let mut fresh = Instance::effect();
        fresh.load(&state);
        fresh.activate(performer.rate);
        if busy.rate != performer.rate {
            busy.activate(performer.rate);
        }
        busy.load(&state);
        assert!(busy.save() == state && fresh.save() == state);

        let freezes = [(); 3].map(|()| dice.one_in(2).then(|| dice.one_in(2)));
        let [own, fresh, busy] = [performer, fresh, busy].map(|mut instance| {
            // A host resets its plugins when it starts a bounce.
            instance.reset();
            freezes.map(|freeze| {
                freeze.inspect(|is_on| instance.set("cloud.freeze", is_on));
                instance.process(0.6, |time| 0.3 * tone(3_000.0)(time), &[])
            })
        });
        for (sound, fresh) in own.iter().chain(&busy).zip(fresh.iter().cycle()) {
            let difference = sound.minus(fresh).rms_db();
            assert!(difference < -70.0, "{difference} dB of {} dB", fresh.rms_db());
        }
        held_sounds += usize::from(fresh[0].windowed_spectrum().band_db(150.0..2_500.0) > -50.0);
    });
    assert!(held_sounds >= 5, "{held_sounds}");
}
