//! Hats, percussion and the `wash` cymbal.

use super::measure::assert_near;
use super::take::Take;
use crate::engine::{Action, Notes};

/// The level of a percussive envelope, in dB, a share `x` of the way through its fall.
fn fall_db(curve: f32, x: f32) -> f32 {
    super::measure::db(1.0 - (curve * x).exp_m1() / curve.exp_m1())
}

#[test]
fn noise_hat_is_an_octave_of_noise_under_a_steep_curve() {
    let hat = Take::of("study/noise-hat").set("closed_hat.decay", 3).hit("closed_hat").render(3.5);
    let spectrum = hat.spectrum();
    let density = |hz: f32| spectrum.band_db(hz - 150.0..hz + 150.0);
    assert_near(density(3_520.0) - density(2_489.0), 3.0, 1.5);
    assert_near(density(3_520.0) - density(4_978.0), 3.0, 1.5);
    let level = |at: f32| hat.during(at - 0.05..at + 0.05).rms_db();
    assert_near(level(1.51) - level(0.31), fall_db(-7.0, 0.5) - fall_db(-7.0, 0.1), 1.0);
    assert_near(hat.seconds_to_fall(120.0), 3.01, 0.01);
}

#[test]
fn noise_hat_travels_from_start_to_end() {
    let take = Take::of("study/noise-hat").set("closed_hat.pan_start", -1).set("closed_hat.pan_end", 1);
    let hat = take.set("closed_hat.pan_time", 0.2).hit("closed_hat").render(0.3);
    assert!(hat.during(0.0..0.02).balance_db() < -15.0);
    assert_near(hat.during(0.095..0.105).balance_db(), 0.0, 0.6);
    assert!(hat.during(0.21..0.25).balance_db() > 60.0);
}

#[test]
fn ring_cymbal_rings_at_its_filter_on_harmonics_of_half_its_pitch() {
    let cymbal = Take::of("study/ring-cymbal").hit("perc").render(0.5);
    let strongest = cymbal.spectrum().strongest_hz();
    assert_near(strongest, 5_760.0, 200.0);
    let harmonic = strongest / (261.63 / 2.0);
    assert_near(harmonic, harmonic.round(), 0.05);
    assert_near(cymbal.seconds_to_fall(100.0), 0.25, 0.002);
    let dry = Take::of("study/ring-cymbal").set("perc.swell", 0).hit("perc").render(0.5);
    assert_near(dry.during(0.02..0.06).rms_db() - dry.during(0.145..0.185).rms_db(), 20.0, 2.5);
}

#[test]
fn zap_ride_is_bright_wide_and_short() {
    let ride = Take::of("study/zap-ride").hit("perc").render(0.5);
    assert_near(ride.spectrum().centre_hz(), 9_800.0, 800.0);
    assert!(ride.spectrum().share_db(0.0..2_000.0) < -25.0);
    assert_near(ride.side_db(), -6.5, 2.0);
    assert_near(ride.seconds_to_fall(90.0), 0.31, 0.003);
}

#[test]
fn zap_without_depth_is_a_steady_chord() {
    let take = Take::of("study/zap-ride").set("perc.frequency", 100).set("perc.decay", 2).hit("perc");
    let near_pitch =
        |take: Take| take.render(0.6).during(0.1..0.6).windowed_spectrum().share_db(860.0..890.0);
    assert!(near_pitch(take.clone().set("perc.zap_depth", 0)) > near_pitch(take) + 10.0);
}

#[test]
fn wash_crash_is_pink_noise_above_its_frequency_for_four_seconds() {
    let crash = Take::of("study/wash-crash").hit("crash").render(4.5);
    assert_near(crash.spectrum().centre_hz(), 11_700.0, 500.0);
    assert!(crash.spectrum().share_db(0.0..3_520.0) < -16.0);
    let level = |at: f32| crash.during(at - 0.05..at + 0.05).rms_db();
    assert_near(level(2.01) - level(0.41), fall_db(-7.0, 0.5) - fall_db(-7.0, 0.1), 0.7);
    assert_near(crash.seconds_to_fall(130.0), 4.01, 0.01);
}

#[test]
fn pressure_or_a_choke_grabs_only_that_cymbal() {
    for grab in [Action::Pressure(Notes::on(0, 49), 1.0), Action::Choke(Notes::on(0, 49))] {
        let take = Take::dry().note(0.0, 49).note(0.0, 51);
        let (free, grabbed) = (take.render_stems(0.6), take.at(0.3, grab).render_stems(0.6));
        let [crash, ride] = ["crash", "ride"].map(super::take::part_index);
        assert!(grabbed[crash].during(0.45..0.6).peak() < 0.01 * free[crash].during(0.25..0.3).peak());
        assert!(grabbed[ride] == free[ride]);
    }
}

#[test]
fn the_pedal_closes_both_hats_by_degrees() {
    for key in [46, 42] {
        let lengths = [0, 45, 90, 127].map(|pedal| {
            Take::dry().controller(0.0, 4, pedal).note(0.0, key).render(1.0).seconds_to_fall(100.0)
        });
        assert!(lengths.windows(2).all(|pair| pair[1] < 0.95 * pair[0]), "{lengths:?}");
    }
}

#[test]
fn pressing_the_pedal_shortens_a_ringing_hat() {
    let open = Take::dry().note(0.0, 46);
    assert!(open.render(1.0).seconds_to_fall(100.0) > 0.65);
    assert!(open.controller(0.1, 4, 127).render(1.0).seconds_to_fall(100.0) < 0.22);
}
