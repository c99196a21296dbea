//! The `modal` cymbal and its bank.

use super::measure::{Sound, assert_near, db};
use super::take::Take;
use crate::dsp::{MAX_MODES, Mode, Random, Resonators, Stereo};
use crate::engine::{Action, Notes};
use crate::kit::{BusSettings, catalog};
use crate::params::{Control, Controls, Unit};

/// Renders a bank of modes as direct forms, one mode and one sample at a time, in double precision.
fn scalar_bank(modes: &[Mode], strikes: &[f32], input: &[f32]) -> Sound {
    let mut samples = vec![0.0; input.len()];
    for (mode, &strike) in modes.iter().zip(strikes) {
        let angle = std::f64::consts::TAU * f64::from(mode.cycles);
        let radius = f64::from(-mode.loss).exp();
        let (mut last, mut before) = (0.0, 0.0);
        for (frame, sample) in samples.iter_mut().enumerate() {
            let force =
                0.5 * f64::from(input[frame] - frame.checked_sub(2).map_or(0.0, |frame| input[frame]));
            let next = force + 2.0 * radius * angle.cos() * last - radius * radius * before;
            before = last;
            last = next;
            let struck =
                -f64::from(strike) * radius.powi(frame as i32 + 1) * (angle * (frame + 1) as f64).sin();
            *sample += (last + struck) as f32 * mode.gain;
        }
    }
    Sound::mono(samples, 48_000.0)
}

#[test]
fn the_simd_bank_matches_a_scalar_one_on_every_instruction_set_here() {
    let levels = super::dsp::instruction_sets();
    let mut random = Random::new(1);
    for count in [1, 37, 100, MAX_MODES] {
        let mode = |_| Mode {
            cycles: 0.49 * random.unit(),
            loss: 0.002 * random.unit() + 1e-4,
            gain: random.bipolar(),
        };
        let modes: Vec<_> = (0..count).map(mode).collect();
        let [strikes, input] =
            [count, 1_000].map(|length| (0..length).map(|_| random.bipolar()).collect::<Vec<_>>());
        let expected = scalar_bank(&modes, &strikes, &input);
        for &level in &levels {
            let mut bank = Resonators::new(count);
            let mut sound = Sound::mono(vec![0.0; 1_000], 48_000.0);
            bank.tune(|index| modes[index]);
            bank.strike(|index| strikes[index]);
            for ((input, left), right) in
                input.chunks(27).zip(sound.left.chunks_mut(27)).zip(sound.right.chunks_mut(27))
            {
                bank.process_on(level, input, &mut Stereo::new(left, right));
            }
            assert!(sound.minus(&expected).rms_db() < expected.rms_db() - 60.0, "{count} modes on {level:?}");
        }
    }
}

#[test]
fn no_retuning_adds_energy_to_the_bank() {
    let mut bank = Resonators::new(MAX_MODES);
    let mut random = Random::new(2);
    bank.strike(|_| 1.0);
    for step in 0..20_000 {
        let spread = random.unit();
        // The bank is retuned every sample at first, and then left alone, with no loss asked for.
        if step < 10_000 {
            bank.tune(|index| Mode {
                cycles: 0.5 * (spread * index as f32).fract(),
                loss: 0.0,
                gain: f32::from(index == step % MAX_MODES),
            });
        }
        let [mut left, mut right] = [[0.0; 32]; 2];
        let frames = if step < 10_000 { 1 } else { 32 };
        bank.process(&[0.0; 32][..frames], &mut Stereo::new(&mut left[..frames], &mut right));
        assert!(left.iter().all(|sample| sample.abs() <= 1.000_1));
    }
}

