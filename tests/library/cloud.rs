use std::f32::consts::PI;

use super::measure::{Sound, assert_near, db, tone};
use super::take::Take;

/// Synchronous, centred grains, all at one pitch.
fn stream(settings: &str) -> Take {
    Take::of("study/gabor-cloud")
        .with_part("cloud", "frequency_spread=0 grain_pan_spread=0")
        .with_part("cloud", settings)
        .hit("cloud")
}

fn one_grain(settings: &str) -> Take {
    stream("density=0.5").with_part("cloud", settings)
}

#[test]
fn each_envelope_has_its_shape() {
    let fall = |x: f32, curve: f32| 1.0 - (curve * x).exp_m1() / curve.exp_m1();
    let percussive = |x: f32| if x < 0.1 { 1.0 - fall(x / 0.1, -4.0) } else { fall((x - 0.1) / 0.9, -4.0) };
    let gauss = |from_centre: f32| (-4.5 * from_centre * from_centre).exp();
    type Shape<'a> = &'a dyn Fn(f32) -> f32;
    let shapes: [(&str, Shape, f32); 9] = [
        ("gabor", &|x| gauss(2.0 * x - 1.0), 0.045),
        ("flat", &|x| gauss((2.0 * (2.0 * x - 1.0).abs() - 1.0).max(0.0)), 0.045),
        ("linear", &|x| 1.0 - (2.0 * x - 1.0).abs(), 0.002),
        ("welch", &|x| 1.0 - (2.0 * x - 1.0).powi(2), 0.002),
        ("percussive", &percussive, 0.005),
        ("reversed_percussive", &|x| percussive(1.0 - x), 0.005),
        ("decay", &|x| 0.001f32.powf(x), 0.003),
        ("reversed_decay", &|x| 0.001f32.powf(1.0 - x), 0.003),
        ("sinc", &|x| (8.0 * PI * (x - 0.500_01)).sin() / (8.0 * PI * (x - 0.500_01)), 0.002),
    ];
    for (name, shape, tolerance) in shapes {
        // A grain of a constant is its envelope.
        let take = one_grain(&format!("source=sample frequency=440 length=0.1 envelope={name}"))
            .sample("cloud.sample", &Sound::of(1.0, |_| 0.5));
        let grain = take.render(0.11);
        let peak = grain.peak();
        for (frame, sample) in grain.left.iter().enumerate() {
            let expected = if frame < 4_800 { shape(frame as f32 / 4_800.0) } else { 0.0 };
            assert!((sample / peak - expected).abs() < tolerance, "{name} at frame {frame}");
        }
    }
}

#[test]
fn the_density_holds_in_every_timing_mode() {
    // Scatter, how far the count may stray, and the deviation of the gaps against their mean.
    for (scatter, stray, deviation) in
        [(0.0, 1.0, 0.0), (0.25, 1.0, 0.2), (0.5, 8.0, 0.41), (1.0, 130.0, 1.0)]
    {
        let onsets = stream(&format!("density=50 length=0.0001 frequency=3000 scatter={scatter}"))
            .render(40.0)
            .onsets();
        assert_near(onsets.len() as f32, 2_000.0, stray);
        let variance =
            onsets.windows(2).map(|pair| ((pair[1] - pair[0]) as f32 / 960.0 - 1.0).powi(2)).sum::<f32>()
                / 2_000.0;
        assert_near(variance.sqrt(), deviation, 0.01 + 0.07 * deviation);
    }
    assert_near(
        stream("density=50 length=0.0001 density_spread=2").render(40.0).onsets().len() as f32,
        2_000.0,
        110.0,
    );
}

#[test]
fn grains_can_follow_the_tempo() {
    let onsets = Take { tempo: 150.0, ..stream("sync=1/16 length=0.001") }.render(0.95).onsets();
    assert!(
        onsets.len() == 10
            && onsets.iter().enumerate().all(|(grain, frame)| frame.abs_diff(4_800 * grain) <= 1)
    );
}

