//! Fitting sounds that are made here, so that what went in is known.

use std::cell::RefCell;
use std::f64::consts::TAU;

use tempfile::TempDir;

use super::measure::{Sound, assert_near, db};
use super::take::Take;
use crate::dsp::{Random, Svf};
use crate::files::Error;
use crate::fit::Fit;
use crate::voices::fitted::{FittedDrum, Table};

pub fn write_wav(sound: &Sound, path: &std::path::Path) {
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: sound.rate as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create(path, spec).unwrap();
    sound
        .left
        .iter()
        .zip(&sound.right)
        .flat_map(<[_; 2]>::from)
        .for_each(|&sample| file.write_sample(sample).unwrap());
}

fn fit_watched(sounds: &[Sound], watch: &dyn Fn(f32) -> bool) -> Result<Fit, Error> {
    let folder = TempDir::new().unwrap();
    let paths: Vec<_> = (0..sounds.len()).map(|index| folder.path().join(format!("{index}.wav"))).collect();
    sounds.iter().zip(&paths).for_each(|(sound, path)| write_wav(sound, path));
    Fit::of_files(&paths, watch)
}

pub fn fit(sound: &Sound) -> Fit {
    fit_watched(std::slice::from_ref(sound), &|_| true).unwrap()
}

/// Renders a table at the level of `like`, since a table has a peak of 1.
pub fn played(table: &Table, like: &Sound, seconds: f32) -> Sound {
    played_with_seed(table, like, seconds, 7)
}

fn played_with_seed(table: &Table, like: &Sound, seconds: f32, seed: u64) -> Sound {
    let samples = table.render((seconds * 48_000.0) as usize, 48_000.0, seed);
    let gain = like.peak();
    Sound::mono(samples.into_iter().map(|sample| sample * gain).collect(), 48_000.0)
}

pub fn falling(seconds: f64, decay_seconds: f64) -> f64 {
    if seconds < 0.0 { 0.0 } else { 1e-3_f64.powf(seconds / decay_seconds) }
}

pub fn ringing(hz: f64, decay_seconds: f64) -> impl Fn(f64) -> f64 {
    move |seconds| 0.4 * falling(seconds, decay_seconds) * (TAU * hz * seconds).sin()
}

/// White noise above a frequency, under an envelope.
pub fn noise(seconds: f64, from_hz: f32, seed: u64, level: impl Fn(f64) -> f64) -> Sound {
    let mut filter = Svf::default();
    filter.set(from_hz, 0.7, 48_000.0);
    let state = RefCell::new((Random::new(seed), filter));
    Sound::of(seconds, |time| {
        let (random, filter) = &mut *state.borrow_mut();
        level(time) * f64::from(filter.process(random.bipolar()).high)
    })
}

pub fn plus(a: &Sound, b: &Sound) -> Sound {
    a.minus(&b.minus(b).minus(b))
}

fn snare() -> Sound {
    plus(
        &Sound::of(0.6, ringing(190.0, 0.25)),
        &noise(0.6, 2_500.0, 1, |seconds| 0.3 * falling(seconds, 0.4)),
    )
}

#[test]
fn the_pitch_decay_and_level_of_each_mode_come_back_from_any_rate() {
    let partials = [(147.0, 0.9, 1.0), (234.3, 0.5, 0.5), (1_871.0, 0.3, 0.2), (6_502.0, 0.15, 0.2)];
    for rate in [22_050.0, 44_100.0, 96_000.0] {
        let sound = Sound::at_rate(rate, 1.2, |seconds| {
            partials.iter().map(|&(hz, decay, gain)| gain * ringing(hz, decay)(seconds)).sum()
        });
        let table = fit(&sound).table;
        assert!(table.pitch.0.is_empty());
        for (hz, decay, gain) in partials {
            let near = table
                .modes
                .iter()
                .filter(|mode| (mode.hz - hz as f32).abs() < 20.0 && mode.decay_seconds > 0.05);
            let mode = near.max_by(|a, b| a.level_db.total_cmp(&b.level_db)).unwrap();
            assert_near(mode.hz, hz as f32, 0.3);
            assert_near(mode.decay_seconds / decay as f32, 1.0, 0.05);
            assert_near(mode.level_db, db(0.4 * gain as f32 / sound.peak()), 0.7);
        }
        assert!(FittedDrum::new(table).noise_share < 0.001);
    }
}