/// Strikes the crash 20 times in a second, while its controls jump between their `ends` at random.
fn crash_under_automation(rate: f32, seed: u64, ends: impl Fn(&Control) -> [f32; 2]) -> Sound {
    let is_swept = |id: &str| {
        id.strip_prefix("crash.").is_some_and(|key| !["model", "mute", "level", "output"].contains(&key))
    };
    let is_mix_effect = |control: &Control| {
        BusSettings::LIST.contains(control) || ["delay_send", "gated_send"].contains(&control.key)
    };
    let params: Vec<_> = catalog()
        .host_params()
        .iter()
        .enumerate()
        .filter(|(_, param)| is_swept(&param.id) && !is_mix_effect(&param.control))
        .collect();
    let mut random = Random::new(seed);
    let mut take = Take::dry().set("master.ceiling", "off").rate(rate);
    for step in 0..4_000 {
        let (param, declared) = params[(random.unit() * params.len() as f32) as usize];
        let value = ends(&declared.control)[random.unit().round() as usize];
        take = take.at(f64::from(step) * 0.000_25, Action::Set { param, value });
        take = if step % 200 == 0 { take.hit_at(f64::from(step) * 0.000_25, "crash", 127) } else { take };
    }
    take.automate(1.0, "crash.decay", 0.5)
        .automate(1.0, "crash.ring", 1)
        .automate(1.0, "crash.build", 0.1)
        .render(4.0)
}

#[test]
fn no_setting_or_fast_automation_makes_a_cymbal_run_away() {
    let gains = "hum=24 body=24 clang=24 bite=24 sheen=24 air=24 strike=24 bloom=24 wash=24";
    let loudest = Take::dry().set("master.ceiling", "off").with_part("crash", gains).hit("crash").render(1.0);
    for (seed, rate) in (0..).zip([22_050.0, 44_100.0, 96_000.0, 192_000.0]) {
        // With no gain above its default, any great rise would be the resonators' own.
        let unraised = crash_under_automation(rate, seed, |control| {
            [control.min, if control.unit == Unit::Decibels { control.default } else { control.max }]
        });
        let raised = crash_under_automation(rate, seed, |control| [control.min, control.max]);
        let [unraised_db, raised_db] = [&unraised, &raised].map(|sound| db(sound.peak()));
        assert!((-20.0..6.0).contains(&unraised_db), "{unraised_db} dB at {rate} Hz");
        assert!((-10.0..db(loudest.peak())).contains(&raised_db), "{raised_db} dB at {rate} Hz");
        assert!([unraised, raised].iter().all(|sound| sound.during(3.5..4.0).peak() == 0.0), "{rate} Hz");
    }
}

/// How far the spectrum is from smooth, in dB. Noise measures about 2.5.
fn lines_db(sound: &Sound, band_hz: std::ops::Range<f32>) -> f32 {
    let spectrum = Sound::mono(sound.left.clone(), sound.rate).windowed_spectrum();
    let powers: Vec<f32> =
        spectrum.bins().filter(|(hz, _)| band_hz.contains(hz)).map(|(_, power)| power).collect();
    let mean = |values: &mut dyn Iterator<Item = f32>| values.sum::<f32>() / powers.len() as f32;
    db(mean(&mut powers.iter().copied()).sqrt()) - mean(&mut powers.iter().map(|power| db(power.sqrt())))
}

/// How alike the fine structure of two sounds is, from -1 to 1.
fn likeness(a: &Sound, b: &Sound) -> f32 {
    let [a, b] = [a, b].map(|sound| {
        let spectrum = sound.windowed_spectrum();
        let levels: Vec<f32> = spectrum
            .bins()
            .filter(|(hz, _)| (800.0..4_000.0).contains(hz))
            .map(|(_, power)| db(power.sqrt()))
            .collect();
        levels.windows(61).map(|near| near[30] - near.iter().sum::<f32>() / 61.0).collect::<Vec<_>>()
    });
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()
}

#[test]
fn the_study_opens_holds_its_level_and_closes() {
    let crash = Take::of("study/modal-crash").hit("crash").render(7.5);
    let centre = |from: f32| crash.during(from..from + 0.3).windowed_spectrum().centre_hz();
    assert!(centre(0.4) > 1.5 * centre(0.0) && centre(0.4) > 2.0 * centre(3.0));
    assert_near(crash.during(0.5..1.0).rms_db() - crash.during(2.5..3.0).rms_db(), 2.5, 2.0);
    assert_near(crash.seconds_to_fall(60.0), 5.8, 0.3);
}

