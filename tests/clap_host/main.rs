//! The built CLAP plugin, in clack-host.
#![cfg_attr(target_os = "macos", allow(dead_code, reason = "the test DAW needs the main thread there"))]

#[path = "../support/built.rs"]
mod built;
#[path = "../support/calls.rs"]
mod calls;
#[cfg(any(target_os = "linux", windows))]
#[path = "../support/daw/mod.rs"]
mod daw;
#[path = "../support/dice.rs"]
mod dice;
#[path = "../support/expression.rs"]
mod expression;
mod host;
#[cfg(any(target_os = "linux", windows))]
mod instance;
mod note_expression;
#[path = "../support/positions.rs"]
mod positions;

mod abuse;
mod effect;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod locale;
mod names;
mod note_ids;
mod presets;
mod sleep;
#[cfg(any(target_os = "linux", windows))]
mod timer;
mod transport;

use built::{peak, squall, state_of};
use host::{Host, Pair, Send};
#[cfg(any(target_os = "linux", windows))]
use instance::Instance;

const KICK: Send = Send::Note(36);
const SNARE: Send = Send::Note(38);

fn sounding_ports(outputs: &[Pair]) -> Vec<usize> {
    (0..outputs.len()).filter(|&port| peak(&outputs[port][0]) > 0.0).collect()
}

/// A macro that has been named is listed as "Size (Macro 1)".
fn without_macro_name(name: String) -> String {
    name.rsplit_once(" (").map_or(&*name, |(_, own)| own.trim_end_matches(')')).to_owned()
}

#[test]
fn no_released_parameter_of_either_plugin_has_moved() {
    for mut host in [Host::new(), Host::of_effect()] {
        positions::assert_none_has_moved(&Vec::from_iter(
            host.all_params().into_iter().map(|param| without_macro_name(param.name)),
        ));
    }
}

#[test]
fn a_note_sounds_on_its_exact_sample() {
    for (frame, note) in [(0, KICK), (511, SNARE), (512, Send::Midi([0x99, 39, 90])), (1_234, Send::Note(49))]
    {
        let [left, _] = &Host::new().play(2_000, &[(frame, note)])[0];
        assert_eq!(left.iter().position(|sample| *sample != 0.0), Some(frame));
    }
}

#[test]
fn automation_changes_the_sound_from_its_exact_sample() {
    let mut host = Host::new();
    let steady = host.play(9_000, &[(0, KICK)]).remove(0);
    let quieter = host.setting("Kick Level", "-27.5 dB");
    let changed = host.play(9_000, &[(0, KICK), (1_300, quieter)]).remove(0);
    assert_eq!(steady[0].iter().zip(&changed[0]).position(|(a, b)| a != b), Some(1_300));
    assert!((peak(&changed[0][3_000..]) / peak(&steady[0][3_000..]) - 0.1).abs() < 0.001);
    assert_eq!(host.shown("Kick Level"), "-27.5 dB");
}

#[test]
fn the_block_size_changes_no_sample() {
    let play = |block| {
        let mut host = Host::new();
        host.block = block;
        let tune = host.setting("Snare Tune", "5");
        host.play(
            12_000,
            &[(100, SNARE), (777, tune), (5_000, Send::Note(46)), (6_001, Send::Midi([0xb0, 4, 99]))],
        )
    };
    let usual = play(512);
    assert!([1, 17, 4_096].into_iter().all(|block| play(block) == usual));
}

#[test]
fn the_pedal_and_a_choke_reach_the_engine() {
    let late_peak = |events: &[(usize, Send)]| peak(&Host::new().play(24_000, events)[0][0][20_000..]);
    let (hat, crash) = ((10, Send::Note(46)), (10, Send::Note(49)));
    assert!(late_peak(&[(0, Send::Midi([0xb0, 4, 127])), hat]) < 0.1 * late_peak(&[hat]));
    assert!(late_peak(&[crash, (2_000, Send::Choke(49))]) < 0.05 * late_peak(&[crash]));
}

