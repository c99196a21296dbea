//! Morphing one fitted drum into another.

use std::path::Path;

use super::fitted::modes;
use super::fitting::{falling, fit, noise, ringing};
use super::fitting_awkward::loudness_db;
use super::measure::{Sound, assert_near};
use super::take::{Take, preset_of};
use crate::kit::{ModelChoice, Stroke};
use crate::kit_import::MorphEnds;
use crate::library;
use crate::preset::{Preset, SampleFile};
use crate::voices::fitted::{Table, TableMode};

const TOM: usize = 1;

fn tom(table: Table) -> Preset {
    let mut preset = preset_of("master.ceiling = false\ntom.reverb_send = 0\ntom.variation = 0");
    preset.set_table(TOM, Stroke::PLAIN, table, 0.0).unwrap();
    preset
}

fn sampled_tom(mut preset: Preset, sound: Sound) -> Preset {
    let frames = Vec::from_iter(sound.left.into_iter().map(|sample| [sample; 2]));
    preset.set_model_keeping_strip(TOM, ModelChoice::SAMPLE);
    preset.samples.insert(Preset::layer_slot(TOM, 0), SampleFile::recorded("a.wav", &frames, 48_000.0));
    preset
}

fn morphed(from: &Preset, to: &Preset, fits_all: bool) -> (Preset, String) {
    let mut sound = from.clone();
    let report =
        MorphEnds::of(from, to.clone(), fits_all, &|_| true).unwrap().apply(&mut sound, 7, "").unwrap();
    assert_eq!(Preset::from_toml(sound.to_toml().as_bytes()).unwrap().morph_tables, sound.morph_tables);
    (sound, report)
}

fn at(preset: &Preset, share: f32) -> Take {
    Take::with(preset).set("macro_8", share)
}

fn load(name: &str) -> Preset {
    library::load(Path::new(name)).unwrap()
}

#[test]
fn a_drum_of_100_hz_becomes_one_of_200_hz_as_one_partial_at_one_level() {
    let written = |hz: f32, phase_degrees: f32| Table {
        modes: vec![TableMode { phase_degrees, ..modes(&[(hz, 0.6, -6.0)]).modes[0] }],
        ..Table::default()
    };
    let fitted = |hz: f64| fit(&Sound::of(0.8, ringing(hz, 0.6))).table;
    for [from, to] in [[written(100.0, -90.0), written(200.0, 90.0)], [fitted(100.0), fitted(200.0)]] {
        let (preset, _) = morphed(&tom(from), &tom(to), false);
        let usual_db = loudness_db(&at(&preset, 0.0).hit("tom").render(0.5));
        for share in (0..=10).map(|step| step as f32 / 10.0) {
            let sound = at(&preset, share).hit("tom").render(0.5);
            let hz = 100.0 * share.exp2();
            assert_near(sound.pitch_at(0.2), hz, 0.5);
            assert!(sound.during(0.02..0.5).windowed_spectrum().share_db(hz - 10.0..hz + 10.0) > -0.05);
            assert_near(loudness_db(&sound), usual_db, 1.0);
        }
    }
}

#[test]
fn halfway_the_decay_the_pitch_curve_and_the_noise_lie_between_the_two() {
    let falling_pitch =
        Table { pitch: [(0.0, 12.0), (0.4, 0.0)].into_iter().collect(), ..modes(&[(400.0, 1.6, -6.0)]) };
    let (preset, _) = morphed(&tom(modes(&[(400.0, 0.4, -6.0)])), &tom(falling_pitch), false);
    let sound = at(&preset, 0.5).hit("tom").render(1.0);
    assert_near(sound.seconds_to_fall(30.0), 0.4, 0.03);
    assert_near(sound.pitch_at(0.2), 400.0 * 0.25_f32.exp2(), 3.0);

    let band = |band: usize| {
        let mut table = fit(&noise(0.5, 100.0, 1, |seconds| falling(seconds, 0.5))).table;
        table.modes.clear();
        let only =
            |levels_db: [f32; 32]| std::array::from_fn(|own| if own == band { levels_db[20] } else { -99.0 });
        table.noise.iter_mut().for_each(|point| point.levels_db = only(point.levels_db));
        tom(table)
    };
    let (preset, _) = morphed(&band(12), &band(26), false);
    let spectrum = at(&preset, 0.5).hit("tom").render(0.4).spectrum();
    let hz = crate::voices::fitted::bands::hz_at(19.0);
    assert!(spectrum.share_db(0.8 * hz..1.25 * hz) > -0.5);
}

#[test]
fn a_loud_short_mode_or_a_held_one_neither_bursts_nor_rings_on_in_a_morph() {
    let click = modes(&[(500.0, 0.3, -12.0), (3_000.0, 0.002, 12.0)]);
    let envelope = [(0.0, 1.0), (0.29, 1.0), (0.3, 0.0)].into_iter().collect();
    let held = Table { envelope, ..modes(&[(500.0, 59.0, -12.0), (3_000.0, 59.0, -40.0)]) };
    let (preset, _) = morphed(&tom(click), &tom(held), false);
    let loudest_db = loudness_db(&at(&preset, 1.0).hit("tom").render(0.5));
    for share in [0.02, 0.2, 0.5, 0.8, 0.98] {
        let sound = at(&preset, share).hit("tom").render(3.0);
        assert!(
            loudness_db(&sound) < loudest_db + 1.0 && sound.during(2.5..3.0).rms_db() < loudest_db - 60.0,
            "{share}"
        );
    }
}