#[test]
fn the_acoustic_presets_ring_in_lines_and_darken_as_they_die() {
    for (preset, part, seconds_to_fall_40_db) in
        [("crash", "crash", 1.5..3.5), ("china", "crash", 0.9..2.2), ("ride", "ride", 3.5..9.0)]
    {
        let sound = Take::of(&format!("cymbal/acoustic-{preset}")).hit(part).render(10.0);
        assert!(lines_db(&sound.during(0.9..1.2), 1_500.0..4_000.0) > 6.0, "{preset}");
        assert!(
            sound.during(1.2..1.7).windowed_spectrum().centre_hz()
                < 0.8 * sound.during(0.0..0.3).spectrum().centre_hz(),
            "{preset}"
        );
        assert!(
            seconds_to_fall_40_db.contains(&sound.seconds_to_fall(40.0)),
            "{preset}: {}",
            sound.seconds_to_fall(40.0)
        );
    }
}

#[test]
fn a_softer_crash_is_darker_and_more_ring_than_splash() {
    let [soft, hard] = [55, 127]
        .map(|velocity| Take::of("cymbal/acoustic-crash").hit_at(0.0, "crash", velocity).render(2.0));
    assert_near(soft.spectrum().centre_hz() / hard.spectrum().centre_hz(), 0.65, 0.15);
    let tail_share = |sound: &Sound| sound.during(1.0..2.0).rms_db() - sound.rms_db();
    assert!(tail_share(&soft) > tail_share(&hard) + 2.0);
}

#[test]
fn a_cymbal_keeps_its_modes_whatever_the_seed_and_another_has_others() {
    let tail = |take: Take| {
        take.set("ride.variation", 1)
            .set("ride.wash", -72)
            .hit_at(0.0, "ride", 100)
            .render(2.0)
            .during(1.0..2.0)
    };
    let usual = tail(Take::dry());
    assert!(likeness(&usual, &tail(Take::dry().set("seed", 99))) > 0.85);
    assert!(likeness(&usual, &tail(Take::dry().set("ride.cymbal", 7))) < 0.3);
}

#[test]
fn a_second_strike_leaves_the_first_ringing() {
    let first = Take::dry().set("ride.polyphony", 1).hit("ride");
    let (alone, tapped) = (first.render(1.0), first.hit_at(0.5, "ride", 1).render(1.0));
    assert!(tapped.minus(&alone).during(0.5..1.0).rms_db() < alone.during(0.5..1.0).rms_db() - 10.0);
}

#[test]
fn a_ride_pattern_builds_a_wash_and_levels_off() {
    let pattern = |take: Take| {
        (0..120)
            .fold(take, |take, hit| take.hit_at(0.2 * f64::from(hit), "ride", [110, 70][hit as usize % 2]))
    };
    let ride = pattern(Take::dry().set("master.ceiling", "off")).render(24.0);
    let between_hits = |at: f32| ride.during(at + 0.1..at + 0.2).windowed_spectrum().band_db(200.0..3_000.0);
    assert!(between_hits(4.0) > between_hits(0.0) + 2.0);
    assert_near(ride.during(20.0..24.0).rms_db(), ride.during(8.0..12.0).rms_db(), 1.5);
    assert!(ride.peak() < 0.5);

    // With only a few low modes and no noise, any click at a new strike would stand out.
    let quiet =
        ["wash", "bloom"].into_iter().fold(Take::dry(), |take, key| take.set(&format!("ride.{key}"), -72));
    let smooth =
        pattern(quiet.set("ride.thwack", 0).set("ride.modes", 6).set("ride.low", 100).set("ride.high", 200))
            .render(24.0);
    assert!(smooth.sharpest_corner() < 0.04 * smooth.peak());
}

#[test]
fn a_grabbed_crash_is_40_db_down_within_150_ms() {
    let crash = Take::of("init").note(0.0, 49);
    let grabs = [
        crash.clone().at(0.3, Action::Pressure(Notes::on(0, 49), 1.0)),
        crash.clone().at(0.3, Action::Choke(Notes::on(0, 49))),
        crash.automate(0.3, "crash.muffle", 1),
    ];
    for grab in grabs {
        let sound = grab.render(0.6);
        assert!(sound.during(0.43..0.45).rms_db() < sound.during(0.28..0.3).rms_db() - 40.0);
    }
}

