//! The samplers, and what every part does with a sample.

use super::measure::{Sound, assert_near, db, tone};
use super::take::Take;
use crate::dsp::{Positions, Random, Sample, Stereo};
use crate::kit::Patch;

fn sampler(sound: &Sound) -> Take {
    Take::dry().set("sampler_a.level", 0).sample("sampler_a.sample", sound).note(0.0, 88)
}

#[test]
fn a_sample_plays_as_it_is_in_stereo() {
    let sound =
        Sound { right: Sound::of(0.1, tone(700.0)).left, ..Sound::of(0.1, |time| tone(300.0)(time + 0.001)) };
    let played = sampler(&sound).render(0.2);
    assert!(played.minus(&sound).peak() < 1e-6 && played.during(0.1..0.2).peak() == 0.0);
}

#[test]
fn pitch_level_and_length_hold_at_any_rate_and_tuning() {
    for (file_rate, rate, tune) in [
        (8_000.0, 48_000.0, 0.0),
        (44_100.0, 48_000.0, 7.0),
        (192_000.0, 44_100.0, 0.0),
        (96_000.0, 48_000.0, 31.0),
        (22_050.0, 192_000.0, -12.0),
    ] {
        let speed = f32::exp2(tune / 12.0);
        let played = sampler(&Sound::at_rate(file_rate, 1.0, tone(1_000.0)))
            .set("sampler_a.tune", tune)
            .rate(rate)
            .render(2.5);
        let middle = played.during(0.2 / speed..0.8 / speed);
        assert_near(played.seconds_to_fall(20.0), 1.0 / speed, 0.002);
        assert_near(middle.rms_db(), -9.03, 0.05);
        assert!(
            middle.windowed_spectrum().off_harmonics_db(1_000.0 * speed, 8.0 * speed) < -80.0,
            "{file_rate} Hz"
        );
    }
}

#[test]
fn what_is_tuned_past_the_top_vanishes_and_does_not_alias() {
    for (file_rate, hz, tune) in
        [(48_000.0, 19_000.0, 8), (48_000.0, 12_000.0, 17), (192_000.0, 40_000.0, 0), (44_100.0, 3_000.0, 43)]
    {
        let played =
            sampler(&Sound::at_rate(file_rate, 2.0, tone(hz))).set("sampler_a.tune", tune).render(0.15);
        assert!(db(played.during(0.02..0.15).peak()) < -80.0, "{hz} Hz");
    }
}

#[test]
fn start_end_and_reverse_choose_the_stretch() {
    let ramp = Sound::of(1.0, |time| 0.8 * time);
    let take = sampler(&ramp).with_part("sampler_a", "start=0.25 end=0.75");
    for (reverse, from, slope) in [("off", 0.2, 0.8), ("on", 0.6, -0.8)] {
        let played = take.clone().set("sampler_a.reverse", reverse).render(0.6);
        assert!(played.minus(&Sound::of(0.5, |time| from + slope * time)).during(0.003..0.497).peak() < 1e-4);
        assert!(played.sharpest_corner() < 0.001 && played.during(0.5..0.6).peak() == 0.0);
    }
}

#[test]
fn a_one_shot_plays_on_and_a_gated_hit_ends_with_its_key() {
    let take = sampler(&Sound::of(1.0, tone(500.0))).set("sampler_a.release", 0.1).note_off(0.2, 88);
    assert_near(take.render(1.2).seconds_to_fall(60.0), 1.0, 0.002);
    assert_near(take.set("sampler_a.mode", "gated").render(1.2).seconds_to_fall(60.0), 0.3, 0.002);
}

#[test]
fn the_envelope_rises_decays_and_sustains() {
    let level = |settings: &str, frame: usize| {
        sampler(&Sound::of(1.0, |_| 0.5)).with_part("sampler_a", settings).render(1.0).left[frame]
    };
    assert_near(level("attack=0.2", 4_800), 0.25, 0.001);
    assert_near(db(level("decay=0.4 sustain=0", 9_600) / 0.5), -30.0, 0.1);
    assert_near(level("decay=0.1 sustain=0.4", 24_000), 0.2, 0.001);
}

#[test]
fn a_sample_can_be_the_noise_of_spring_and_ring() {
    let whistle = Sound::of(0.5, tone(4_000.0));
    for (part, settings) in [("snare", "model=spring"), ("perc", "tone=0 swell=1 pitch=20 q=1")] {
        let take = Take::dry().with_part(part, settings).hit(part);
        let share = |take: Take| take.render(0.3).spectrum().share_db(3_700.0..4_300.0);
        assert!(
            share(take.clone().sample(&format!("{part}.sample"), &whistle)) > share(take) + 6.0,
            "{part}"
        );
    }
}

/// A take in which the slot's sample is heard.
fn using(slot: &str) -> Take {
    let part = slot.split('.').next().unwrap();
    let settings = match (part, slot.ends_with("second_sample")) {
        ("snare", _) => "model=spring",
        ("cloud", _) => "source=sample",
        ("pulsar", _) => "pulsaret=sample",
        ("waveset", true) => "transform=transfer",
        ("waveset", false) => "transform=interpolation looping=on",
        _ => "",
    };
    Take::dry().set("master.ceiling", "off").with_part(part, settings).hit(part)
}

