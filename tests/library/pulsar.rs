use super::measure::{Sound, assert_near, tone};
use super::take::Take;

fn pulsar(settings: &str) -> Take {
    Take::of("study/pulsar").with_part("pulsar", settings).hit("pulsar")
}

fn steady(take: &Take) -> Sound {
    take.render(2.0).during(1.0..2.0)
}

/// Whether each period of 10 ms has a pulse.
fn pulses(sound: &Sound) -> Vec<bool> {
    sound.left.chunks(480).map(|period| period.iter().any(|sample| sample.abs() > 0.1)).collect()
}

#[test]
fn the_formant_stays_put_while_the_fundamental_moves() {
    for (cycles, tolerance_hz) in [(1, 150.0), (6, 30.0)] {
        for fundamental in [31.7, 100.0, 143.0] {
            let spectrum =
                steady(&pulsar(&format!("cycles={cycles} fundamental={fundamental}"))).windowed_spectrum();
            assert_near(spectrum.centre_hz(), 1_000.0, tolerance_hz);
            assert!(spectrum.off_harmonics_db(fundamental, 5.0) < -60.0, "{fundamental} Hz");
        }
    }
}

#[test]
fn a_burst_of_three_and_a_rest_of_two_make_a_subharmonic_at_one_fifth() {
    let (plain, masked) = (steady(&pulsar("")), steady(&pulsar("burst=3 rest=2")));
    assert_eq!(pulses(&masked)[..10], [true, true, true, false, false].repeat(2));
    assert!(masked.windowed_spectrum().off_harmonics_db(20.0, 5.0) < -60.0);
    let at = |sound: &Sound, hz: f32| sound.windowed_spectrum().share_db(hz - 5.0..hz + 5.0);
    assert!(at(&masked, 20.0) > at(&plain, 20.0) + 30.0 && at(&masked, 1_020.0) > -25.0);
}

#[test]
fn chance_drops_pulses_at_random() {
    let played =
        pulses(&pulsar("chance=0.3").render(20.0)).into_iter().filter(|&is_played| is_played).count();
    assert_near(played as f32, 600.0, 60.0);
}

#[test]
fn three_trains_have_their_own_formant_level_and_pan() {
    let sound = steady(&pulsar(
        "fundamental=20 cycles=16 formant_2=3000 train_level_2=0 train_pan_2=-1 formant_3=9000 train_level_3=-6 train_pan_3=1",
    ));
    let [left, right] =
        [&sound.left, &sound.right].map(|side| Sound::mono(side.clone(), sound.rate).windowed_spectrum());
    assert_near(left.band_db(800.0..1_200.0), right.band_db(800.0..1_200.0), 0.01);
    assert!(left.band_db(2_400.0..3_600.0) > right.band_db(2_400.0..3_600.0) + 30.0);
    // The third train's pulse has a third of the length and half the level of the second's.
    assert_near(left.band_db(2_400.0..3_600.0) - right.band_db(7_200.0..10_800.0), 4.77 + 6.0, 0.2);
}

#[test]
fn a_long_pulse_overlaps_the_next_or_is_cut_off() {
    // Only the first pulse is played; it is three periods long.
    let length = |overlap: &str| {
        pulsar(&format!("cycles=30 rest=60 overlap={overlap}")).render(0.3).seconds_to_fall(30.0)
    };
    assert_near(length("on"), 0.03, 0.001);
    assert_near(length("off"), 0.01, 0.001);
}

#[test]
fn the_pulsaret_can_be_a_drawing_or_a_sample() {
    let take = pulsar("fundamental=10 formant=200 cycles=4");
    let drawn = take
        .clone()
        .set("pulsar.pulsaret", "drawn")
        .drawing("pulsar.drawn_pulsaret", &[0.0, 1.0, 0.0, -1.0].repeat(3));
    assert_near(steady(&drawn).windowed_spectrum().strongest_hz(), 600.0, 11.0);
    // The whole sample, 50 cycles, is squeezed into the pulse's 20 ms.
    let sampled = take.set("pulsar.pulsaret", "sample").sample("pulsar.sample", &Sound::of(1.0, tone(50.0)));
    assert_near(steady(&sampled).windowed_spectrum().strongest_hz(), 2_500.0, 11.0);
}

#[test]
fn each_curve_loops_and_moves_what_it_names() {
    let stretch = |key: &str, from: f32| {
        let take = pulsar(&format!("cycles=4 curve_time=1 {key}_depth=1"))
            .drawing(&format!("pulsar.{key}_curve"), &[1.0, 1.0, -1.0, -1.0]);
        take.render(2.0).during(1.0 + from..1.2 + from)
    };
    for (from, factor) in [(0.02, 2.0), (0.52, 0.5)] {
        assert_near(stretch("formant", from).windowed_spectrum().centre_hz(), 1_000.0 * factor, 40.0);
        assert!(
            stretch("fundamental", from).windowed_spectrum().off_harmonics_db(100.0 * factor, 22.0) < -50.0
        );
        assert!(stretch("pan", from).balance_db() * (factor - 1.0).signum() > 40.0);
    }
    assert!(stretch("level", 0.52).rms_db() < stretch("level", 0.02).rms_db() - 40.0);
}