#[test]
fn a_cymbal_struck_after_a_grab_rings_freely() {
    let grabbed =
        Take::dry().note(0.0, 49).at(0.3, Action::Pressure(Notes::on(0, 49), 0.7)).note(0.35, 49).render(1.5);
    assert_near(
        grabbed.during(1.0..1.5).rms_db(),
        Take::dry().note(0.35, 49).render(1.5).during(1.0..1.5).rms_db(),
        2.0,
    );
}

#[test]
fn a_mallet_swells_and_a_brush_hisses() {
    let [stick, mallet, brush] = ["stick", "mallet", "brush"]
        .map(|beater| Take::dry().set("ride.beater", beater).hit("ride").render(1.0));
    let attack = |sound: &Sound| sound.during(0.0..0.004).rms_db() - sound.during(0.05..0.15).rms_db();
    assert!(attack(&mallet) < attack(&stick) - 3.0 && attack(&brush) < attack(&stick) - 3.0);
    assert!(mallet.spectrum().centre_hz() < 0.8 * stick.spectrum().centre_hz());
    let lines = |sound: &Sound| lines_db(&sound.during(0.0..0.15), 4_000.0..9_000.0);
    assert!(lines(&brush) < lines(&stick) - 1.0);
}

#[test]
fn china_splash_and_bell_have_their_own_characters() {
    let [crash, china, splash, bow, bell] =
        [49, 52, 55, 51, 53].map(|key| Take::dry().note(0.0, key).render(6.0));
    assert!(china.spectrum().share_db(1_000.0..2_200.0) > crash.spectrum().share_db(1_000.0..2_200.0) + 3.0);
    assert!(splash.seconds_to_fall(40.0) < 0.5 * crash.seconds_to_fall(40.0));
    assert!(splash.spectrum().share_db(0.0..800.0) < crash.spectrum().share_db(0.0..800.0) - 10.0);
    assert!(
        bell.spectrum().share_db(1_500.0..6_000.0) > -1.5
            && bell.spectrum().share_db(0.0..1_000.0) < bow.spectrum().share_db(0.0..1_000.0) - 6.0
    );
}

#[test]
fn splash_is_short_and_high_and_gong_is_long_low_and_slow() {
    let [splash, gong] =
        ["splash", "gong"].map(|name| Take::of(&format!("cymbal/{name}")).hit("crash").render(20.0));
    assert!(splash.seconds_to_fall(40.0) < 1.2 && splash.spectrum().centre_hz() > 5_000.0);
    assert!(gong.seconds_to_fall(40.0) > 9.0 && gong.spectrum().centre_hz() < 1_500.0);
    let highs = |from: f32| gong.during(from..from + 0.2).windowed_spectrum().band_db(1_500.0..8_000.0);
    assert!(highs(1.2) > highs(0.0) + 6.0);
}

#[test]
fn a_pair_of_modes_beats_at_about_its_rate() {
    let quiet =
        ["wash", "bloom"].into_iter().fold(Take::dry(), |take, key| take.set(&format!("ride.{key}"), -72));
    let take = quiet
        .set("ride.modes", 2)
        .set("ride.pairs", 1)
        .set("ride.scatter", 0)
        .set("ride.width", 0)
        .set("ride.high", 2_000);
    let dips = |beat_hz: f32, cymbal: u32| {
        let sound = take.clone().set("ride.beat", beat_hz).set("ride.cymbal", cymbal).hit("ride").render(4.0);
        let levels: Vec<f32> =
            (0..200).map(|i| sound.during(0.02 * i as f32..0.02 * (i + 1) as f32).peak()).collect();
        levels.windows(3).filter(|w| w[1] < w[0] && w[1] < w[2] && w[1] < 0.9 * w[0].max(w[2])).count() as f32
    };
    // Each pair strays from the rate by up to 70%, so the rate holds only on average.
    for beat_hz in [2.0, 6.0] {
        let mean_hz = (1..=60).map(|cymbal| dips(beat_hz, cymbal) / 4.0).sum::<f32>() / 60.0;
        assert_near(mean_hz, beat_hz, 0.15 * beat_hz);
    }
}