#[test]
fn a_falling_pitch_becomes_the_curve_and_the_waveform_is_kept() {
    for (hz, depth, fall_seconds) in [(48.0, 5.0, 0.02), (110.0, 0.2, 0.08)] {
        let phase = move |seconds: f64| {
            hz * (seconds + depth * fall_seconds * (1.0 - (-seconds / fall_seconds).exp()))
        };
        let sound = Sound::of(0.9, |seconds| 0.5 * falling(seconds, 0.7) * (TAU * phase(seconds)).sin());
        let table = fit(&sound).table;
        let result = played(&table, &sound, 0.9);
        assert_near(
            table.pitch.at(fall_seconds as f32).unwrap(),
            12.0 * (1.0 + depth as f32 / 1_f32.exp()).log2(),
            0.5,
        );
        assert_near(result.pitch_at(0.4), sound.pitch_at(0.4), 0.3);
        assert!(result.minus(&sound).rms_db() < sound.rms_db() - 25.0);
    }
}

#[test]
fn noise_comes_back_as_noise_with_its_spectrum_and_decay() {
    let sound = snare();
    let table = fit(&snare()).table;
    let result = played(&table, &sound, 0.6);
    for times in [0.0..0.03, 0.05..0.15, 0.2..0.3] {
        for hz in [150.0..250.0, 2_000.0..5_000.0, 5_000.0..10_000.0, 10_000.0..18_000.0] {
            let [wanted, reached] = [&sound, &result]
                .map(|each| each.during(times.clone()).windowed_spectrum().band_db(hz.clone()));
            assert_near(reached, wanted, 2.0);
        }
    }
    // After the attack, the wires are new on each hit.
    let other = played_with_seed(&table, &sound, 0.6, 8);
    let treble = |sound: &Sound| sound.during(0.03..0.3).spectrum().band_db(3_000.0..18_000.0);
    assert_near(treble(&other.minus(&result)), treble(&result) + 3.0, 1.0);
}

#[test]
fn the_hands_of_a_clap_stay_apart_and_are_one_hit() {
    let level = |seconds: f64| {
        0.5 * [0.0, 0.012, 0.026].map(|start| falling(seconds - start, 0.012)).iter().sum::<f64>()
            + 0.1 * falling(seconds - 0.026, 0.3)
    };
    let sound = noise(0.4, 900.0, 2, level);
    let Fit { table, remarks, .. } = fit(&sound);
    let result = played(&table, &sound, 0.4);
    for start in [0.012, 0.026] {
        assert!(
            result.during(start..start + 0.002).rms_db()
                > result.during(start - 0.004..start - 0.001).rms_db() + 15.0
        );
    }
    assert!(remarks.is_empty());
}

#[test]
fn silence_hiss_an_offset_and_opposite_channels_before_or_around_a_hit_do_not_matter() {
    let late = Sound::of(2.5, |seconds| ringing(300.0, 0.3)(seconds - 1.7));
    let hissing = plus(&late, &noise(2.5, 20.0, 3, |_| 0.006));
    let offset = plus(&late, &Sound::of(2.5, |_| 0.1));
    let opposite = Sound { right: late.left.iter().map(|sample| -sample).collect(), ..late.clone() };
    let one_sided = Sound { left: vec![0.0; late.left.len()], ..late.clone() };
    for sound in [&late, &hissing, &offset, &opposite, &one_sided] {
        let Fit { table, remarks, width, .. } = fit(sound);
        let result = played(&table, &late, 1.0);
        assert!(remarks.is_empty() && width == 0.0 && result.during(0.0..0.003).peak() > 0.3);
        assert_near(result.spectrum().strongest_hz(), 300.0, 1.0);
        assert_near(result.during(0.0..0.05).rms_db() - result.during(0.1..0.15).rms_db(), 20.0, 1.0);
        assert!(db(result.during(0.6..1.0).peak()) < -70.0);
    }
    let wide = Sound {
        right: noise(0.3, 500.0, 5, |seconds| falling(seconds, 0.2)).left,
        ..noise(0.3, 500.0, 4, |seconds| falling(seconds, 0.2))
    };
    assert!(fit(&wide).width > 0.5);
}

#[test]
fn a_loop_gives_its_first_hit_which_rings_on_and_says_so() {
    let sound = Sound::of(1.0, |seconds| {
        ringing(120.0, 0.8)(seconds)
            + ringing(900.0, 0.2)(seconds - 0.25)
            + ringing(120.0, 0.8)(seconds - 0.5)
    });
    let Fit { table, remarks, .. } = fit(&sound);
    assert!(
        remarks[0]
            .to_string()
            .ends_with("it has more than one hit; the first was fitted, from 0.00 to 0.25 s"),
        "{remarks:?}"
    );
    let result = played(&table, &sound, 1.0);
    assert!(result.during(0.2..0.5).windowed_spectrum().share_db(700.0..1_100.0) < -40.0);
    assert_near(result.seconds_to_fall(40.0), 0.533, 0.04);
}