#[test]
fn a_single_stroke_meets_the_main_stroke_of_a_drag() {
    let mut drag = modes(&[(300.0, 0.1, -30.0), (300.0, 0.1, -6.0)]);
    drag.modes[1].delay_seconds = 0.2;
    let (preset, _) = morphed(&tom(drag), &tom(modes(&[(300.0, 0.1, -6.0)])), false);
    let sound = at(&preset, 0.5).hit("tom").render(0.3);
    assert!(sound.during(0.0..0.098).peak() < 0.1 * sound.during(0.1..0.11).peak());
}

#[test]
fn a_loud_mode_that_a_slow_rise_hides_stays_hidden_in_a_morph() {
    let envelope = [(0.0, 0.0), (0.004, 0.01), (0.02, 1.0)].into_iter().collect();
    let hiding = Table { envelope, ..modes(&[(300.0, 0.3, -6.0), (3_000.0, 0.002, 36.0)]) };
    let (preset, _) = morphed(&tom(modes(&[(300.0, 0.3, -6.0)])), &tom(hiding), false);
    let peak = |share: f32| at(&preset, share).hit("tom").render(0.2).peak();
    assert!([0.1, 0.3, 0.6].into_iter().all(|share| peak(share) < 2.0 * peak(0.0)));
}

#[test]
fn a_morph_of_two_kits_is_each_kit_at_its_ends_on_every_key() {
    let (from, to) = (load("kit/acoustic"), load("kit/drum-machine"));
    let (preset, report) = morphed(&from, &to, false);
    assert!(
        report.contains("9 fitted drums morph") && report.ends_with("a fit of their sound: Perc."),
        "{report}"
    );
    let take = Take::with(&preset);
    let at = |share: f32| take.clone().set("macro_8", share);
    let perc_key = crate::kit::catalog().default_key(6);
    for (share, kit) in [(0.0, &from), (1.0, &to)] {
        let takes = [at(share), Take::with(kit)];
        for key in (35..=81).filter(|&key| key != perc_key || share == 1.0) {
            let [reached, wanted] =
                takes.clone().map(|take| take.note(0.0, key).note(0.05, key).render(0.12));
            let difference = reached.minus(&wanted).rms_db() - wanted.rms_db();
            assert!(wanted.peak() == 0.0 || difference < -50.0, "key {key} at {share}: {difference} dB");
        }
    }
    for part in ["kick", "tom", "snare", "clap", "closed_hat", "open_hat", "perc", "crash", "ride"] {
        let loudness = |share: f32| loudness_db(&at(share).hit(part).render(0.3));
        let ends = [loudness(0.0), loudness(1.0)];
        for share in [0.05, 0.3, 0.5, 0.8] {
            assert_near(loudness(share), crate::dsp::lerp(ends[0], ends[1], share), 3.0);
        }
    }
}

#[test]
fn a_sweep_or_a_jump_under_a_ringing_drum_does_not_click() {
    let (from, to) = (
        modes(&[(300.0, 4.0, -6.0), (710.0, 4.0, -6.0)]),
        modes(&[(350.0, 3.0, -12.0), (2_000.0, 3.0, -12.0)]),
    );
    let (preset, _) = morphed(&tom(from), &tom(to), false);
    let sound =
        at(&preset, 0.0).hit("tom").automate(0.2, "macro_8", 1).automate(0.5, "macro_8", 0).render(0.8);
    assert!(sound.during(0.1..0.8).windowed_spectrum().share_db(6_000.0..20_000.0) < -60.0);
    assert!(sound.during(0.35..0.5).windowed_spectrum().share_db(280.0..320.0) < -30.0);

    let crash = |kit: &str| tom(load(kit).tables[&super::take::part_index("crash")][0].table.clone());
    let (preset, _) = morphed(&crash("kit/acoustic"), &crash("kit/drum-machine"), false);
    let corner = |take: Take| take.hit("tom").render(1.2).during(0.3..1.2).sharpest_corner();
    let still = [0.0, 0.5, 1.0].map(|share| corner(at(&preset, share))).into_iter().fold(0.0, f32::max);
    let swept = (0..9).fold(at(&preset, 0.0), |take, step| {
        take.automate(0.3 + 0.1 * f64::from(step), "macro_8", (step + 1) % 2)
    });
    assert!(corner(swept) < 1.5 * still);
}

