use super::measure::assert_near;
use super::take::Take;

fn spring() -> Take {
    Take::of("study/spring-snare").hit("snare")
}

#[test]
fn spring_shell_rings_at_its_frequency_and_bends_there_and_back() {
    let take = spring().set("snare.spring_mix", 0).set("snare.resonance", 1).set("snare.frequency", 200);
    assert_near(take.clone().set("snare.bend", 1).render(0.2).pitch_at(0.08), 200.0, 4.0);
    let bent = take.render(0.3);
    assert_near(bent.pitch_at(0.1), 297.0, 8.0);
    assert_near(bent.pitch_at(0.21), 200.0, 8.0);
}

#[test]
fn spring_snare_is_short_with_bright_wires_in_stereo() {
    let snare = spring().render(0.5);
    let wires = snare.minus(&spring().set("snare.spring_mix", 0).render(0.5));
    assert_near(snare.seconds_to_fall(40.0), 0.085, 0.025);
    assert_near(wires.spectrum().centre_hz(), 5_200.0, 800.0);
    assert_near(wires.side_db(), 3.0, 1.5);
}

#[test]
fn spring_decay_sets_how_long_the_wires_rattle() {
    for seconds in [0.3, 1.2] {
        let snare = spring().set("snare.spring_decay", seconds).render(2.0);
        let level = |from: f32| snare.during(from..from + 0.1).rms_db();
        assert_near(level(0.1) - level(0.1 + seconds / 2.0), 30.0, 2.0);
    }
}

#[test]
fn snap_has_two_tones_and_noise_that_darkens() {
    let tones = Take::dry().set("snare.snap", 0).set("snare.drop", 0).hit("snare").render(0.3).spectrum();
    assert_near(tones.strongest_hz(), 185.0, 3.0);
    assert!(tones.band_db(315.0..345.0) > tones.band_db(400.0..430.0) + 10.0);

    let noise = Take::dry().set("snare.snap", 1).hit("snare").render(0.5);
    let centre = |from: f32| noise.during(from..from + 0.04).windowed_spectrum().centre_hz();
    assert!(centre(0.0) > 2.0 * centre(0.25));
    assert_near(noise.seconds_to_fall(90.0), 0.3, 0.01);
}

#[test]
fn side_stick_is_higher_and_shorter_in_both_models() {
    for model in ["snap", "spring"] {
        let [head, rim] =
            [38, 37].map(|key| Take::dry().set("snare.model", model).note(0.0, key).render(0.5));
        assert!(rim.spectrum().strongest_hz() > 2.0 * head.spectrum().strongest_hz(), "{model}");
        assert!(rim.seconds_to_fall(40.0) < 0.6 * head.seconds_to_fall(40.0), "{model}");
    }
}

#[test]
fn clap_has_as_many_bursts_as_asked_for() {
    for bursts in [1, 3, 6] {
        let take = Take::dry().set("clap.bursts", bursts).set("clap.spacing", 0.04).set("clap.tail", 0);
        let clap = take.hit("clap").render(0.4);
        let levels: Vec<f32> = (0..80)
            .map(|i| clap.during(i as f32 * 0.005..(i + 1) as f32 * 0.005).peak() / clap.peak())
            .collect();
        let mut was_quiet = true;
        let onsets = levels.iter().filter(|&&level| {
            let is_onset = was_quiet && level > 0.2;
            was_quiet = level < 0.02 || (was_quiet && !is_onset);
            is_onset
        });
        assert_eq!(onsets.count(), bursts);
    }
}

#[test]
fn clap_sits_around_its_frequency_and_has_a_tail() {
    let clap = Take::dry().hit("clap").render(1.0);
    assert!(clap.spectrum().share_db(600.0..2_200.0) > -2.5);
    assert_near(clap.seconds_to_fall(90.0), 0.48, 0.02);
}
