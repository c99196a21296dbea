//! The crusher, the equaliser and the ducking on a part's bus, and the compressor.

use super::measure::{Sound, assert_near, db, tone};
use super::modulation::{busy_groove, constant};
use super::take::Take;
use crate::kit::{PART_COUNT, RETURNS};

fn sine(rate: f64, hz: f64, gain: f64) -> Take {
    Take::playing(&Sound::at_rate(rate, 1.0, |seconds| gain * (std::f64::consts::TAU * hz * seconds).sin()))
        .hit("sampler_a")
}

fn response_db(settings: &str, hz: f64, rate: f64) -> f32 {
    let take = sine(rate, hz, 0.1);
    let [shaped, flat] =
        [take.clone().with_part("sampler_a", settings), take].map(|take| take.render(0.4).during(0.2..0.4));
    shaped.rms_db() - flat.rms_db()
}

#[test]
fn the_equaliser_has_its_curve_at_any_sample_rate() {
    #[rustfmt::skip]
    let points = [
        ("eq_low=12", 20.0, 12.0), ("eq_low=12", 150.0, 6.0), ("eq_low=12", 2_000.0, 0.0), ("eq_low=-18", 150.0, -9.0),
        ("eq_high=12", 18_000.0, 12.0), ("eq_high=-12", 5_000.0, -6.0), ("eq_high=12", 400.0, 0.0),
        ("eq_mid=9", 1_000.0, 9.0), ("eq_mid=-18 eq_mid_frequency=7000", 7_000.0, -18.0), ("eq_mid=9", 1_700.0, 4.5),
        ("eq_mid=9", 40.0, 0.0), ("eq_mid=9", 16_000.0, 0.0), ("eq_mid_frequency=200", 200.0, 0.0),
    ];
    for rate in [44_100.0, 96_000.0] {
        for (settings, hz, expected) in points {
            let measured = response_db(settings, hz, rate);
            assert!((measured - expected).abs() < 0.2, "{settings} at {hz} Hz: {measured} dB");
        }
    }
}

#[test]
fn the_equaliser_rings_out_after_its_note() {
    let click = Sound::of(0.004, |seconds| (std::f64::consts::PI * seconds / 0.004).sin());
    let take = Take::playing(&click).with_part("sampler_a", "eq_mid=18 eq_mid_frequency=80");
    let sound = take.hit("sampler_a").render(0.5);
    let end = sound.left.iter().rposition(|sample| *sample != 0.0).unwrap();
    assert!((2_000..20_000).contains(&end) && db(sound.left[end].abs() / sound.peak()) < -80.0, "{end}");
}

#[test]
fn the_crusher_takes_away_bits_whatever_the_level() {
    for gain in [0.5, 0.005] {
        let clean = sine(48_000.0, 220.0, gain);
        let noise_db = |amount: f32| {
            let crushed = clean.clone().set("sampler_a.crush_balance", -1).set("sampler_a.crush", amount);
            let [crushed, clean] = [&crushed, &clean].map(|take| take.render(0.5).during(0.1..0.5));
            crushed.minus(&clean).rms_db() - clean.rms_db()
        };
        // A sine of N bits has its noise 6.02 N + 1.76 dB down.
        assert_near(noise_db(0.4), -49.9, 1.0);
        assert_near(noise_db(0.8), -25.8, 1.0);
    }
}

#[test]
fn the_crusher_lowers_the_rate_alike_at_any_sample_rate() {
    for rate in [44_100.0, 96_000.0] {
        let take = sine(rate, 200.0, 0.5).with_part("sampler_a", "crush=1 crush_balance=1");
        let spectrum = take.render(0.6).during(0.1..0.6).windowed_spectrum();
        // At 800 samples a second the tone has an image at 600 Hz, a third as strong, and no harmonic at 400.
        assert_near(spectrum.band_db(590.0..610.0) - spectrum.band_db(190.0..210.0), db(1.0 / 3.0), 0.3);
        assert!(spectrum.share_db(390.0..410.0) < -60.0);
    }
}

#[test]
fn a_muted_parts_hits_duck_another_which_comes_back_in_the_ducks_time() {
    let take = constant().set("sampler_a.duck", 0.75).with_part("master", "duck_source=snare duck_time=0.2");
    let take = take.set("snare.mute", true).set("kick.mute", true).hit("sampler_a").hit_at(0.05, "kick", 127);
    let sound = take.hit_at(0.1, "snare", 60).render(0.5);
    for (seconds, gain) in [(0.099, 1.0), (0.105, 0.25), (0.205, 0.625), (0.305, 1.0)] {
        assert_near(sound.left[(seconds * 48_000.0) as usize] / 0.1, gain, 0.002);
    }
}

