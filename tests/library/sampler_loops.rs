//! A sampler's loops and root keys.

use std::io::Cursor;

use super::audio_files::{chunk, format, wav};
use super::measure::{Sound, assert_near, db, tone};
use super::take::Take;
use crate::codecs::audio;
use crate::dsp::{LoopPoints, SampleMapping};
use crate::engine::Action;
use crate::preset::{Preset, state};

/// A second of 220 Hz at 8 kHz, with key 57 for its root and a loop of eleven cycles.
fn looped_a3() -> Vec<u8> {
    let samples = Sound::at_rate(8_000.0, 1.0, tone(220.0)).left.into_iter().flat_map(f32::to_le_bytes);
    let sampler = [0, 0, 0, 57, 0, 0, 0, 1, 0, 0, 0, 4_000, 4_399, 0, 0u32].map(u32::to_le_bytes);
    wav(&[
        &format(3, 1, 4, &[]),
        &chunk(b"data", &samples.collect::<Vec<_>>()),
        &chunk(b"smpl", sampler.as_flattened()),
    ])
}

fn preset(format: u32) -> Preset {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, looped_a3()).unwrap();
    let text = format!(
        "format = {format}\nkeys = 'sampler_a'\n[sampler_a]\nmode = 'gated'\nreverb_send = 0\nvariation = 0\nsample = '{}'",
        file.path().display()
    );
    let mut preset = Preset::from_toml(text.as_bytes()).unwrap();
    preset.embed_samples();
    preset
}

#[test]
fn a_gated_sampler_follows_the_files_root_key_and_loops_for_as_long_as_it_is_held() {
    for (key, hz) in [(57, 220.0), (45, 110.0), (81, 880.0)] {
        let sound = Take::with(&preset(2)).note(0.0, key).note_off(4.0, key).render(5.0);
        assert_near(sound.pitch_at(3.5), hz, 0.2);
        assert_near(sound.during(3.0..4.0).rms_db(), sound.during(0.05..0.15).rms_db(), 0.1);
        assert!(sound.during(1.5..4.0).windowed_spectrum().off_harmonics_db(hz, 5.0) < -70.0, "key {key}");
        assert_eq!(sound.during(4.9..5.0).peak(), 0.0);
    }
}

#[test]
fn a_one_shot_and_a_hit_in_the_kit_play_the_file_as_it_is() {
    let take = Take::with(&preset(2)).set("sampler_a.mode", "one_shot").set("keys", "kit");
    let sound = take.note(0.0, 88).render(1.5);
    assert_near(sound.pitch_at(0.5), 220.0, 0.2);
    assert_near(sound.seconds_to_fall(40.0), 1.0, 0.01);
}

#[test]
fn format_1_takes_no_notice_of_either_even_once_it_is_saved_again() {
    let saved_again = state::decode(&state::encode(&preset(1))[..]).unwrap();
    for preset in [preset(1), saved_again] {
        let sound = Take::with(&preset).note(0.0, 57).render(2.0);
        assert_near(sound.pitch_at(0.5), 185.0, 0.2);
        assert_near(sound.seconds_to_fall(40.0), 1.19, 0.01);
    }
}

#[test]
fn an_aiff_files_instrument_and_markers_give_its_root_and_its_loop() {
    let common = b"COMM\0\0\0\x12\0\x01\0\0\0\x08\0\x10\x40\x0b\xfa\0\0\0\0\0\0\0";
    let markers = b"MARK\0\0\0\x14\0\x02\0\x07\0\0\0\x02\x02in\0\0\x09\0\0\0\x06\0\0";
    let instrument = b"INST\0\0\0\x14\x45\x19\0\x7f\x01\x7f\0\0\0\x02\0\x07\0\x09\0\0\0\0\0\0";
    let file = [&b"FORM\0\0\0\0AIFF"[..], common, markers, instrument, b"SSND\0\0\0\x18", &[0; 24]].concat();
    let sample = audio::load(Box::new(Cursor::new(file))).unwrap();
    let SampleMapping { root_key, loop_points: Some(points) } = sample.mapping() else { panic!("no loop") };
    assert_eq!((*root_key, points.frames.clone(), points.alternates), (Some(68.75), 2..6, true));
}

#[test]
fn every_kind_of_loop_runs_smoothly_either_way_and_ends_with_its_key() {
    // The loop holds whole cycles from crest to crest, and the region does not.
    let crests = Sound::of(0.2, |time| tone(200.0)(time + 0.00125));
    for (settings, alternates) in [("", false), ("", true), ("looping=region start=0.1 end=0.777", false)] {
        for reverse in ["off", "on"] {
            let frames = 2_400..4_800 + usize::from(alternates);
            let mapping =
                SampleMapping { root_key: None, loop_points: Some(LoopPoints { frames, alternates }) };
            let take = Take::dry().mapped_sample("sampler_a.sample", &crests, mapping);
            let take =
                take.with_part("sampler_a", "mode=gated level=0 tune=1.3").with_part("sampler_a", settings);
            let sound = take.set("sampler_a.reverse", reverse).note(0.0, 88).note_off(1.0, 88).render(2.0);
            let label = format!("{settings} {alternates} {reverse}");
            assert!(
                db(sound.during(0.8..1.0).peak()) > -7.0 && sound.during(1.9..2.0).peak() == 0.0,
                "{label}"
            );
            assert!(sound.during(0.02..0.99).sharpest_corner() < 0.001, "{label}");
        }
    }
}

#[test]
fn a_loop_that_no_key_holds_ends_by_itself() {
    let take = Take::dry().set("sampler_a.looping", "region").hit("sampler_a");
    let sound = take.at(0.0, Action::ReleaseAtNaturalLength).render(10.0);
    assert!(sound.during(0.8..1.0).peak() > 0.01 && sound.during(9.0..10.0).peak() == 0.0);
}