#[test]
fn empty_one_frame_silent_and_constant_samples_harm_no_part() {
    let odd = [vec![], vec![0.7], vec![0.0; 5_000], vec![0.7; 5_000], [0.7, -0.7].repeat(500)];
    for ((slot, _), samples) in Patch::default()
        .sample_ids()
        .into_iter()
        .flat_map(|slot| odd.iter().map(move |samples| (slot.clone(), samples)))
    {
        let take = using(&slot).sample(&slot, &Sound::mono(samples.clone(), 44_100.0));
        let sound = take.at(0.3, crate::engine::Action::NoteOff(crate::engine::Notes::ALL)).render(3.0);
        assert!(
            sound.peak() < 2.0 && sound.during(2.5..3.0).peak() == 0.0,
            "{slot} with {} frames",
            samples.len()
        );
    }
}

#[test]
fn swapping_a_sample_neither_clicks_nor_frees() {
    let (low, high) = (Sound::of(2.0, tone(200.0)), Sound::of(2.0, tone(310.0)));
    for (slot, plays_new_sample) in
        [("sampler_a.sample", false), ("cloud.sample", true), ("waveset.sample", true)]
    {
        let take = using(slot).set("cloud.frequency_spread", 0).sample(slot, &low);
        let swap = Some((0.5, take.clone().sample(slot, &high).assets));
        let sound = Take { swap, ..take }.render(3.0);
        assert!(sound.during(0.1..1.5).sharpest_corner() < 0.015, "{slot}");
        assert_near(
            sound.during(1.0..1.5).windowed_spectrum().centre_hz(),
            if plays_new_sample { 310.0 } else { 200.0 },
            5.0,
        );
    }
}

#[test]
fn from_velocity_100_a_sample_is_unfiltered() {
    let top_db = |velocity| {
        let [low, high] = [200.0, 12_000.0].map(|hz| {
            let take = Take::dry().sample("sampler_a.sample", &Sound::of(0.2, tone(hz)));
            take.hit_at(0.0, "sampler_a", velocity).render(0.2).rms_db()
        });
        high - low
    };
    [100, 110, 127].into_iter().for_each(|velocity| assert_near(top_db(velocity), 0.0, 0.01));
    assert!(top_db(99) > -1.0 && top_db(70) < -3.0 && top_db(30) < top_db(70) - 3.0);
}

#[test]
fn pressure_grabs_a_one_shot_if_it_is_asked_to() {
    let pressure = crate::engine::Action::Pressure(crate::engine::Notes::on(0, 88), 1.0);
    let take = sampler(&Sound::of(2.0, tone(500.0))).at(0.3, pressure);
    assert_near(take.render(2.2).seconds_to_fall(60.0), 2.0, 0.01);
    let grabbed = take.set("sampler_a.grab", "on").render(2.2);
    assert!(
        (0.3..0.5).contains(&grabbed.seconds_to_fall(60.0))
            && grabbed.during(0.1..1.0).sharpest_corner() < 0.003
    );
}

fn read_in_runs(
    sample: &Sample,
    mut positions: Positions,
    runs: impl Iterator<Item = usize>,
) -> Vec<[f32; 2]> {
    let mut frames = Vec::new();
    for count in runs {
        let [mut left, mut right] = [[0.0; 32]; 2];
        sample.read_each(positions, &mut Stereo::new(&mut left[..count], &mut right));
        frames.extend((0..count).map(|frame| [left[frame], right[frame]]));
        positions.advance(count);
    }
    frames
}

#[test]
fn a_run_of_frames_is_read_as_each_one_alone_would_be_however_it_is_divided() {
    let mut random = Random::new(1);
    let [mid, side] = [(); 2].map(|()| Vec::from_iter((0..900).map(|_| random.unit() - 0.5)));
    let rates = [44.1 / 48.0, 44.1 / 96.0, 48.0 / 44.1, 96.0 / 44.1, 192.0 / 44.1];
    let speeds = rates.into_iter().chain([0.002, 0.9013, 1.0, 1.000_1, 1.3, 1.999, 2.0, 7.7, 5_000.0]);
    for sample in [Some(side), None].map(|side| Sample::new(44_100.0, mid.clone(), side)) {
        for speed in speeds.clone() {
            for (first, step) in [(0.0, speed), (3.7, speed), (899.0, -speed)] {
                let positions = Positions::new(first, step);
                let whole = read_in_runs(&sample, positions, [32; 33].into_iter());
                assert!(whole == read_in_runs(&sample, positions, (1..=32).chain(1..=32)), "{first} {step}");
                for (frame, own) in whole.iter().enumerate() {
                    let alone = sample.at(positions.at(frame), step);
                    let error = (own[0] - alone[0]).abs().max((own[1] - alone[1]).abs());
                    assert!(db(error) < -88.0, "{} dB at frame {frame} from {first} by {step}", db(error));
                }
            }
        }
    }
}