#[test]
fn a_sound_that_was_cut_short_stops_there_too() {
    let sound = Sound::of(0.2, ringing(60.0, 2.0));
    let result = played(&fit(&sound).table, &sound, 0.5);
    assert!(db(result.during(0.17..0.19).peak()) > -16.0 && db(result.during(0.215..0.5).peak()) < -80.0);
}

#[test]
fn several_hits_in_any_order_or_normalised_give_the_softer_ones_their_own_tone() {
    let hit = |gain: f64, treble: f64| {
        Sound::of(0.5, |seconds| {
            gain * (ringing(200.0, 0.4)(seconds) + treble * ringing(3_000.0, 0.4)(seconds))
        })
    };
    for (soft_gain, velocity) in [(0.3, 55), (1.46, 44)] {
        let table = fit_watched(&[hit(1.0, 0.5), hit(soft_gain, 0.025)], &|_| true).unwrap().table;
        assert_eq!(
            table.softer,
            fit_watched(&[hit(soft_gain, 0.025), hit(1.0, 0.5)], &|_| true).unwrap().table.softer
        );
        let treble = |velocity: u8| {
            let spectrum = Take::dry()
                .table("tom", table.clone())
                .set("tom.velocity", 1)
                .hit_at(0.0, "tom", velocity)
                .render(0.4)
                .spectrum();
            spectrum.band_db(2_500.0..3_500.0) - spectrum.band_db(150.0..250.0)
        };
        assert_near(treble(127), -6.0, 1.0);
        assert_near(treble(velocity), -32.0, 3.0);
    }
}

#[test]
fn the_kind_of_drum_is_guessed() {
    for (part, kit) in [
        ("kick", "init"),
        ("snare", "init"),
        ("tom", "init"),
        ("clap", "kit/drum-machine"),
        ("closed_hat", "init"),
        ("open_hat", "init"),
        ("crash", "init"),
    ] {
        let sound = Take::of(kit).with_part(part, "reverb_send=0").hit(part).render(if part == "crash" {
            3.0
        } else {
            1.0
        });
        assert_eq!(crate::kit::PARTS[crate::kit::part_for(fit(&sound).likely_kind)].id, part);
    }
}

#[test]
fn a_fit_repeats_shows_its_progress_and_can_be_cancelled() {
    let shares = RefCell::new(Vec::new());
    let watch = |share: f32| {
        shares.borrow_mut().push(share);
        true
    };
    assert_eq!(fit_watched(&[snare()], &watch).unwrap().table, fit(&snare()).table);
    assert!(shares.borrow().is_sorted_by(|a, b| *a <= b + 1e-6) && shares.borrow().len() > 20, "{shares:?}");
    assert_eq!(fit_watched(&[snare()], &|share| share < 0.5).err().unwrap().to_string(), "it was cancelled");
}

#[test]
fn what_is_no_drum_is_refused_in_a_line_or_gives_a_table_that_saves_and_plays() {
    let refusal = |sound: Sound| fit_watched(&[sound], &|_| true).err().unwrap().to_string();
    for silent in [Sound::of(0.5, |_| 0.0), Sound::of(0.5, |_| 0.3), noise(0.5, 20.0, 1, |_| 3e-5)] {
        assert!(refusal(silent).ends_with("0.wav: it is silent, so there is nothing to fit"));
    }
    assert!(refusal(Sound::of(0.001, ringing(2_000.0, 1.0))).ends_with("it is too short to be a drum hit"));
    for sound in [
        Sound::of(0.1, |seconds| f64::from(seconds == 0.05)),
        Sound::of(0.003, ringing(2_000.0, 1.0)),
        Sound::of(0.4, |seconds| (TAU * 440.0 * seconds).sin().signum() * 100.0),
        Sound::of(0.3, |seconds| 0.5 * (TAU * 8.0 * seconds).sin()),
        Sound::of(0.3, ringing(23_000.0, 0.2)),
        Sound::at_rate(8_000.0, 0.3, ringing(100.0, 0.2)),
        noise(0.6, 3_000.0, 1, |seconds| falling(0.6 - seconds, 0.5)),
        noise(0.5, 20.0, 1, |_| 0.5),
    ] {
        let mut preset = crate::preset::Preset::default();
        preset.set_table(0, crate::kit::Stroke::PLAIN, fit(&sound).table, 0.0).unwrap();
        assert_eq!(crate::preset::Preset::from_toml(preset.to_toml().as_bytes()).unwrap(), preset);
        assert!(Take::with(&preset).set("master.ceiling", "off").hit("kick").render(1.0).peak() < 2.0);
    }
}