#[test]
fn the_wheel_and_the_sustain_pedal_reach_the_bass() {
    let play = |first: Send| {
        let events = [(0, first), (0, Send::Midi([0x90, 90, 100])), (4_800, Send::Midi([0x80, 90, 0]))];
        Host::new().play(24_000, &events).remove(0)
    };
    let centred = play(Send::Midi([0xe0, 0, 64]));
    assert!(centred == play(Send::Midi([0xb0, 64, 0])) && centred != play(Send::Midi([0xe0, 0, 127])));
    assert!(
        peak(&centred[0][20_000..]) == 0.0 && peak(&play(Send::Midi([0xb0, 64, 127]))[0][20_000..]) > 0.02
    );
}

#[test]
fn state_restores_into_a_new_instance_before_or_after_activation() {
    let mut first = Host::new();
    let settings =
        [("Kick Model", "sweep"), ("Kick Decay", "1.5 s"), ("Seed", "7654321"), ("Snare Mute", "on")];
    let settings = settings.map(|(name, text)| (0, first.setting(name, text)));
    first.play(1, &settings);
    let state = first.save();
    let notes = [(0, KICK), (10, SNARE), (20, Send::Note(39))];
    let expected = first.play(5_000, &notes);
    assert!(expected != Host::new().play(5_000, &notes));

    let mut before = Host::new();
    assert!(before.load(&state));
    assert_eq!((before.save(), before.shown("Seed")), (state.clone(), "7654321".to_owned()));
    assert!(before.play(5_000, &notes) == expected);
    assert!(
        Host::new().play_between(|host, block| assert!(block > 0 || host.load(&state)), 5_000, &notes)
            == expected
    );
}

/// The state of a preset whose sampler and cloud play a file that is then deleted.
fn state_with_a_lost_file() -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("tone.flac"), include_bytes!("../fixtures/tone.flac")).unwrap();
    let text = "format = 1\nsampler_a.sample = 'tone.flac'\n[cloud]\nsource = 'sample'\nsample = 'tone.flac'";
    std::fs::write(folder.path().join("preset.toml"), text).unwrap();
    state_of(folder.path().join("preset.toml").to_str().unwrap())
}

#[test]
fn a_project_reopens_with_its_sample_after_the_file_is_deleted() {
    let (mut first, mut second) = (Host::new(), Host::new());
    assert!(first.load(&state_with_a_lost_file()) && second.load(&first.save()));
    let [left, _] = &second.play(4_800, &[(0, Send::Note(88))])[0];
    assert_eq!(left[100..4_420].windows(2).filter(|w| w[0] < 0.0 && w[1] >= 0.0).count(), 90);
}

#[test]
fn samples_can_be_swapped_under_sounding_notes() {
    let mut host = Host::new();
    let states = [state_with_a_lost_file(), state_of("study/sample-cloud")];
    let notes = [88, 89, 91, 92, 93].map(|key| (0, Send::Note(key)));
    let swap = |host: &mut Host, block: usize| assert!(host.load(&states[block % 2]));
    let level = peak(&host.play_between(swap, 24_000, &notes)[0][0][20_000..]);
    assert!(level > 0.01 && level < 1.0);
}

#[test]
fn loading_state_resets_what_it_does_not_mention() {
    let mut host = Host::new();
    let init = host.save();
    assert!(host.load(&state_of("study/laser-kick")) && host.load(&init));
    assert!(host.play(5_000, &[(0, KICK)]) == Host::new().play(5_000, &[(0, KICK)]));
}

#[test]
fn damaged_state_leaves_the_sound_as_it_was() {
    let mut host = Host::new();
    assert!(host.load(&state_of("study/laser-kick")));
    let state = host.save();
    let sound = host.play(5_000, &[(0, KICK)]);
    let other = state_of("study/sweep-kick");
    let changed = |at: usize| [&other[..at], &[other[at] ^ 3], &other[at + 1..]].concat();
    for damaged in [
        vec![],
        b"{\"params\":{}}".to_vec(),
        other[..other.len() - 15].to_vec(),
        changed(4),
        changed(11),
        changed(90),
    ] {
        assert!(!host.load(&damaged));
        assert!(host.save() == state && host.play(5_000, &[(0, KICK)]) == sound);
    }
}