#[test]
fn a_synthesized_drum_or_a_sample_is_fitted_to_be_either_end() {
    let fitted = tom(modes(&[(400.0, 0.5, -6.0)]));
    let synth = preset_of("master.ceiling = false\ntom.reverb_send = 0\ntom.variation = 0\ntom.tune = 3");
    let sampled = sampled_tom(synth.clone(), Sound::of(0.5, ringing(150.0, 0.4)));
    for (from, to, fits_all) in [
        (&fitted, &synth, false),
        (&synth, &fitted, false),
        (&fitted, &sampled, false),
        (&sampled, &synth, true),
    ] {
        let (preset, report) = morphed(from, to, fits_all);
        for (share, end) in [(0.0, from), (1.0, to)] {
            let [reached, wanted] =
                [at(&preset, share), Take::with(end)].map(|take| take.hit("tom").render(0.4));
            assert_near(reached.pitch_at(0.15) / wanted.pitch_at(0.15), 1.0, 0.02);
            assert!((loudness_db(&reached) - loudness_db(&wanted)).abs() < 1.0, "{share}: {report}");
        }
    }
}

#[test]
fn two_presets_of_one_drum_each_morph_whichever_parts_have_them() {
    let mut to = Preset::default();
    to.set_table(0, Stroke::PLAIN, modes(&[(200.0, 0.6, -6.0)]), 0.0).unwrap();
    let (preset, _) = morphed(&tom(modes(&[(100.0, 0.6, -6.0)])), &to, false);
    assert_near(
        at(&preset, 0.5).with_part("tom", "reverb_send=0").hit("tom").render(0.3).pitch_at(0.1),
        141.4,
        1.0,
    );
    assert!(!preset.changes(0));
}

#[test]
fn a_second_macro_leaves_a_morph_alone_and_the_same_macro_replaces_it() {
    let drum = |hz: f32| tom(modes(&[(hz, 0.6, -6.0)]));
    let (mut preset, _) = morphed(&drum(100.0), &drum(200.0), false);
    let error = preset.morph_to(0, &drum(400.0), "").err().unwrap().to_string();
    assert!(error.ends_with("These parts have another morph, and stay as they are: Tom."), "{error}");
    preset.morph_to(7, &drum(400.0), "").unwrap();
    assert_near(at(&preset, 1.0).hit("tom").render(0.3).pitch_at(0.1), 400.0, 1.0);
    preset.morph_to_variation(7, &mut crate::dsp::Random::new(1)).unwrap();
    assert!(preset.morph_tables.is_empty());
}

#[test]
fn any_two_tables_morph_with_a_finite_sound_that_is_the_same_at_any_block_size() {
    super::dice::for_each_case(12, |dice| {
        let mut preset = tom(super::arbitrary::table(dice));
        preset.set_morph_table(TOM, Stroke::PLAIN, super::arbitrary::table(dice)).unwrap();
        let take = |blocks: &[usize]| {
            let take = Take::with(&preset)
                .blocks(blocks)
                .set("tom.fit_attack", 0.01)
                .hit("tom")
                .hit_at(0.05, "tom", 40);
            take.automate(0.02, "tom.fit_morph", 1).automate(0.2, "tom.fit_morph", 0).render(0.5)
        };
        let sound = take(&[512]);
        assert!(sound.samples().all(f32::is_finite) && sound == take(&[1, 37, 100]));
    });
}

#[test]
fn a_new_morph_of_the_plain_stroke_keeps_those_of_the_percussion() {
    let mut preset = preset_of(
        "perc.model = 'fitted'\nperc.morph_table = [{ instrument = 'cowbell' }, { semitones = 3 }]",
    );
    let perc = super::take::part_index("perc");
    preset.set_morph_table(perc, Stroke::PLAIN, modes(&[(300.0, 0.3, -6.0)])).unwrap();
    let kept = Vec::from_iter(preset.morph_tables[&perc].iter().map(|drum| drum.table.instrument.is_some()));
    assert_eq!(kept, [false, true]);
}

#[test]
fn a_morph_says_so_if_a_fit_that_it_needs_is_far_from_its_sample() {
    let sampled = sampled_tom(Preset::default(), super::fitting_awkward::unfittable());
    let (_, report) = morphed(&tom(modes(&[(400.0, 0.5, -6.0)])), &sampled, false);
    assert!(report.contains("a.wav: the fit is still"), "{report}");
}

#[test]
fn a_stroke_that_waits_for_another_drums_main_one_starts_without_a_click() {
    let envelope = [(0.0, 0.0), (0.004, 0.01), (0.02, 1.0)].into_iter().collect();
    let hiding = Table { envelope, ..modes(&[(300.0, 0.3, -6.0), (3_000.0, 0.002, 24.0)]) };
    let mut drag = modes(&[(300.0, 0.3, -30.0), (300.0, 0.3, -6.0)]);
    drag.modes[1].delay_seconds = 0.2;
    let (preset, _) = morphed(&tom(hiding), &tom(drag), false);
    let peak = |share: f32| at(&preset, share).hit("tom").render(0.2).peak();
    assert!([0.0123, 0.0311, 0.0777, 0.1234].into_iter().all(|share| peak(share) < 2.0 * peak(0.0)));
}
