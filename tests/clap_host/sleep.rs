//! The plugin in a host that stops processing it whenever it may.

use super::host::{Host, Player, Send, playing_at};
use super::{KICK, peak, state_of};

const SECOND: usize = 48_000;

/// Plays with and without sleep, and returns the left channel, which must be the same.
fn play_both_ways(frames: usize, events: impl Fn(&mut Host) -> Vec<(usize, Send)>) -> Vec<f32> {
    let [slept, stayed_awake] = [true, false].map(|may_sleep| {
        let mut host = Host::new();
        host.may_sleep = may_sleep;
        host.ports = 1;
        let events = events(&mut host);
        let [left, _] = host.play(frames, &events).remove(0);
        left
    });
    let difference: Vec<_> = slept.iter().zip(stayed_awake).map(|(a, b)| a - b).collect();
    assert!(peak(&difference) < 1e-4, "sleep changed the sound by {}", peak(&difference));
    slept
}

fn sleep(player: &mut Player) {
    assert!((0..100).any(|_| player.play(512, &[], &playing_at(0.0)).is_asleep));
}

fn wakes_and_plays(player: &mut Player) -> bool {
    (0..100).any(|block| {
        peak(player.play(512, &[], &playing_at(f64::from(512 * block) / 48_000.0)).samples) > 0.1
    })
}

#[test]
fn the_pedals_and_the_wheel_are_remembered_through_sleep() {
    let hat = play_both_ways(SECOND, |_| vec![(0, Send::Midi([0xb0, 4, 127])), (24_000, Send::Note(46))]);
    assert!(peak(&hat) > 0.01 && peak(&hat[44_000..]) < 0.01 * peak(&hat));

    let [sustain, bend, on, off] =
        [[0xb0, 64, 127], [0xe0, 0, 127], [0x90, 90, 100], [0x80, 90, 0]].map(Send::Midi);
    let bass = play_both_ways(SECOND, |_| vec![(0, sustain), (0, bend), (12_000, on), (13_000, off)]);
    assert!(peak(&bass[40_000..]) > 0.02);
}

#[test]
fn the_cloud_hears_the_same_past_after_sleep_frozen_or_not() {
    for (freeze, is_heard) in [("on", true), ("off", false)] {
        let cloud = play_both_ways(15 * SECOND, |host| {
            let settings = [("Cloud Source", "live"), ("Cloud Position", "0"), ("Kick Cloud Send", "100")];
            let settings = settings.map(|(name, text)| (0, host.setting(name, text)));
            let freeze = (6_000, host.setting("Cloud Freeze", freeze));
            settings.into_iter().chain([(0, KICK), freeze, (14 * SECOND, Send::Note(91))]).collect()
        });
        assert_eq!(peak(&cloud[14 * SECOND..]) > 0.01, is_heard);
    }
}

#[test]
fn a_state_with_its_sequencer_on_wakes_the_plugin() {
    let mut host = Host::new();
    let mut player = Player::start(&mut host);
    sleep(&mut player);
    assert!(host.load(&state_of("groove/house")) && wakes_and_plays(&mut player));
    player.stop(&mut host);
}

#[test]
fn a_flush_that_switches_the_sequencer_on_wakes_the_plugin() {
    let mut host = Host::new();
    assert!(host.load(&state_of("groove/house")));
    let [off, on] = ["off", "on"].map(|text| host.setting("Sequencer On", text));
    host.flush(&[off]);
    let mut player = Player::start(&mut host);
    sleep(&mut player);
    player.flush(&[(0, on)]);
    assert!(wakes_and_plays(&mut player));
    player.stop(&mut host);
}