#[test]
fn another_sample_rate_keeps_the_state_and_the_pitch() {
    let mut host = Host::new();
    assert!(host.load(&state_of("study/overtone-kick")));
    let state = host.save();
    let cycles = [22_050.0, 96_000.0, 48_000.0].map(|rate| {
        host.rate = rate;
        host.play((0.2 * rate) as usize, &[(0, KICK)])[0][0]
            .windows(2)
            .filter(|w| w[0] < 0.0 && w[1] >= 0.0)
            .count()
    });
    assert_eq!((cycles, host.save()), ([17; 3], state));
}

#[test]
fn another_sample_rate_keeps_the_level_and_the_decay() {
    let mut host = Host::new();
    let measures = [48_000.0, 22_050.0, 192_000.0].map(|rate| {
        host.rate = rate;
        let [left, _] = host.play(rate as usize, &[(0, KICK)]).remove(0);
        let level = (left.iter().map(|sample| sample * sample).sum::<f32>() / rate as f32).sqrt();
        [level, left.iter().rposition(|sample| sample.abs() > 0.003).unwrap() as f32 / rate as f32]
    });
    assert!(measures.iter().all(|own| own.iter().zip(measures[0]).all(|(a, b)| (a / b - 1.0).abs() < 0.03)));
}

#[test]
fn every_bounce_is_the_same_whatever_was_played_between() {
    let mut host = Host::new();
    assert!(host.load(&state_of("groove/live-cloud")));
    let first = host.play(48_000, &[]);
    assert!(host.play(7_000, &[(5, SNARE), (9, Send::Note(49))]) != first);
    assert!(host.play(48_000, &[]) == first && peak(&first[0][0]) > 0.1);
}

#[test]
fn a_value_can_be_typed_with_a_decimal_comma() {
    let mut host = Host::new();
    let decay = host.setting("Kick Decay", "0,5");
    host.play(1, &[(0, decay)]);
    assert_eq!(host.shown("Kick Decay"), "500 ms");
}

#[test]
fn a_routed_part_arrives_at_its_extra_output() {
    for output in [1, 9, 16] {
        let mut host = Host::new();
        let routing = host.setting("Kick Output", &output.to_string());
        assert_eq!(sounding_ports(&host.play(2_000, &[(0, routing), (0, KICK)])), [output]);
    }
}

#[test]
fn the_main_output_sounds_when_extra_ones_are_missing() {
    let expected = Host::new().play(2_000, &[(0, KICK)]).remove(0);
    for (layout, declared, ports) in [(0, 17, 1), (0, 17, 3), (1, 1, 1)] {
        let mut host = Host::new();
        assert_eq!(host.select_layout(layout), declared);
        host.ports = ports;
        assert!(host.play(2_000, &[(0, KICK)])[0] == expected);
        let routing = host.setting("Kick Output", "5");
        assert!(host.play(2_000, &[(0, routing), (0, KICK)])[0] == expected);
    }
}

#[test]
fn a_thread_that_made_a_plugin_survives_its_unloading() {
    let scan = std::thread::spawn(|| Host::new().shown("Keys"));
    assert_eq!(scan.join().unwrap(), "kit");
}

#[test]
fn a_preset_plays_as_it_does_on_the_command_line() {
    for (preset, key) in [
        ("init", 38),
        ("study/sweep-kick", 36),
        ("study/spring-snare", 38),
        ("study/zap-ride", 60),
        ("cymbal/acoustic-ride", 51),
        ("study/saw-bass", 33),
        ("riser/swarm", 94),
        ("init", 88),
        ("init", 89),
        ("study/gabor-cloud", 91),
        ("study/sample-cloud", 91),
        ("study/pulsar", 92),
        ("study/waveset", 93),
    ] {
        let wav = squall(&format!("render {preset} --note {key} --seconds 1 --bits 32"), "out.wav");
        let expected: Vec<f32> =
            hound::WavReader::new(&wav[..]).unwrap().into_samples().map(Result::unwrap).collect();
        let mut host = Host::new();
        assert!(host.load(&state_of(preset)));
        let [left, right] = &host.play(48_000, &[(0, Send::Note(key))])[0];
        let difference: Vec<f32> =
            left.iter().zip(right).flat_map(|(l, r)| [l, r]).zip(&expected).map(|(a, b)| a - b).collect();
        assert!(peak(&expected) > 0.002 && peak(&difference) < 1e-5, "{preset}");
    }
}
