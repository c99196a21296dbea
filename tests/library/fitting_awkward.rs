//! Fitting sounds that are more than one plain hit: several strokes, swells, warbles and beeps.

use std::f64::consts::{PI, TAU};

use super::fitted::modes;
use super::fitting::{falling, fit, noise, played, plus, ringing};
use super::measure::{Sound, assert_near, db};
use super::take::Take;
use crate::fit::Fit;
use crate::preset::Preset;
use crate::voices::fitted::{NoisePoint, Table};

/// Returns a snare that is struck at some times with some gains.
fn struck(seconds: f64, strokes: &[(f64, f64)]) -> Sound {
    let sum = |each: &dyn Fn(f64) -> f64, time: f64| {
        strokes.iter().map(|(start, gain)| gain * each(time - start)).sum()
    };
    plus(
        &Sound::of(seconds, |time| sum(&ringing(190.0, 0.2), time)),
        &noise(seconds, 2_500.0, 1, |time| sum(&|age| 0.3 * falling(age, 0.12), time)),
    )
}

fn assert_same_levels(result: &Sound, sound: &Sound, starts: impl IntoIterator<Item = f32>, seconds: f32) {
    for start in starts {
        let [reached, wanted] = [result, sound].map(|each| each.during(start..start + seconds).rms_db());
        assert!((reached - wanted).abs() < 2.0, "{reached} and {wanted} dB at {start} s");
    }
}

#[test]
fn a_flam_a_drag_and_an_echo_keep_every_stroke() {
    for strokes in [
        &[(0.0, 0.4), (0.03, 1.0)][..],
        &[(0.0, 0.25), (0.08, 0.3), (0.19, 1.0)],
        &[(0.0, 1.0), (0.2, 0.5), (0.4, 0.25), (0.6, 0.12)],
    ] {
        let sound = struck(0.9, strokes);
        let Fit { table, remarks, warning, .. } = fit(&sound);
        assert!(remarks.is_empty() && warning.is_none());
        assert_eq!(table.strikes().len(), strokes.len());
        let starts = strokes.iter().flat_map(|&(start, _)| [start as f32, start as f32 + 0.014]);
        assert_same_levels(&played(&table, &sound, 0.9), &sound, starts, 0.014);
    }
}

#[test]
fn the_strokes_keep_their_times_at_any_rate_pitch_and_variation_and_in_the_text() {
    let table = fit(&struck(0.9, &[(0.0, 1.0), (0.25, 0.5), (0.5, 0.2)])).table;
    let mut preset = Preset::default();
    preset.set_table(1, crate::kit::Stroke::PLAIN, table, 0.0).unwrap();
    assert_eq!(Preset::from_toml(preset.to_toml().as_bytes()).unwrap(), preset);
    for (rate, settings) in [(44_100.0, "variation=1"), (96_000.0, "tune=7")] {
        let sound = Take::with(&preset)
            .rate(rate)
            .with_part("tom", "reverb_send=0")
            .with_part("tom", settings)
            .hit("tom")
            .render(0.8);
        assert!(sound.during(0.501..0.507).rms_db() > sound.during(0.492..0.498).rms_db() + 20.0);
    }
}

#[test]
fn a_train_of_clicks_keeps_its_gaps() {
    let sound =
        Sound::of(0.5, |time| 0.85_f64.powi((time / 0.035) as i32) * ringing(2_500.0, 0.008)(time % 0.035));
    let result = played(&fit(&sound).table, &sound, 0.5);
    assert_same_levels(&result, &sound, (0..12).map(|click| click as f32 * 0.035), 0.005);
    assert!(result.during(0.158..0.172).rms_db() < result.during(0.14..0.145).rms_db() - 30.0);
}

#[test]
fn a_swell_keeps_its_climax_and_ends_with_its_recording() {
    let level = |time: f64| falling(2.0 - time, 3.0);
    let partials =
        |time: f64| [410.0, 1_333.0, 3_170.0].iter().map(|hz| 0.1 * (TAU * hz * time).sin()).sum::<f64>();
    let sound = plus(
        &Sound::of(2.0, |time| level(time) * partials(time)),
        &noise(2.0, 4_000.0, 1, |time| 0.3 * level(time).powi(2)),
    );
    let Fit { table, remarks, recording, .. } = fit(&sound);
    let seconds = recording.seconds() as f32;
    let result = played(&table, &sound, 3.0);
    assert!(remarks.is_empty() && seconds > 1.6);
    assert_same_levels(
        &result,
        &sound.during(2.0 - seconds..2.0),
        [1.2, 0.6, 0.2, 0.03].map(|left| seconds - left),
        0.025,
    );
    assert!(db(result.during(seconds + 0.01..3.0).peak()) < -80.0);
}

