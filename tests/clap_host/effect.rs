//! Squall FX.

use crate::built::{largest_difference, peak, state_of, track_and_effect};
use crate::host::{Host, Send};

const SECOND: usize = 48_000;

fn on(track: Vec<Vec<f32>>) -> Host {
    Host { track, ..Host::of_effect() }
}

#[test]
fn it_processes_a_track_as_the_command_line_does() {
    for preset in ["effect/cloud", "effect/freeze", "init"] {
        let [track, expected] = track_and_effect(&format!("{preset} "));
        let mut host = Host { block: 300, ..on(track) };
        assert!(preset == "effect/cloud" || host.load(&state_of(preset)));
        let played = host.play(SECOND, &[]).remove(0);
        assert!((0..2).all(|side| largest_difference(&played[side], &expected[side]) < 1e-5), "{preset}");
    }
}

#[test]
fn a_mono_track_feeds_both_sides_and_a_mono_output_takes_both() {
    let [mut track, _] = track_and_effect("");
    track.pop();
    let [left, right] = on(vec![track[0].clone(); 2]).play(SECOND, &[]).remove(0);
    let mut widening = on(track.clone());
    assert_eq!(widening.select_layout(1), 1);
    assert!(widening.play(SECOND, &[]) == [[left.clone(), right.clone()]] && left != right);

    let mut mono = Host { channels: 1, ..on(track) };
    mono.select_layout(2);
    let both: Vec<_> = left.iter().zip(&right).map(|(left, right)| 0.5 * (left + right)).collect();
    assert!(mono.play(SECOND, &[])[0][0] == both);
}

#[test]
fn with_no_input_it_is_silent_and_still_plays_notes() {
    assert_eq!(peak(&Host::of_effect().play(4_000, &[])[0].concat()), 0.0);
    assert!((0.1..1.0).contains(&peak(&Host::of_effect().play(4_000, &[(9, Send::Note(36))])[0].concat())));
}

#[test]
fn what_it_has_frozen_is_saved_in_stereo() {
    let [mut track, _] = track_and_effect("");
    track[1].fill(0.0);
    let mut host = on(track);
    let events =
        [(0, "Cloud Cloud Send", "0"), (0, "Cloud Reverb Send", "0"), (20_000, "Cloud Freeze", "on")];
    let events = events.map(|(frame, name, text)| (frame, host.setting(name, text)));
    host.play(SECOND, &events);
    let mut reopened = Host { rate: 44_100.0, ..Host::of_effect() };
    assert!(reopened.load(&host.save()));
    let [left, right] = reopened.play(SECOND, &[]).remove(0);
    assert!(peak(&left) > 0.02 && peak(&right) < 1e-6);
}
