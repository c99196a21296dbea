use super::measure::{Sound, assert_near, db};
use super::take::Take;
use crate::dsp::key_to_hz;

/// A swarm that lands after two seconds.
fn swarm(motion: &str) -> Take {
    Take::dry()
        .set("deep_note.motion", motion)
        .set("deep_note.land_time", 2)
        .set("deep_note.stagger", 0.2)
        .set("deep_note.swell", 0.1)
}

/// One steady oscillator, whose pitch can be tracked.
fn one_oscillator(motion: &str) -> Take {
    let settings = [
        ("oscillators", 1.0),
        ("detune", 0.0),
        ("drift", 0.0),
        ("land_spread", 0.0),
        ("brightness", -1.0),
        ("octaves", 1.0),
        ("note", 81.0),
    ];
    let take = settings
        .into_iter()
        .fold(swarm(motion), |take, (key, value)| take.set(&format!("deep_note.{key}"), value));
    // The filter leaves only the fundamental.
    take.set("deep_note.chord", "octaves").set("deep_note.tone", -0.8)
}

/// Returns the last time at which the pitch differs from `hz`.
fn landing_seconds(sound: &Sound, hz: f32) -> f32 {
    sound.pitch_path().into_iter().rfind(|(_, pitch)| (pitch / hz - 1.0).abs() > 0.000_5).unwrap().0
}

/// The share of the power that lies within 2% of a harmonic of one of these notes.
fn on_notes_db(sound: &Sound, notes_hz: &[f32]) -> f32 {
    let spectrum = sound.windowed_spectrum();
    let is_on = |hz: f32| {
        notes_hz
            .iter()
            .any(|note| (1..=4).any(|harmonic| (hz - note * harmonic as f32).abs() < 0.02 * hz + 2.0))
    };
    db(spectrum.bins().filter(|(hz, _)| is_on(*hz)).map(|(_, power)| power).sum::<f32>().sqrt())
        - spectrum.band_db(0.0..20_000.0)
}

#[test]
fn it_starts_inside_its_cluster() {
    for motion in ["glide", "wander"] {
        let take = swarm(motion)
            .set("deep_note.land_time", 120)
            .set("deep_note.swell", 0)
            .set("deep_note.brightness", 0);
        let spectrum = take
            .set("deep_note.cluster_low", 500)
            .set("deep_note.cluster_high", 700)
            .hit("deep_note")
            .render(1.0)
            .windowed_spectrum();
        assert!(spectrum.share_db(0.0..480.0) < -60.0 && spectrum.share_db(730.0..950.0) < -60.0, "{motion}");
        assert!(spectrum.share_db(480.0..730.0) > -3.0, "{motion}");
    }
}

#[test]
fn it_lands_on_the_stack_and_keeps_beating() {
    let stack =
        [0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0].map(|ratio| ratio * key_to_hz(38.0));
    for motion in ["glide", "wander"] {
        let sound = swarm(motion).hit("deep_note").render(7.0);
        assert!(
            on_notes_db(&sound.during(0.5..1.5), &stack) < -2.0
                && on_notes_db(&sound.during(2.0..4.0), &stack) > -0.2,
            "{motion}"
        );
        let levels = (0..15).map(|i| {
            sound.during(4.0 + 0.2 * i as f32..4.2 + 0.2 * i as f32).windowed_spectrum().band_db(560.0..615.0)
        });
        assert!(levels.clone().fold(f32::MIN, f32::max) - levels.fold(f32::MAX, f32::min) > 3.0, "{motion}");
    }
}

#[test]
fn it_lands_at_the_time_asked_for() {
    for motion in ["glide", "wander"] {
        assert_near(landing_seconds(&one_oscillator(motion).hit("deep_note").render(3.0), 880.0), 2.0, 0.01);
    }
}