#[test]
fn a_stream_whose_period_is_not_whole_samples_stays_harmonic() {
    for (density, settings) in [
        (441.7, "frequency=1500 length=0.002"),
        (2_345.6, "frequency=7000 length=0.001"),
        (317.3, "source=sample position_spread=0 frequency=500 length=0.004"),
    ] {
        let sound = stream(settings).set("cloud.density", density).render(2.0).during(0.5..2.0);
        assert!(sound.windowed_spectrum().off_harmonics_db(density, 5.0) < -60.0, "{density} a second");
    }
}

#[test]
fn a_glisson_slides_between_its_end_pitches() {
    for (direction, end_hz) in [("up", 4_000.0), ("down", 250.0)] {
        let path =
            one_grain(&format!("source=glisson glisson={direction} glisson_range=2 frequency=1000 length=1"))
                .render(0.999)
                .pitch_path();
        assert_near(path[1].1 / 1_000.0, 1.0, 0.01);
        assert_near(path[path.len() - 2].1 / end_hz, 1.0, 0.04);
    }
}

#[test]
fn glissons_converge_on_the_centre_or_diverge_from_it() {
    for seed in 1..5 {
        let ends = |direction: &str| {
            let take = one_grain(&format!(
                "source=glisson glisson={direction} frequency=1000 frequency_spread=1.5 length=1"
            ));
            let path = take.set("seed", seed).render(0.999).pitch_path();
            [path[1].1, path[path.len() - 2].1]
        };
        let (converging, diverging) = (ends("converging"), ends("diverging"));
        assert_near(converging[1], 1_000.0, 10.0);
        assert_near(diverging[0], 1_000.0, 10.0);
        assert_near(converging[0] / diverging[1], 1.0, 0.02);
    }
}

#[test]
fn an_fm_pair_has_sidebands_at_its_ratio() {
    let spectrum =
        one_grain("source=fm frequency=2000 fm_ratio=0.15 fm_index=1 length=1").render(1.0).spectrum();
    // The Bessel functions of 1.
    for (hz, amplitude) in [(2_000.0, 0.765), (1_700.0, 0.440), (2_300.0, 0.440), (2_600.0, 0.115)] {
        assert_near(spectrum.share_db(hz - 50.0..hz + 50.0), db(amplitude), 0.1);
    }
}

#[test]
fn a_constant_q_grain_rings_for_q_cycles() {
    for (hz, q) in [(200.0, 100.0), (800.0, 100.0), (800.0, 400.0)] {
        let take = one_grain(&format!("source=filtered frequency={hz} q={q} length=0.005"))
            .sample("cloud.sample", &Sound::of(1.0, tone(f64::from(hz))));
        let grain = take.render(1.9);
        assert_near(grain.seconds_to_fall(60.0) / (6.908 * q / (PI * hz)), 1.0, 0.03);
        assert_near(grain.pitch_at(0.1), hz, 0.5);
    }
}

#[test]
fn a_sample_grain_has_its_position_rate_direction_and_scan() {
    // The chirp's pitch tells the position: 500 Hz at the start, and 1000 Hz more each second.
    let chirp = Sound::of(2.0, |time| tone(1.0)(500.0 * time + 500.0 * time * time));
    let pitch = |settings: &str, at: f32| {
        let take = one_grain("source=sample frequency=440 position=0.25 position_spread=0 length=0.4")
            .with_part("cloud", settings);
        take.sample("cloud.sample", &chirp).render(2.4).pitch_at(at)
    };
    assert_near(pitch("", 0.1), 1_100.0, 2.0);
    assert_near(pitch("reverse=1", 0.1), 1_300.0, 2.0);
    assert_near(pitch("rate=2", 0.1), 2_400.0, 4.0);
    assert_near(pitch("frequency=220", 0.1), 525.0, 2.0);
    assert_near(pitch("scan=0.25", 2.1), 1_600.0, 2.0);
}