/// The gain in decibels over time, for a level that steps from -40 dB to `level_db` at 0.1 s, and back at 1 s.
fn compressed(settings: &str, level_db: f64) -> impl Fn(f32) -> f32 + use<> {
    let steps = Sound::of(3.0, |seconds| {
        10f64.powf(if (0.1..1.0).contains(&seconds) { level_db } else { -40.0 } / 20.0)
    });
    let take = Take::playing(&steps).hit("sampler_a");
    let [wet, dry] = [take.clone().with_part("master", settings), take].map(|take| take.render(2.5));
    move |seconds| db(wet.left[(seconds * 48_000.0) as usize] / dry.left[(seconds * 48_000.0) as usize])
}

#[test]
fn the_compressor_has_its_threshold_ratio_make_up_and_mix() {
    for (settings, level_db, expected) in [
        ("compressor_ratio=4", -6.0, -9.0),
        ("compressor_ratio=2 compressor_threshold=-30", -10.0, -10.0),
        ("compressor_ratio=20", -22.0, 0.0),
        ("compressor_ratio=1 compressor_threshold=-60", -6.0, 0.0),
        ("compressor_ratio=4 compressor_makeup=5", -6.0, -4.0),
        ("compressor_ratio=4 compressor_mix=0", -6.0, 0.0),
        ("compressor_ratio=4 compressor_mix=0.5 level=-20", -6.0, db(0.5 + 0.5 * 0.354_8) - 20.0),
    ] {
        assert_near(compressed(settings, level_db)(0.9), expected, 0.02);
    }
}

#[test]
fn the_compressor_has_its_attack_and_its_release() {
    for (attack, release) in [(0.002, 0.1), (0.03, 1.0)] {
        let gain = compressed(
            &format!("compressor_ratio=4 compressor_attack={attack} compressor_release={release}"),
            -6.0,
        );
        assert_near(gain(0.1 + attack) / -9.0, 0.632, 0.02);
        assert_near(gain(1.0 + release) / -9.0, 0.368, 0.02);
    }
}

#[test]
fn the_compressor_gives_a_part_the_same_sound_on_any_output() {
    let take = Take::dry()
        .with_part("master", "compressor_ratio=8 compressor_threshold=-30")
        .hit("kick")
        .hit("ride");
    let apart = take.clone().set("kick.output", 3).render_outputs(0.5);
    assert!(take.render(0.5).minus(&apart[0]).minus(&apart[3]).peak() < 1e-6);
}

#[test]
fn the_stems_and_the_returns_add_up_to_the_mix_under_the_compressor_and_the_ceiling() {
    let sounds = busy_groove().with_part("master", "level=6 compressor_makeup=12").render_with_returns(2.0);
    assert!(
        sounds[0].peak() > 0.95
            && sounds[1 + PART_COUNT..][..RETURNS.len()].iter().all(|sound| sound.peak() > 0.01)
    );
    assert!(sounds[1..].iter().fold(sounds[0].clone(), |rest, stem| rest.minus(stem)).peak() < 1e-5);
}

#[test]
fn no_effect_clicks_or_zips_under_a_fast_lfo() {
    let bus = [
        "eq_low",
        "eq_mid",
        "eq_mid_frequency",
        "eq_high",
        "duck",
        "delay_send",
        "gated_send",
        "level",
        "pan",
        "tone",
    ];
    let master = crate::kit::catalog()
        .host_params()
        .iter()
        .filter(|param| param.section.id == "master" && !param.control.is_stepped());
    // A sudden start would leave treble of its own in the reverbs.
    let swell =
        |seconds: f64| f64::from(crate::dsp::smoothstep(seconds as f32 / 0.05)) * tone(200.0)(seconds);
    let take = Take::playing(&Sound::of(1.0, swell))
        .set("kick.mute", true)
        .hit("sampler_a")
        .hit_at(0.3, "kick", 127);
    let take = take
        .with_part("sampler_a", "level=-20 eq_mid=6 duck=0.5 delay_send=0.5 gated_send=0.5 reverb_send=0.5")
        .with_part("master", "delay_sync=off delay_time=0.05 delay_depth=0.001 compressor_ratio=3 compressor_threshold=-35 gated_time=1");
    let mut faults = Vec::new();
    for target in
        bus.map(|key| format!("sampler_a.{key}")).into_iter().chain(master.map(|param| param.id.clone()))
    {
        for settings in ["rate=20", "rate=9 shape=square"] {
            let sound = take
                .clone()
                .with_part("lfo_1", settings)
                .route("lfo_1", &target, 0.25)
                .render(0.7)
                .during(0.2..0.7);
            let treble_db = sound.windowed_spectrum().share_db(1_200.0..24_000.0);
            if treble_db > -60.0 || sound.peak() > 3.0 {
                faults.push(format!("{target} at {settings}: {treble_db} dB, peak {}", sound.peak()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