#[test]
fn in_beats_it_lands_on_the_downbeat_even_if_played_early_or_late() {
    // Tempo, beats a bar, beats to land, the beat it is played on, and the beat it should land on.
    for (tempo, beats_per_bar, beats, played, lands) in [
        (120.0, 4.0, 8, 4.0, 12.0),
        (97.3, 4.0, 4, 4.7, 8.0),
        (150.0, 3.5, 7, 3.3, 10.5),
        (120.0, 4.0, 3, 1.1, 4.0),
    ] {
        let take = Take { tempo, beats_per_bar, ..one_oscillator("glide") }
            .set("deep_note.timing", "beats")
            .set("deep_note.land_beats", beats);
        let sound = take.hit_at(played * 60.0 / tempo, "deep_note", 127).render(7.0);
        assert_near(landing_seconds(&sound, 880.0), (lands * 60.0 / tempo) as f32, 0.01);
    }
}

#[test]
fn the_position_scrubs_from_cluster_to_chord_and_back() {
    let take = one_oscillator("glide")
        .set("deep_note.timing", "manual")
        .set("deep_note.cluster_low", 220)
        .set("deep_note.cluster_high", 220);
    let moves = [(1.0, 1.0), (2.0, 0.5), (3.0, 0.0)];
    let sound = moves
        .into_iter()
        .fold(take, |take, (at, to)| take.automate(at, "deep_note.position", to))
        .hit("deep_note")
        .render(4.0);
    for (at, hz) in [(0.5, 220.0), (1.5, 880.0), (2.5, 440.0), (3.5, 220.0)] {
        assert_near(sound.pitch_at(at), hz, 0.3);
    }
}

#[test]
fn it_lands_on_the_held_keys_and_follows_them() {
    let mut take =
        swarm("wander").set("keys", "deep_note").set("deep_note.chord", "held").set("deep_note.octaves", 1);
    let (first, second) = ([60, 64, 67], [63, 66, 70]);
    for (old, new) in first.into_iter().zip(second) {
        take = take.note(0.0, old).note_off(4.0, old).note(4.01, new);
    }
    let sound = take.render(7.0);
    let [first, second] = [first, second].map(|keys| keys.map(|key| key_to_hz(key.into())));
    assert!(
        on_notes_db(&sound.during(3.0..4.0), &first) > -0.2
            && on_notes_db(&sound.during(5.0..6.0), &second) > -0.2
    );
    assert!(
        second
            .iter()
            .all(|hz| sound.during(5.0..6.0).windowed_spectrum().share_db(0.98 * hz..1.02 * hz) > -15.0)
    );
    assert_near(sound.during(4.0..4.5).rms_db(), sound.during(3.0..4.0).rms_db(), 3.0);
}

#[test]
fn a_change_of_chord_is_a_glide_and_not_a_jump() {
    let take = one_oscillator("glide").set("keys", "deep_note").set("deep_note.chord", "held");
    let sound = take.note(0.0, 69).note_off(3.0, 69).note(3.0, 76).render(4.5).during(2.5..4.5);
    let path = sound.pitch_path();
    assert!(path.windows(2).all(|pair| (pair[1].1 / pair[0].1 - 1.0).abs() < 0.01));
    assert_near(path[0].1, 440.0, 0.1);
    assert_near(path[path.len() - 1].1, 659.26, 0.2);
}

#[test]
fn a_chord_stays_whole_as_fingers_leave_it() {
    let take =
        swarm("glide").set("keys", "deep_note").set("deep_note.chord", "held").set("deep_note.octaves", 1);
    let sound = take.note(0.0, 60).note(0.0, 66).note_off(3.0, 60).note_off(3.04, 66).render(5.0);
    assert!(sound.during(4.0..5.0).windowed_spectrum().share_db(255.0..268.0) > -12.0);
}

#[test]
fn a_named_chord_is_built_on_the_played_key() {
    let take =
        swarm("glide").set("keys", "deep_note").set("deep_note.chord", "minor").set("deep_note.octaves", 1);
    assert!(on_notes_db(&take.note(0.0, 57).render(4.0).during(3.0..4.0), &[220.0, 261.63, 329.63]) > -0.2);
}

#[test]
fn it_fades_after_its_hold_or_when_let_go() {
    assert_near(Take::of("study/deep-note").hit("deep_note").render(17.0).seconds_to_fall(100.0), 16.0, 0.01);
    let let_go = swarm("glide").set("deep_note.fade", 0.5).note(0.0, 94).note_off(1.0, 94);
    assert_near(let_go.render(3.0).seconds_to_fall(100.0), 1.5, 0.01);
}