#[test]
fn a_mask_travels_over_its_time_or_by_the_morph() {
    let take = stream(
        "frequency=250 length=0.05 end_frequency=4000 end_frequency_spread=0 end_length=0.05 end_density=20 grain_pan=-1 end_grain_pan=1 end_grain_pan_spread=0",
    );
    let strongest = |sound: &Sound, from: f32| sound.during(from..from + 0.05).spectrum().strongest_hz();
    let travelled = take.clone().with_part("cloud", "travel=once travel_time=2").render(3.0);
    for (from, hz, balance_db) in
        [(0.0, 250.0, -99.0), (0.5, 500.0, -7.7), (1.0, 1_000.0, 0.0), (2.5, 4_000.0, 99.0)]
    {
        assert_near(strongest(&travelled, from) / hz, 1.0, 0.03);
        assert_near(
            travelled.during(from + 0.01..from + 0.04).balance_db().clamp(-99.0, 99.0),
            balance_db,
            0.3,
        );
    }
    let morphed = take.clone().set("cloud.travel", "morph").automate(0.5, "cloud.morph", 0.75).render(1.1);
    assert_near(strongest(&morphed, 1.0), 2_000.0, 20.0);
    assert_near(
        strongest(&take.with_part("cloud", "travel=there_and_back travel_time=1").render(1.6), 1.5),
        1_000.0,
        20.0,
    );
}

#[test]
fn a_spread_fills_its_range_and_no_more() {
    let spectrum = Take::of("study/gabor-cloud")
        .with_part("cloud", "density=2000 length=0.1")
        .hit("cloud")
        .render(2.0)
        .windowed_spectrum();
    assert!(spectrum.share_db(0.0..170.0) < -50.0 && spectrum.share_db(4_050.0..20_000.0) < -50.0);
    assert_near(spectrum.band_db(200.0..400.0), spectrum.band_db(2_000.0..4_000.0), 1.5);
}

