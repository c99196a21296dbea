//! The pulsar's drawn envelope, the curves of each train and of the chance, and the two sets.

use super::measure::{Sound, assert_near, db};
use super::take::Take;

fn pulsar(settings: &str) -> Take {
    Take::of("study/pulsar").with_part("pulsar", settings).hit("pulsar")
}

#[test]
fn a_pulse_takes_the_drawn_envelope() {
    let take = pulsar("fundamental=2 cycles=32 custom_envelope=on")
        .drawing("pulsar.drawn_envelope", &[1.0, 1.0, 0.0, 0.5, 0.5]);
    let pulse = take.render(0.05);
    let peak = |seconds: f32| pulse.during(seconds - 0.000_5..seconds + 0.000_5).peak();
    assert_near(db(peak(0.028) / peak(0.004)), -6.0, 0.3);
    assert!(peak(0.016) < 0.08 * peak(0.004) && peak(0.04) < 0.01 * peak(0.004));
}

#[test]
fn each_train_follows_its_own_curves() {
    let only = |train: usize| {
        let levels = ["train_level", "train_level_2", "train_level_3"].into_iter().enumerate();
        let take =
            pulsar("cycles=6 formant_2=1000 formant_3=1000 train_pan_2=0 train_pan_3=0 train_curves=on");
        let take = levels.fold(take, |take, (own, key)| {
            take.set(&format!("pulsar.{key}"), if own == train { 0 } else { -72 })
        });
        let take = take.with_part("pulsar", "formant_depth=1 level_depth=1 pan_depth=1");
        let curves = [("", [0.0, 1.0, 0.0]), ("_2", [1.0, 0.0, -0.5]), ("_3", [0.5, -0.5, 0.5])];
        curves.into_iter().fold(take, |take, (number, values)| {
            let names = ["formant", "level", "pan"].into_iter().zip(values);
            names.fold(take, |take, (name, value)| {
                take.drawing(&format!("pulsar.{name}_curve{number}"), &[value])
            })
        })
    };
    let first = only(0).render(0.5);
    for (train, octaves, gain, balance_db) in [(0, 0.0, 1.0, 0.0), (1, 1.0, 0.5, -7.66), (2, 0.5, 0.25, 7.66)]
    {
        let sound = only(train).render(0.5);
        assert_near(sound.windowed_spectrum().centre_hz(), 1_000.0 * 2f32.powf(octaves), 30.0);
        // A higher formant makes a shorter pulse.
        assert_near(sound.rms_db() - first.rms_db(), db(gain) - 3.01 * octaves, 0.2);
        assert_near(sound.balance_db(), balance_db, 0.1);
    }
    assert!(only(1).set("pulsar.train_curves", "off").render(0.5).minus(&first).peak() < 1e-4);
}

#[test]
fn the_chance_follows_its_curve() {
    let played = |sound: Sound| {
        sound.left.chunks(480).filter(|period| period.iter().any(|x| x.abs() > 0.1)).count() as f32
    };
    let take = pulsar("curve_time=8 chance_depth=1")
        .drawing("pulsar.chance_curve", &[1.0, 1.0, 0.0, 0.0, -1.0, -1.0, 0.0, 0.0]);
    let sound = take.render(5.0);
    assert_eq!([0.0..1.0, 4.01..5.0].map(|time| played(sound.during(time))), [100.0, 0.0]);
    assert_near(played(sound.during(2.0..3.0)), 50.0, 13.0);
    assert_near(played(take.set("pulsar.chance_depth", 0.3).render(5.0).during(4.0..5.0)), 70.0, 13.0);
}

#[test]
fn the_crossfade_goes_from_one_set_of_curves_to_the_other() {
    let curves = [
        ("formant_curve", -1.0),
        ("formant_curve_b", 1.0),
        ("fundamental_curve", 0.0),
        ("fundamental_curve_b", -1.0),
    ];
    for share in [0.0, 0.25, 1.0] {
        let take = pulsar(&format!("cycles=4 formant_depth=1 fundamental_depth=1 crossfade={share}"));
        let take = curves
            .into_iter()
            .fold(take, |take, (key, value)| take.drawing(&format!("pulsar.{key}"), &[value]));
        let spectrum = take.render(2.0).during(1.0..2.0).windowed_spectrum();
        assert_near(spectrum.centre_hz(), 500.0 * 4f32.powf(share), 30.0);
        assert!(spectrum.off_harmonics_db(100.0 / 2f32.powf(share), 5.0) < -60.0);
    }
}