#[test]
fn a_long_tone_ends_with_its_recording() {
    let sound = Sound::of(2.0, |time| 0.5 * (TAU * 220.0 * time).sin());
    let result = played(&fit(&sound).table, &sound, 3.0);
    assert_same_levels(&result, &sound, [0.1, 1.0, 1.9], 0.05);
    assert!(db(result.during(2.01..3.0).peak()) < -80.0);
}

#[test]
fn a_pitch_that_wavers_or_sweeps_is_followed_with_its_harmonics() {
    let warble = |time: f64| 900.0 * time + 4.0 * (TAU * 9.0 * time).sin();
    let sweep = |time: f64| 4_000.0 * (1.0 - (-8.0 * time).exp()) / 8.0;
    for cycles in [&warble as &dyn Fn(f64) -> f64, &sweep] {
        let sound = Sound::of(0.5, |time| {
            0.5 * falling(time, 0.9) * ((TAU * cycles(time)).sin() + 0.3 * (2.0 * TAU * cycles(time)).sin())
        });
        let result = played(&fit(&sound).table, &sound, 0.5);
        assert!(result.minus(&sound).rms_db() < sound.rms_db() - 15.0);
    }
}

#[test]
fn a_pulse_wave_keeps_its_harmonics_and_gains_no_hiss() {
    let pulse = |time: f64| {
        (1..40)
            .map(f64::from)
            .map(|n| (0.15 * PI * n).sin() / n * (TAU * 110.0 * n * time).cos())
            .sum::<f64>()
    };
    let sound = Sound::of(0.4, |time| 0.3 * (1.0 - time / 0.4) * pulse(time));
    let spectrum = played(&fit(&sound).table, &sound, 0.4).during(0.02..0.35).windowed_spectrum();
    assert!(spectrum.off_harmonics_db(110.0, 20.0) < -25.0, "{}", spectrum.off_harmonics_db(110.0, 20.0));
}

#[test]
fn a_pure_tone_gains_no_click() {
    for (hz, attack, max_db) in [(440.0, 0.005, -68.0), (110.0, 0.02, -77.0), (55.0, 0.01, -76.0)] {
        let rise = |time: f64| (0.5 * PI * (time / attack).min(1.0)).sin().powi(2);
        let sound = Sound::of(0.9, |time| rise(time) * falling(time, 0.6) * (TAU * hz * time + 1.0).sin());
        let result = played(&fit(&sound).table, &sound, 0.9);
        let highs_db = result.spectrum().share_db(2_500.0..20_000.0);
        assert!(highs_db < max_db, "{highs_db} dB at {hz} Hz");
    }
}

#[test]
fn noise_ends_where_the_recordings_spectrum_does() {
    let mut random = crate::dsp::Random::new(3);
    let samples =
        (0..5_000).map(|frame| 0.5 * random.bipolar() * falling(f64::from(frame) / 16_000.0, 0.3) as f32);
    let sound = Sound::mono(samples.collect(), 16_000.0);
    let spectrum = played(&fit(&sound).table, &sound, 0.4).during(0.02..0.2).windowed_spectrum();
    let fall_db = spectrum.band_db(5_000.0..7_000.0) - spectrum.band_db(9_500.0..20_000.0);
    assert!(fall_db > 35.0, "{fall_db} dB");
}

/// Returns a sound that no table comes near: two tones that leap about, each by itself.
pub fn unfittable() -> Sound {
    let leaping = |time: f64, seconds: f64, salt: f64| {
        let note = (time / seconds).floor();
        let hz = 100.0 * (7.0 * (note * salt).fract()).exp2();
        (PI * time / seconds).sin().powi(2) * (TAU * hz * time).sin()
    };
    Sound::of(0.25, |time| 0.3 * (leaping(time, 0.005, 0.618) + leaping(time, 0.007, 0.414)))
}

#[test]
fn a_fit_that_is_far_from_its_recording_says_so() {
    let warning = fit(&unfittable()).warning.unwrap().to_string();
    assert!(warning.ends_with("dB from it, so it may sound different"), "{warning}");
}

