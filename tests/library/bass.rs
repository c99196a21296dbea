use super::measure::{Sound, assert_near};
use super::take::Take;
use crate::dsp::key_to_hz;
use crate::engine::Action;

const MODELS: [&str; 2] = ["saw", "pluck"];

fn bass(model: &str) -> Take {
    Take::dry().set("keys", "bass").set("bass.model", model).set("bass.decay", 6)
}

/// How far the fundamental is from a key, by the centre of the power around it.
fn cents_from(key: f32, sound: &Sound) -> f32 {
    let hz = key_to_hz(key);
    let spectrum = sound.windowed_spectrum();
    let near = || spectrum.bins().filter(|(bin_hz, _)| (bin_hz / hz - 1.0).abs() < 0.3);
    1_200.0
        * (near().map(|(hz, power)| hz * power).sum::<f32>()
            / near().map(|(_, power)| power).sum::<f32>()
            / hz)
            .log2()
}

#[test]
fn both_models_are_in_tune_from_key_24_to_96_at_every_rate() {
    for model in MODELS {
        for (key, rate) in (24..=96).flat_map(|key| [22_050.0, 44_100.0, 96_000.0].map(|rate| (key, rate))) {
            let cents =
                cents_from(key.into(), &bass(model).rate(rate).note(0.0, key).render(0.7).during(0.05..0.7));
            assert!(cents.abs() < 3.0, "{model}, key {key} at {rate} Hz: {cents} cents");
        }
    }
}

#[test]
fn the_string_stays_in_tune_at_any_damping() {
    for (damping, key) in [(0, 24), (0, 96), (1, 24), (1, 60), (1, 96)] {
        let sound = bass("pluck").set("bass.damping", damping).note(0.0, key).render(0.5);
        assert_near(cents_from(key.into(), &sound.during(0.01..0.5)), 0.0, 3.0);
    }
}

#[test]
fn in_the_kit_it_plays_its_own_note() {
    assert_near(cents_from(40.0, &Take::dry().set("bass.note", "E2").note(0.0, 90).render(0.5)), 0.0, 3.0);
}

#[test]
fn the_wheel_bends_by_the_bend_range() {
    for model in MODELS {
        let take = bass(model)
            .set("bass.bend_range", 7)
            .note(0.0, 48)
            .at(0.1, Action::Bend { channel: 0, value: -1.0 });
        assert_near(cents_from(41.0, &take.render(0.7).during(0.2..0.7)), 0.0, 3.0);
    }
}

#[test]
fn glide_slides_from_the_note_before() {
    for model in MODELS {
        let sound =
            bass(model).set("bass.glide", 1).note(0.0, 48).note_off(0.2, 48).note(0.5, 60).render(2.0);
        assert_near(cents_from(54.0, &sound.during(0.95..1.05)), 0.0, 10.0);
        assert_near(cents_from(60.0, &sound.during(1.5..2.0)), 0.0, 3.0);
    }
}

#[test]
fn a_note_ends_with_its_key_unless_the_pedal_holds_it() {
    for model in MODELS {
        let tapped = bass(model).note(0.0, 40).note_off(0.2, 40);
        assert_near(tapped.render(1.0).seconds_to_fall(60.0), 0.27, 0.02);
        let sustained = tapped.controller(0.1, 64, 127).controller(0.6, 64, 0).render(1.0);
        assert!(sustained.during(0.0..0.6) == bass(model).note(0.0, 40).render(0.6));
        assert_near(sustained.seconds_to_fall(60.0), 0.67, 0.02);
    }
}

#[test]
fn a_change_of_keys_leaves_no_note_hanging() {
    let take = bass("saw").note(0.0, 40).automate(0.1, "keys", "kit").note_off(0.2, 40);
    assert_eq!(take.render(1.0).during(0.5..1.0).peak(), 0.0);
}

#[test]
fn the_study_snaps_shut_and_dies_in_half_a_second() {
    let sound = Take::of("study/saw-bass").note(0.0, 33).render(0.6);
    let highs = |from: f32| sound.during(from..from + 0.036).windowed_spectrum().share_db(1_000.0..20_000.0);
    assert!(highs(0.0) > highs(0.055) + 12.0);
    assert_near(sound.seconds_to_fall(80.0), 0.41, 0.04);
}

#[test]
fn the_string_takes_its_decay_time_and_damping_dulls_it() {
    let pluck = |damping: f32| {
        bass("pluck").set("bass.decay", 2).set("bass.damping", damping).note(0.0, 45).render(1.5)
    };
    let level = |sound: &Sound, from: f32, hz: f32| {
        sound.during(from..from + 0.2).windowed_spectrum().band_db(0.6 * hz..1.4 * hz)
    };
    let (bright, dull) = (pluck(0.2), pluck(0.8));
    for sound in [&bright, &dull] {
        assert_near(level(sound, 0.1, 110.0) - level(sound, 1.1, 110.0), 30.0, 0.5);
    }
    assert!(level(&dull, 0.3, 1_500.0) < level(&bright, 0.3, 1_500.0) - 30.0);
}
