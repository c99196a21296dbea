//! No feedback path builds up an offset or a rumble.

use super::dice::{Dice, for_each_case};
use super::measure::{Sound, db, tone};
use super::take::Take;
use crate::dsp::Random;
use crate::kit::catalog;
use crate::params::Group;

/// The lowest usual rate keeps a minute quick to render.
const RATE: f64 = 22_050.0;

/// The mean of the louder side, under a Hann window, so that a low note does not count.
fn offset_db(sound: &Sound) -> f32 {
    let mean = |side: &[f32]| {
        let weight = |frame: usize| 1.0 - (std::f64::consts::TAU * frame as f64 / side.len() as f64).cos();
        let sum: f64 =
            side.iter().enumerate().map(|(frame, &sample)| weight(frame) * f64::from(sample)).sum();
        (sum / side.len() as f64).abs() as f32
    };
    db(mean(&sound.left).max(mean(&sound.right)))
}

fn steady(hz: f64, seconds: f64) -> Sound {
    Sound::at_rate(RATE, seconds, |time| 0.25 * tone(hz)(time))
}

fn dense(settings: &str) -> Take {
    let take = Take::of("effect/cloud").set("input.level", -72).set("macro_3", 1);
    take.with_part("cloud", "density=150 reverb_send=0").with_part("cloud", settings)
}

#[test]
fn dense_feedback_on_a_steady_tone_gains_no_offset_and_no_rumble() {
    for settings in [
        "",
        "density=3000",
        "density=1000 position_spread=0.002 length_spread=0 reverse=0",
        "density=1000 length=0.02 position=0 position_spread=0 eq_low=18 level=6",
        "density=400 frequency=220 drive=0.8",
    ] {
        let end = dense(settings).input(&steady(880.0, 20.0)).render(20.0).during(16.0..20.0);
        let rumble = end.windowed_spectrum().share_db(0.0..40.0);
        assert!(offset_db(&end) < -60.0 && rumble < -20.0, "{settings}: {} {rumble}", offset_db(&end));
    }
}

#[test]
fn a_low_tone_dies_away_in_feedback_that_adds_it_in_full() {
    for hz in [8.0, 30.0, 70.0] {
        let take =
            dense("density=2000 position=0.02 position_spread=0 length_spread=0 reverse=0 cloud_send=1");
        let sound = take.input(&steady(hz, 1.0)).render(12.0);
        assert!(sound.during(0.5..1.0).rms_db() > -20.0);
        let left = sound.during(10.0..12.0).windowed_spectrum().band_db(0.0..100.0)
            - sound.during(0.0..2.0).windowed_spectrum().band_db(0.0..100.0);
        assert!(left < -40.0, "{hz} Hz: {left}");
    }
}

#[test]
fn dense_grains_do_not_multiply_an_offset_in_the_input() {
    let input = Sound::at_rate(RATE, 4.0, |time| 0.01 + 0.1 * tone(880.0)(time));
    assert!(
        offset_db(
            &dense("density=3000 cloud_send=0").set("macro_3", 0).input(&input).render(4.0).during(2.0..4.0)
        ) < -70.0
    );
}

#[test]
fn limited_feedback_is_the_same_at_any_block_size() {
    let take = dense("density=600 position=0.01 position_spread=0 level=9 drone=off").set("keys", "cloud");
    let take =
        take.input(&steady(110.0, 1.0)).note(0.103, 60).note(0.7, 55).note_off(1.3, 60).note_off(1.4, 55);
    let take = take.note(2.6, 62).automate(2.9, "cloud.source", "sine").automate(3.1, "cloud.source", "live");
    assert!(take.clone().blocks(&[3, 17, 700]).render(4.0) == take.render(4.0));
}

/// A live cloud that feeds itself, into a delay and two reverbs. Any of their controls may be anywhere.
fn feedback_patch(dice: &mut Dice) -> Take {
    let is_of_send = |param: &usize| {
        matches!(catalog().control(*param).group, Group::Delay | Group::Reverb | Group::Gated)
    };
    let is_of_host = |param: &usize| catalog().is_host_param(*param);
    let mut take = Take::of("effect/cloud");
    let sends = (0..catalog().host_params().len()).filter(is_of_send);
    for param in catalog().effect_part().sound(&take.patch).filter(is_of_host).chain(sends) {
        if dice.one_in(3) {
            take.patch.set(param, catalog().control(param).value_at(dice.position()));
        }
    }
    let take = take.with_part("cloud", "source=live drone=on freeze=off");
    take.set("cloud.cloud_send", 0.5 + 0.5 * dice.position())
        .set("cloud.level", -6.0 + 18.0 * dice.position())
        .set("master.delay_feedback", 0.95 * dice.position())
}

#[test]
fn a_minute_of_any_feedback_on_tones_noise_or_drums_ends_without_an_offset() {
    let drums = Take::of("groove/house").rate(RATE as f32).set("sequencer.on", true).render(60.0);
    let mut random = Random::new(1);
    let noise = Sound::mono((0..drums.left.len()).map(|_| 0.3 * random.bipolar()).collect(), RATE as f32);
    for_each_case(8, |dice| {
        let input = match dice.below(3) {
            0 => steady(dice.pick(&[31.0, 55.0, 110.0, 440.0, 3_000.0]), 60.0),
            1 => noise.clone(),
            _ => drums.clone(),
        };
        let end = feedback_patch(dice).input(&input).render(60.0).during(50.0..60.0);
        assert!(offset_db(&end) < -50.0, "an offset of {} dBFS", offset_db(&end));
    });
}