/// Returns the level of the loudest tenth of a second.
pub fn loudness_db(sound: &Sound) -> f32 {
    let starts = (0..(100 * sound.left.len() / sound.rate as usize) - 10).map(|step| step as f32 / 100.0);
    starts.map(|start| sound.during(start..start + 0.1).rms_db()).fold(f32::MIN, f32::max)
}

#[test]
fn every_knob_but_the_decay_keeps_the_loudness_of_a_new_fit() {
    for (kit, part) in [
        ("init", "kick"),
        ("init", "snare"),
        ("kit/acoustic", "tom"),
        ("kit/acoustic", "closed_hat"),
        ("init", "crash"),
    ] {
        let table = fit(&Take::of(kit).with_part(part, "reverb_send=0").hit(part).render(1.0)).table;
        let loudness = |table: &Table, setting: &str| {
            let take = Take::dry().table("tom", table.clone()).set("master.ceiling", "off");
            loudness_db(&take.with_part("tom", setting).hit("tom").render(1.3))
        };
        let usual = loudness(&table, "tune=0");
        let settings = "tune=-24 tune=-9 tune=15 fit_hardness=-1 fit_hardness=0.7 fit_hardness=1 fit_noise=-1 fit_noise=0.5 \
            fit_noise=1 fit_damping=1 fit_attack=0.03 fit_attack=1 fit_stretch=-1 fit_stretch=1 fit_drop=-24 fit_drop=36 fit_width=1";
        for setting in settings.split_whitespace() {
            let change = loudness(&table, setting) - usual;
            assert!(change.abs() < 3.0, "{part}, {setting}: {change} dB");
        }
    }
}

#[test]
fn an_edit_of_the_noise_keeps_the_noise_knob_even() {
    let mut preset = Preset::default();
    let mut table = fit(&struck(0.5, &[(0.0, 1.0)])).table;
    preset.set_table(1, crate::kit::Stroke::PLAIN, table.clone(), 0.0).unwrap();
    table
        .noise
        .iter_mut()
        .for_each(|point| point.levels_db = point.levels_db.map(|level_db| level_db + 12.0));
    preset.replace_table(1, table);
    let loudness = |amount: f32| {
        loudness_db(
            &Take::with(&preset)
                .set("master.ceiling", "off")
                .set("tom.fit_noise", amount)
                .hit("tom")
                .render(0.4),
        )
    };
    assert_near(loudness(1.0), loudness(0.0), 3.0);
}

#[test]
fn variation_never_makes_a_long_tail_or_a_slow_attack_grow() {
    let table = fit(&noise(1.0, 500.0, 1, |time| falling(time, 0.01) + 0.002 * falling(time, 3.0))).table;
    for settings in ["fit_attack=0", "fit_attack=1", "fit_decay=0.05"] {
        let peak = |variation: f32, seed: usize| {
            let take = Take::dry().table("tom", table.clone()).set("master.ceiling", "off").set("seed", seed);
            take.with_part("tom", settings).set("tom.variation", variation).hit("tom").render(1.5).peak()
        };
        assert!((1..8).all(|seed| peak(1.0, seed) < 2.0 * peak(0.0, seed)), "{settings}");
    }
}

#[test]
fn the_knobs_keep_the_level_of_a_click_a_brief_burst_and_a_kick_with_a_beater() {
    let mut burst = modes(&[(80.0, 0.2, -6.0)]);
    burst.noise = [0.0, 0.1].map(|seconds| NoisePoint { seconds, levels_db: [-70.0; 32] }).into();
    burst.bursts = [(0.026, 0.0), (0.0265, 36.0), (0.028, 36.0), (0.0285, 0.0)].into_iter().collect();
    for (mut table, setting) in [
        (modes(&[(4_000.0, 0.002, -6.0)]), "fit_attack=1"),
        (burst, "fit_noise=1"),
        (modes(&[(60.0, 0.4, -6.0), (4_000.0, 0.001, -3.0)]), "fit_hardness=1"),
    ] {
        table.measure_loudness();
        let take = Take::dry().table("tom", table).set("master.ceiling", "off");
        let [usual, turned] =
            ["tune=0", setting].map(|setting| take.clone().with_part("tom", setting).hit("tom").render(1.3));
        let changes = [loudness_db(&turned) - loudness_db(&usual), db(turned.peak() / usual.peak())];
        assert!(changes[0].abs() < 3.0 && changes[1] < 7.0, "{setting}: {changes:?} dB");
    }
}
