use super::measure::assert_near;
use super::take::Take;

#[test]
fn sweep_kick_follows_its_four_ramps() {
    let ramp = |from: f32, to: f32, length: f32, time: f32| from + (to - from) * (time / length).min(1.0);
    let kick = Take::of("study/sweep-kick").hit("kick").render(0.2);
    let path = kick.pitch_path();
    assert!(path[0].1 > 600.0, "the first cycle is a tick, not {} Hz", path[0].1);
    for &(time, hz) in path.iter().filter(|(time, _)| *time > 0.013) {
        let expected = 44.0 * ramp(1.5, 0.5, 0.2, time) * ramp(2.0, 1.0, 0.06, time);
        assert_near(hz / expected, 1.0, 0.03);
    }
}

#[test]
fn sweep_kick_holds_its_level_then_ends_on_time() {
    let kick = Take::of("study/sweep-kick").hit("kick").render(0.4);
    assert_near(kick.during(0.1..0.12).peak() / kick.peak(), 0.7, 0.03);
    assert_near(kick.seconds_to_fall(60.0), 0.2, 0.002);
    let long = Take::of("study/sweep-kick").set("kick.decay", 1).hit("kick").render(1.2);
    assert_near(long.seconds_to_fall(60.0), 1.0, 0.015);
}

#[test]
fn overtone_kick_falls_in_a_line_to_its_frequency() {
    let kick = Take::of("study/overtone-kick")
        .set("kick.tension", 0)
        .set("kick.overtones", 0)
        .hit("kick")
        .render(0.25);
    for (time, hz) in kick.pitch_path() {
        assert_near(hz / (200.0 - 120.0 * (time / 0.05).min(1.0)), 1.0, 0.04);
    }
}

#[test]
fn overtone_kick_swells_without_punch_and_decays_to_its_sustain() {
    let kick = |punch: f32| {
        Take::of("study/overtone-kick")
            .set("kick.punch", punch)
            .set("kick.sustain", 0.1)
            .hit("kick")
            .render(0.3)
    };
    assert!(kick(0.0).during(0.0..0.01).peak() < 0.2 * kick(0.0).peak());
    let sharp = kick(1.0);
    assert_eq!(sharp.during(0.0..0.01).peak(), sharp.peak());
    assert_near(sharp.during(0.235..0.248).peak() / sharp.peak(), 0.11, 0.015);
    assert_near(sharp.seconds_to_fall(80.0), 0.25, 0.001);
}

#[test]
fn laser_kick_ripples_at_its_ripple_rate() {
    let kick =
        Take::of("study/laser-kick").set("kick.overtones", 0).set("kick.decay", 0.7).hit("kick").render(0.6);
    let path: Vec<_> = kick.pitch_path().into_iter().filter(|(time, _)| *time > 0.1).collect();
    let crests = path.windows(3).filter(|w| w[1].1 > w[0].1 && w[1].1 >= w[2].1).count();
    assert_near(crests as f32 / 0.5, 20.0, 2.1);
}

#[test]
fn overtone_spread_places_the_upper_overtones() {
    let take = Take::of("study/laser-kick").set("kick.tension", 0).set("kick.decay", 2).hit("kick");
    let near = |spread: f32, hz: f32| {
        take.clone()
            .set("kick.overtone_spread", spread)
            .render(0.5)
            .during(0.15..0.5)
            .windowed_spectrum()
            .share_db(hz - 15.0..hz + 15.0)
    };
    assert!(near(1.0, 1_500.0) > near(1.1, 1_500.0) + 30.0);
    assert!(near(1.1, 1_620.0) > near(1.0, 1_620.0) + 30.0);
}

#[test]
fn sub_drops_onto_its_frequency_and_ends_on_time() {
    let take =
        Take::dry().set("kick.click", 0).set("kick.skin", 0).set("kick.frequency", 55).set("kick.decay", 0.6);
    let kick = take.set("kick.drop", 24).hit("kick").render(1.0);
    assert_near(kick.pitch_at(0.0), 200.0, 20.0);
    assert_near(kick.pitch_at(0.3), 55.0, 0.1);
    assert_near(kick.seconds_to_fall(100.0), 0.6, 0.01);
}

#[test]
fn sub_clicks_only_at_the_start() {
    let take = Take::dry().set("kick.skin", 0).hit("kick");
    let click = take.render(0.2).minus(&take.clone().set("kick.click", 0).render(0.2));
    assert!(click.peak() > 0.03);
    assert!(click.seconds_to_fall(60.0) < 0.021);
    assert_near(click.spectrum().centre_hz(), 2_000.0, 900.0);
}

#[test]
fn each_tom_key_has_its_own_pitch() {
    let pitches = [41, 43, 58, 45, 47, 48, 50]
        .map(|key| Take::dry().set("tom.skin", 0).note(0.0, key).render(0.5).pitch_at(0.4));
    assert!(pitches.windows(2).all(|pair| pair[1] > 1.1 * pair[0]), "{pitches:?}");
    assert_near(pitches[3], 105.0, 0.5);
}

#[test]
fn a_quieter_retrigger_does_not_click_at_any_phase() {
    for polyphony in [1, 8] {
        let take = Take::dry().set("kick.click", 0).set("kick.skin", 0).set("kick.polyphony", polyphony);
        let onset = take.clone().hit_at(0.0, "kick", 20).render(0.1).sharpest_corner();
        for step in 0..20 {
            let both =
                take.clone().hit("kick").hit_at(0.06 + 0.001 * f64::from(step), "kick", 20).render(0.2);
            assert!(both.during(0.05..0.2).sharpest_corner() < 1.5 * onset);
        }
    }
}