#[test]
fn one_seed_gives_one_performance() {
    let play = |seed| swarm("wander").set("seed", seed).hit("deep_note").render(2.0);
    assert!(play(5) == play(5));
    assert!(play(5).minus(&play(6)).rms_db() > play(5).rms_db());
}

#[test]
fn high_roots_do_not_alias() {
    for (key, rate) in [(127, 44_100.0), (127, 48_000.0), (115, 44_100.0), (101, 22_050.0), (96, 48_000.0)] {
        for drift in [0.0, 0.01] {
            let take = swarm("wander")
                .set("keys", "deep_note")
                .set("deep_note.detune", 0)
                .set("deep_note.drift", drift);
            let spectrum = take
                .set("deep_note.brightness", 1)
                .set("deep_note.level", -20)
                .rate(rate)
                .note(0.0, key)
                .render(4.0)
                .during(3.0..4.0)
                .windowed_spectrum();
            // Every true partial is a harmonic of the octave below the root.
            let lowest = key_to_hz(key.into()) / 2.0;
            let is_stray = |hz: f32| (hz - lowest * (hz / lowest).round()).abs() > 30.0 + drift * hz;
            let stray: f32 = spectrum.bins().filter(|(hz, _)| is_stray(*hz)).map(|(_, power)| power).sum();
            let stray_db = db(stray.sqrt()) - spectrum.band_db(0.0..20_000.0);
            assert!(stray_db < -70.0, "key {key} at {rate} Hz, drift {drift}: {stray_db} dB");
        }
    }
}

#[test]
fn it_lands_on_typed_pitches_which_the_keys_transpose() {
    let typed = swarm("glide").with_part("deep_note", "custom_chord=on detune=0 drift=0 oscillators=3");
    let typed = typed.drawing("deep_note.pitches", &[76.0, 45.0, 61.5]).drawing("deep_note.partials", &[0.5]);
    let assert_on = |take: Take, keys: [f32; 3]| {
        let spectrum = take.render(4.0).during(3.0..4.0).windowed_spectrum();
        let shares = keys.map(key_to_hz).map(|hz| 10f32.powf(spectrum.share_db(hz - 4.0..hz + 4.0) / 10.0));
        assert!(shares.iter().all(|share| *share > 0.1) && shares.iter().sum::<f32>() > 0.999, "{shares:?}");
    };
    assert_on(typed.clone().hit("deep_note"), [45.0, 61.5, 76.0]);
    assert_on(typed.clone().set("keys", "deep_note").note(0.0, 43), [50.0, 66.5, 81.0]);
    let swap = Some((1.0, typed.clone().drawing("deep_note.pitches", &[50.0, 57.0, 66.0]).assets));
    assert_on(Take { swap, ..typed.hit("deep_note") }, [50.0, 57.0, 66.0]);
}

#[test]
fn drawn_partials_are_its_harmonics_and_can_change_under_a_note() {
    let take = one_oscillator("glide").with_part("deep_note", "brightness=0 tone=0 note=57").hit("deep_note");
    let mut partials = [0.0; 32];
    partials[0] = 0.4;
    partials[2] = 0.2;
    partials[16] = 0.1;
    partials[31] = 0.05;
    let drawn = take.clone().drawing("deep_note.partials", &partials);
    let changed = Take { swap: Some((2.5, drawn.assets.clone())), ..take.clone() }.render(4.0);
    for sound in [&drawn.render(4.0), &changed] {
        let spectrum = sound.during(3.0..4.0).windowed_spectrum();
        let level =
            |index: usize| spectrum.band_db(220.0 * index as f32 + 210.0..220.0 * index as f32 + 230.0);
        for (index, partial) in partials.into_iter().enumerate() {
            assert_near((level(index) - level(0)).max(-70.0), db(partial / 0.4).max(-70.0), 0.1);
        }
    }
    assert!(changed.during(2.4..2.7).sharpest_corner() < 1.2 * changed.during(3.0..4.0).sharpest_corner());
    let level = |take: Take| take.render(3.0).during(2.5..3.0).rms_db();
    assert_near(level(take.clone().drawing("deep_note.partials", &[1.0; 32])), level(take), 0.1);
}
