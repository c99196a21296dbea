//! Squall FX.

use vst3::Steinberg::kResultOk;

use crate::built::{largest_difference, peak, track_and_effect};
use crate::daw::{Input, Plugin, Setup};
use crate::host::Instance;

/// Returns a second of the effect's left and right output. A value in each block makes the wrapper cut that block in
/// two.
fn process(track: &[Vec<f32>], channels: [usize; 2], shared_buffers: Option<[usize; 2]>) -> [Vec<f32>; 2] {
    let mut plugin = Instance::create_effect();
    plugin.effect_channels = Some(channels);
    let mut player = plugin.activate(Setup::default());
    let mut played = [Vec::new(), Vec::new()];
    let unheard = plugin.id_of("Kick Level");
    for start in (0..48_000).step_by(250) {
        let block =
            |channel: &Vec<f32>| channel.get(start..start + 250).map_or(vec![0.0; 250], <[f32]>::to_vec);
        player.track = track.iter().map(block).collect();
        player.shared_buffers = shared_buffers;
        assert_eq!(
            player.process(250, &[(99, Input::Value(unheard, start as f64 / 48e3))], start as f64 / 48e3),
            kResultOk
        );
        played[0].extend(player.left());
        played[1].extend(player.right());
    }
    plugin.deactivate(player);
    played
}

#[test]
fn it_processes_a_track_as_the_command_line_does_in_any_buffers() {
    let [track, expected] = track_and_effect("");
    for shared_buffers in [None, Some([0, 1]), Some([1, 0])] {
        let played = process(&track, [2, 2], shared_buffers);
        assert!(
            (0..2).all(|side| largest_difference(&played[side], &expected[side]) < 1e-5),
            "{shared_buffers:?}"
        );
    }
}

#[test]
fn a_mono_track_feeds_both_sides_and_a_mono_output_takes_both() {
    let [track, _] = track_and_effect("");
    let [left, right] = process(&[track[0].clone(), track[0].clone()], [2, 2], None);
    assert!(peak(&left) > 0.1 && process(&track, [1, 2], None) == [left.clone(), right.clone()]);
    let both: Vec<_> = left.iter().zip(&right).map(|(left, right)| 0.5 * (left + right)).collect();
    assert!(process(&track, [1, 1], Some([0, 1]))[0] == both);
}
