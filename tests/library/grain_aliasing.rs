//! Grains of a recording keep its treble and its stereo, and add nothing to it.

use super::measure::{Sound, assert_near, tone};
use super::take::Take;

/// Returns the middle of one long, level grain. A live grain starts once the input has filled the buffer.
fn grain_of(source: &str, sound: &Sound, rate: f32, settings: &str) -> Sound {
    let take = Take::dry().rate(rate).with_part(
        "cloud",
        &format!("source={source} envelope=flat envelope_width=0.9 length=0.1 density=0.5 scatter=0 frequency_spread=0"),
    );
    let take = take
        .with_part("cloud", "grain_pan_spread=0 position=0 position_spread=0")
        .with_part("cloud", settings);
    let (take, start) = match source {
        "live" => (take.input(sound).set("input.level", -72), sound.left.len() as f32 / sound.rate - 0.05),
        _ => (take.sample("cloud.sample", sound), 0.0),
    };
    take.hit_at(start.into(), "cloud", 127).render(f64::from(start) + 0.1).during(start + 0.02..start + 0.08)
}

/// The level of what is left of the left channel after the best sine at `hz` is taken out, up to half the rate.
fn residue_db(sound: &Sound, hz: f64) -> f32 {
    let angle = |frame: usize| std::f64::consts::TAU * hz * frame as f64 / f64::from(sound.rate);
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        sound.left.iter().enumerate().map(|(frame, &sample)| term(angle(frame), sample.into())).sum::<f64>()
    };
    let ss = sum(&|x, _| x.sin().powi(2));
    let cc = sum(&|x, _| x.cos().powi(2));
    let sc = sum(&|x, _| x.sin() * x.cos());
    let (ys, yc) = (sum(&|x, y| y * x.sin()), sum(&|x, y| y * x.cos()));
    let [a, b] = [ys * cc - yc * sc, yc * ss - ys * sc].map(|weight| weight / (ss * cc - sc * sc));
    let rest = sum(&|x, y| (y - a * x.sin() - b * x.cos()).powi(2));
    10.0 * (rest / sound.left.len() as f64).max(1e-20).log10() as f32
}

#[test]
fn aliases_are_60_db_down_at_any_speed_and_what_fits_keeps_its_level() {
    let mut faults = Vec::new();
    for (source, own_rate, rate) in
        [("sample", 48e3, 48e3), ("sample", 44.1e3, 48e3), ("sample", 96e3, 44.1e3), ("live", 44.1e3, 44.1e3)]
    {
        let sine = |hz: f64| Sound::at_rate(own_rate, 1.5, |seconds| 0.5 * tone(hz)(seconds));
        let full_db = grain_of(source, &sine(500.0), rate as f32, "").rms_db();
        for hz in [300.0, 2_900.0, 7_300.0, 11_800.0, 13_000.0, 18_000.0, 21_500.0] {
            let sine = sine(hz);
            for speed in [0.13, 0.5, 0.93, 1.0, 1.04, 1.37, 1.89, 2.0, 2.05, 3.3, 7.9, 12.0] {
                let reverse = u8::from(speed == 1.37);
                let grain = grain_of(source, &sine, rate as f32, &format!("rate={speed} reverse={reverse}"));
                let heard_hz = hz * f64::from(speed as f32);
                let alias_db =
                    if heard_hz < 0.5 * rate { residue_db(&grain, heard_hz) } else { grain.rms_db() };
                let is_in_band = (200.0..0.42 * rate).contains(&heard_hz) && hz < 0.42 * own_rate;
                if alias_db > full_db - 60.0 || (is_in_band && (grain.rms_db() - full_db).abs() > 0.3) {
                    let [alias_db, level_db] = [alias_db, grain.rms_db()].map(|level| level - full_db);
                    faults.push(format!(
                        "{source} at {own_rate}, {hz} Hz by {speed}: {alias_db} and {level_db} dB"
                    ));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_filtered_grain_does_not_ring_with_an_alias() {
    let at = |hz: f64, rate: f32| {
        grain_of("filtered", &Sound::of(1.0, tone(hz)), 48e3, &format!("frequency=13980 q=5 rate={rate}"))
            .rms_db()
    };
    assert!(at(18_000.0, 1.89) < at(13_980.0, 1.0) - 60.0);
    assert_near(at(13_980.0 / 1.89, 1.89), at(13_980.0, 1.0), 0.5);
}

#[test]
fn pulsarets_do_not_alias() {
    let pulsar = |settings: &str| {
        Take::of("study/pulsar")
            .with_part("pulsar", "fundamental=313 envelope=gabor")
            .with_part("pulsar", settings)
    };
    let steady = |take: Take| take.hit("pulsar").render(1.0).during(0.5..1.0);
    let drawn = pulsar("pulsaret=drawn formant=5100 cycles=16")
        .drawing("pulsar.drawn_pulsaret", &[1.0, 1.0, -1.0, 0.0, -1.0]);
    assert!(steady(drawn).windowed_spectrum().off_harmonics_db(313.0, 10.0) < -60.0);
    // The sample is played 1.89 times as fast.
    let of_tone = |hz: f64| {
        steady(pulsar("pulsaret=sample formant=189").sample("pulsar.sample", &Sound::of(0.01, tone(hz))))
    };
    assert!(of_tone(18_000.0).rms_db() < of_tone(3_000.0).rms_db() - 60.0);
}

#[test]
fn grains_keep_the_stereo_of_what_they_read() {
    let sine = |hz: f64, gain: f64| Sound::of(1.0, |seconds| gain * tone(hz)(seconds));
    for source in ["sample", "filtered", "live"] {
        for settings in ["q=1", "q=1 rate=1.5"] {
            let of =
                |left: Sound, right: Sound| grain_of(source, &Sound::stereo(left, right), 48e3, settings);
            let together = of(sine(500.0, 0.5), sine(500.0, 0.5));
            let opposed = of(sine(500.0, 0.5), sine(500.0, -0.5));
            assert_near(opposed.rms_db(), together.rms_db(), 0.01);
            assert_near(opposed.side_db(), 6.02, 0.01);
            assert!(of(sine(500.0, 0.5), sine(500.0, 0.0)).balance_db() < -100.0, "{source}");
        }
    }
}

#[test]
fn a_sample_in_opposite_phase_is_heard_in_every_slot() {
    let sine = |gain: f64| Sound::of(0.5, |seconds| gain * (tone(3_000.0)(seconds) + tone(400.0)(seconds)));
    for (part, settings) in [
        ("pulsar", "pulsaret=sample formant=4 cycles=1 fundamental=4"),
        ("waveset", "transform=substitution"),
        ("snare", "model=spring noise_source=running"),
        ("open_hat", "width=1 noise_source=running"),
    ] {
        let [together, opposed] = [0.4, -0.4].map(|gain| {
            let take = Take::dry().sample(&format!("{part}.sample"), &Sound::stereo(sine(0.4), sine(gain)));
            take.with_part(part, settings).hit(part).render(0.4).rms_db()
        });
        assert_near(opposed, together, 1.0);
    }
}

#[test]
fn a_grain_that_is_sped_up_keeps_its_time() {
    let constant = Sound::of(1.0, |_| 0.5);
    let [plain, fast] = [1.0, 3.0].map(|rate| {
        let settings =
            format!("source=sample scatter=0 density=77 length=0.004 frequency_spread=0 rate={rate}");
        Take::dry().sample("cloud.sample", &constant).with_part("cloud", &settings).hit("cloud").render(0.2)
    });
    assert!(plain.peak() > 0.1 && fast.minus(&plain).peak() < 1e-3 * plain.peak());
}
