//! Parts that are layered on others.

use super::measure::{Sound, assert_near};
use super::take::{Take, part_index, preset_of};
use crate::engine::Action;
use crate::preset::Preset;

const SUB_LAYER: &str = "[tom]\nmodel = 'saw'\nfollows = 'kick'\nreverb_send = 0\nrelease = 0.02\n";

fn stem(take: &Take, part: &str) -> Sound {
    take.render_stems(1.0).swap_remove(part_index(part))
}

#[test]
fn a_layer_is_struck_with_its_leader_by_a_key_a_pad_or_a_step_and_ends_with_it() {
    let take =
        Take::with(&preset_of(&format!("{SUB_LAYER}[pattern.1.kick]\nsteps = 'x...............'\ngate = 2")));
    let by_pad = take.clone().hit("kick").at(0.25, Action::Release { part: 0 });
    for take in [take.clone().note(0.0, 36).note_off(0.25, 36), by_pad, take.set("sequencer.on", true)] {
        let layer = stem(&take, "tom");
        assert_eq!(take.parts_heard(), ["kick", "tom"]);
        assert_near(layer.during(0.05..0.25).spectrum().strongest_hz(), 55.0, 5.0);
        assert!(layer.during(0.5..1.0).peak() < 1e-4);
    }
}

#[test]
fn a_layer_leaves_its_leader_as_it_was_and_has_its_own_strip() {
    let [alone, layered] = ["", SUB_LAYER].map(|text| Take::with(&preset_of(text)).note(0.0, 36));
    assert!(stem(&alone, "kick") == stem(&layered, "kick"));
    assert_eq!(layered.clone().set("kick.mute", true).parts_heard(), ["tom"]);
    assert!(stem(&layered.set("tom.pan", 1), "tom").balance_db().abs() > 40.0);
    assert_eq!(Take::with(&preset_of(SUB_LAYER)).hit("tom").parts_heard(), ["tom"]);
}

#[test]
fn layers_can_be_chained_and_none_is_struck_twice() {
    let chain = Take::with(&preset_of("tom.follows = 'kick'\nclap.follows = 'tom'")).note(0.0, 36);
    assert_eq!(chain.parts_heard(), ["kick", "tom", "clap"]);
    let same_key = chain.clone().set("tom.key", 36);
    assert!(chain.render(0.5) == same_key.render(0.5));
}

#[test]
fn a_layer_takes_the_pitch_of_a_step_or_of_the_keyboard() {
    let pitch = |take: Take| stem(&take, "tom").during(0.1..0.5).spectrum().strongest_hz();
    let step = "sequencer.on = true\n[pattern.1.kick]\nsteps = 'x...............'\npitch = 12\ngate = 8\n";
    assert_near(pitch(Take::with(&preset_of(&format!("{step}{SUB_LAYER}")))), 110.0, 4.0);
    assert_near(pitch(Take::with(&preset_of(SUB_LAYER)).set("keys", "kick").note(0.0, 57)), 220.0, 4.0);
}

#[test]
fn a_layer_has_the_lanes_of_its_own_track_and_a_hit_that_a_lane_mutes_has_no_layer() {
    let text = "sequencer.on = true\nclap.follows = 'kick'\nclap.reverb_send = 0\n[pattern.1.clap]\nlanes.pan = [-1, 0, 0, 0, 1, 0, 0, 0]
        [pattern.1.kick]\nsteps = 'x...x...x...'\nlanes.mute = [false, false, false, false, false, false, false, false, true]";
    let clap = Take::with(&preset_of(text)).render_stems(1.4).swap_remove(part_index("clap"));
    let [first, second] = [0.0..0.2, 0.55..0.7].map(|time| clap.during(time).balance_db());
    assert!(first * second < -400.0, "{first} {second}");
    assert!(clap.during(1.0..1.4).peak() < 0.01 * clap.peak());
}

#[test]
fn layers_never_choke_each_other_and_are_choked_together() {
    let hats = Take::with(&preset_of("open_hat.follows = 'closed_hat'")).hit("closed_hat");
    assert!(stem(&hats, "open_hat").during(0.2..0.3).peak() > 1e-3);

    let layered = Take::with(&preset_of("crash.follows = 'open_hat'")).hit("open_hat");
    assert!(stem(&layered, "crash").during(0.3..0.5).peak() > 1e-3);
    for seconds in [0.0, 0.1] {
        assert_eq!(
            stem(&layered.clone().hit_at(seconds, "closed_hat", 100), "crash").during(0.3..0.5).peak(),
            0.0
        );
    }
}

#[test]
fn a_circle_of_layers_is_refused() {
    for (text, error) in [
        ("tom.follows = 'tom'", "line 2: `tom` would follow itself"),
        (
            "tom.follows = 'kick'\nclap.follows = 'tom'\nkick.follows = 'clap'",
            "line 4: `kick` would follow itself",
        ),
    ] {
        assert_eq!(
            Preset::from_toml(format!("format = 3\n{text}").as_bytes()).unwrap_err().to_string(),
            error
        );
    }
}