#[test]
fn a_stored_mask_takes_the_place_of_the_controls() {
    let mask = [3_000.0, 0.0, 0.01, 0.0, 10.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    assert!(
        stream("start_mask=8").drawing("cloud.mask_8", &mask).render(0.5)
            == stream("frequency=3000 length=0.01 density=10").render(0.5)
    );
}

#[test]
fn couplings_tie_length_density_and_pan_to_frequency() {
    for hz in [200.0, 1_000.0] {
        assert_near(
            one_grain(&format!("cycles=20 frequency={hz} envelope=welch")).render(0.2).seconds_to_fall(100.0),
            20.0 / hz,
            1e-4,
        );
    }
    let count = |hz: u32| {
        stream(&format!("density_follow=1 length=0.001 frequency={hz}")).render(0.99).onsets().len()
    };
    assert_eq!([count(220), count(440), count(880)], [10, 20, 40]);
    let balance = |hz: u32| stream(&format!("pan_follow=1 frequency={hz}")).render(0.1).balance_db();
    assert!(balance(220) < -7.0 && balance(880) > 7.0);
}

#[test]
fn click_and_loudness_shape_a_sine_grain() {
    let first_sample = |click: u8| one_grain(&format!("envelope=decay click={click}")).render(0.01).left[0];
    assert!(first_sample(0) == 0.0 && first_sample(1) > 0.2);
    let level = |hz: u32| one_grain(&format!("loudness=1 length=0.2 frequency={hz}")).render(0.2).rms_db();
    assert_near(level(110) - level(1_760), 7.95, 0.1);
}

#[test]
fn loudness_stays_even_from_sparse_to_far_beyond_the_pool() {
    let level = |settings: &str| {
        Take::of("study/gabor-cloud")
            .set("master.ceiling", "off")
            .with_part("cloud", settings)
            .hit("cloud")
            .render(4.0)
            .during(2.0..4.0)
    };
    let usual = level("density=100 length=0.1").rms_db();
    for settings in [
        "density=20 length=0.02",
        "density=10000 length=0.1",
        "density=20000 length=0.0005",
        "density=20000 length=2",
        "density=20000 length=1 scatter=1",
    ] {
        let sound = level(settings);
        assert_near(sound.rms_db(), usual, 1.5);
        assert_near(sound.during(0.0..0.5).rms_db(), sound.during(0.75..1.25).rms_db(), 1.5);
    }
}

#[test]
fn more_than_2048_grains_sound_at_once_and_the_pool_bounds_the_rest() {
    // Flat grains of a constant add up to their number.
    let take = stream(
        "source=sample frequency=440 position=0.1 position_spread=0 envelope=flat envelope_width=1 level=-40",
    )
    .sample("cloud.sample", &Sound::of(4.0, |_| 0.01));
    let at_once = |settings: &str| {
        let sound = take.clone().with_part("cloud", settings).render(2.5);
        sound.peak() / sound.left[1]
    };
    assert_near(at_once("density=4200 length=0.5"), 2_100.0, 2.0);
    assert!((2_048.0..2_305.0).contains(&at_once("density=20000 length=2 scatter=0")));
}

#[test]
fn a_live_cloud_plays_what_is_sent_and_keeps_it_when_frozen() {
    let take = stream(
        "source=live position=0.02 position_spread=0.02 frequency=880 length=0.1 density=100 output=1",
    );
    let take = take
        .with_part("kick", "frequency=300 drop=0 click=0 skin=0 variation=0 decay=1 curve=4")
        .hit_at(0.5, "kick", 127);
    let heard = |take: &Take| take.render_outputs(14.0).remove(1);
    assert_eq!(heard(&take).peak(), 0.0);

    let sent = take.set("kick.cloud_send", 1);
    let passing = heard(&sent);
    assert_near(passing.during(0.8..1.3).windowed_spectrum().centre_hz(), 600.0, 10.0);
    assert_eq!(passing.during(0.0..0.5).peak() + passing.during(2.5..14.0).peak(), 0.0);

    let frozen = sent.automate(1.2, "cloud.freeze", "on").automate(13.0, "cloud.freeze", "off");
    let held = heard(&frozen);
    assert_near(held.during(10.0..13.0).rms_db(), passing.during(0.9..1.2).rms_db(), 4.0);
    assert!(held.during(1.0..14.0).sharpest_corner() < 0.02 * held.peak());
    assert!(heard(&frozen.blocks(&[17])) == held);
}

#[test]
fn the_sends_play_cleanly_across_the_end_of_the_live_buffer() {
    let take = stream("source=live position=0 position_spread=0 frequency=440 length=0.1 output=1");
    let take = take
        .with_part("kick", "frequency=300 drop=0 click=0 skin=0 decay=20 curve=4 cloud_send=1")
        .hit("kick");
    let sound = take.render_outputs(12.0).remove(1).during(9.0..12.0);
    assert!(sound.peak() > 0.05 && sound.sharpest_corner() < 0.003 * sound.peak());
}

#[test]
fn the_quick_ways_to_mix_a_bell_equal_the_general_one() {
    // A flat envelope with no level stretch is the same bell.
    for settings in [
        "source=sine length=0.003 density=900",
        "source=sine length=2 density=5",
        "source=sample reverse=0.5",
    ] {
        let take = Take::dry()
            .with_part("cloud", settings)
            .with_part("cloud", "frequency_spread=3 position_spread=1")
            .hit("cloud");
        let quick = take.render(3.0);
        let general = take.with_part("cloud", "envelope=flat envelope_width=0").render(3.0);
        assert!(quick.minus(&general).rms_db() < general.rms_db() - 50.0, "{settings}");
    }
}
