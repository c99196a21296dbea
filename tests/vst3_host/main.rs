//! The built VST3 plugin, in a strict host. The cases that CLAP shares are in `daw`.
#![cfg(any(target_os = "linux", windows))]
#![allow(unsafe_code, non_snake_case, reason = "it implements and calls VST3's C interfaces")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "every call is made as VST3 says, with live pointers")]

#[path = "../support/built.rs"]
mod built;
#[path = "../support/calls.rs"]
mod calls;
#[path = "../support/daw/mod.rs"]
mod daw;
#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../support/dice.rs"]
mod dice;
mod effect;
#[path = "../support/expression.rs"]
mod expression;
mod host;
mod note_expression;
#[path = "../support/positions.rs"]
mod positions;
mod transport;

use std::sync::atomic::Ordering;

use vst3::Steinberg::VirtualKeyCodes_::{KEY_NUMPAD3, KEY_RETURN, KEY_SPACE};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use built::state_of;
use calls::Call;
use daw::{Daw, Input, Plugin, Processor, Quirks, Setup, places};
use host::{Instance, Player};

const KICK: (usize, Input) = (0, Input::Note(36));

#[test]
fn the_tail_is_infinite_before_anything_has_played() {
    let mut plugin = Instance::create();
    let player = plugin.activate(Setup::default());
    assert_eq!(unsafe { plugin.processor.getTailSamples() }, kInfiniteTail);
    plugin.deactivate(player);
}

#[test]
fn a_part_sent_to_a_bus_that_is_not_active_plays_through_the_main_one() {
    let mut plugin = Instance::create();
    let output = plugin.id_of("Kick Output");
    plugin.set_while_inactive(output, 2.0 / 16.0);
    // The second bus has never been activated, then is, then is not again.
    for (extra_buses, sounding) in [(0, 0), (1, 0), (2, 2), (1, 0)] {
        let mut player = plugin.activate(Setup { extra_buses, ..Setup::default() });
        player.play(256, &[KICK], 0.0);
        let peaks = player.peaks();
        assert!(peaks.iter().enumerate().all(|(bus, &peak)| (peak > 0.01) == (bus == sounding)), "{peaks:?}");
        plugin.deactivate(player);
    }
}

#[test]
fn a_visiting_model_names_its_knobs_and_its_output_and_is_turned_by_them() {
    let mut plugin = Instance::create();
    let knob = plugin.id_of("Tom Knob 1");
    assert!(plugin.load(&state_of(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/visiting.toml"))));
    plugin.idle();
    assert_eq!(plugin.bus_name(2), "Out 2: Sub layer");
    assert!(plugin.params().contains(&("Tom Knob 1: Cutoff".to_owned(), knob)));

    let [closed, open] = ["300 Hz", "8 kHz"].map(|text| {
        let cutoff = plugin.setting("Tom Knob 1", text);
        let mut player = plugin.activate(Setup::default());
        player.play(256, &[(0, cutoff), (0, Input::Note(45))], 0.0);
        let treble = player.left()[..256].windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f32>();
        plugin.deactivate(player);
        treble
    });
    assert!(open > 10.0 * closed && closed > 0.0, "{open} {closed}");
}

#[test]
fn values_that_are_not_numbers_change_neither_the_sound_nor_the_project() {
    let mut plugin = Instance::create();
    let state = plugin.save();
    let id = plugin.id_of("Kick Level");
    let peaks = [None, Some(f64::NAN), Some(f64::INFINITY), Some(f64::NEG_INFINITY)].map(|value| {
        let inputs: Vec<_> =
            [KICK].into_iter().chain(value.map(|value| (5, Input::Value(id, value)))).collect();
        let mut player = plugin.activate(Setup::default());
        let peak = player.play(256, &inputs, 0.0);
        plugin.deactivate(player);
        peak
    });
    assert!(peaks[0] > 0.01 && peaks == [peaks[0]; 4] && plugin.save() == state);
}

#[test]
fn the_resting_values_of_the_controllers_silence_no_general_midi_drum() {
    let mut plugin = Instance::create();
    let Input::Value(id, value) = plugin.setting("Key Map", "general_midi") else { unreachable!() };
    plugin.set_while_inactive(id, value);
    let muted = vec![Input::Value(plugin.id_of("MIDI CC 9|7"), 0.0)];
    let [plain, resting, muted] = [Vec::new(), plugin.reported_values(), muted].map(|inputs| {
        let mut player = plugin.activate(Setup::default());
        // A block has room for only so many events.
        for inputs in inputs.chunks(128) {
            player.play(64, &inputs.iter().map(|&input| (0, input)).collect::<Vec<_>>(), 0.0);
        }
        let note = NoteOnEvent { channel: 9, pitch: 36, tuning: 0.0, velocity: 1.0, length: 0, noteId: -1 };
        let kind = Event_::EventTypes_::kNoteOnEvent as _;
        player.other_events.push(Event {
            r#type: kind,
            __field0: Event__type0 { noteOn: note },
            ..unsafe { std::mem::zeroed() }
        });
        let peak = player.play(256, &[], 0.0);
        plugin.deactivate(player);
        peak
    });
    assert!(plain > 0.1 && (resting / plain - 1.0).abs() < 0.1 && muted == 0.0, "{plain} {resting} {muted}");
}

#[test]
fn an_empty_system_exclusive_message_costs_no_note() {
    let mut plugin = Instance::create();
    let mut player = plugin.activate(Setup::default());
    player
        .other_events
        .push(Event { r#type: Event_::EventTypes_::kDataEvent as _, ..unsafe { std::mem::zeroed() } });
    assert!((0.01..1.0).contains(&player.play(256, &[KICK], 0.0)));
    plugin.deactivate(player);
}

#[test]
fn a_block_that_comes_before_the_setup_is_silent() {
    let mut plugin = Instance::create();
    let mut player = Player::new(
        plugin.processor.clone(),
        Default::default(),
        Setup { extra_buses: 16, ..Setup::default() },
        None,
    );
    (1..=16).for_each(|bus| plugin.activate_bus(bus, true));
    assert_ne!(player.process(256, &[KICK], 0.0), kResultOk);
    assert_eq!(player.peaks(), [0.0; 17]);
    player.stop();
    let mut player = plugin.activate(Setup::default());
    assert!(player.play(256, &[KICK], 0.0) > 0.01);
    plugin.deactivate(player);
}

#[test]
#[ignore = "it opens windows"]
fn a_host_with_no_group_edits_is_told_to_read_a_new_preset() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        daw.plugin(track).handler.has_group_edits.store(false, Ordering::Relaxed);
        daw.click(track, places::PREVIOUS_PRESET);
        daw.wait_until("the project is dirty", |daw| daw.calls(track).has(|call| *call == Call::MarkDirty));
        assert_eq!(daw.calls(track).take(), [Call::Rescan, Call::MarkDirty]);
    });
}

#[test]
#[ignore = "it opens windows"]
fn keys_that_the_host_offers_are_taken_only_by_a_text_field() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        let view = daw.plugin(track).view();
        let offer = |(character, code): (u8, VirtualKeyCodes)| unsafe {
            view.onKeyDown(character.into(), code as int16, 0) == kResultTrue
        };
        let (space, enter) = ((0, KEY_SPACE), (b'\r', KEY_RETURN));
        assert!(!offer(space) && !offer((b's', 0)));
        daw.begin_typing(track);
        assert!([(0, KEY_NUMPAD3), (b'7', 0), space, (b'm', 0), (b's', 0), enter].into_iter().all(offer));
        daw.wait_until("the typed value is taken", |daw| daw.saved_text(track).contains("decay = 0.037\n"));
        daw.wait_until("the space bar is the host's again", |_| !offer(space));
    });
}

#[test]
#[ignore = "it opens windows"]
fn keys_that_the_host_offers_cut_and_paste() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        let view = daw.plugin(track).view();
        daw.begin_typing(track);
        let command = vst3::Steinberg::KeyModifier_::kCommandKey as int16;
        for (keys, modifiers) in [("4", 0), ("ax", command), ("0.", 0), ("vv", command)] {
            for key in keys.bytes() {
                assert_eq!(unsafe { view.onKeyDown(key.into(), 0, modifiers) }, kResultTrue);
            }
            daw.run_for(std::time::Duration::from_millis(500));
        }
        assert_eq!(unsafe { view.onKeyDown(b's'.into(), 0, 0) }, kResultTrue);
        assert_eq!(unsafe { view.onKeyDown(0, KEY_RETURN as int16, 0) }, kResultTrue);
        daw.wait_until("the pasted value is taken", |daw| daw.saved_text(track).contains("decay = 0.44\n"));
    });
}

#[test]
#[ignore = "it opens windows"]
fn a_second_view_disturbs_nothing_and_may_outlive_its_instance() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        let second = daw.plugin(track).new_view();
        assert!(!Instance::attach(&second, &daw.frame(track)));
        assert_eq!(unsafe { second.removed() }, kResultFalse);
        daw.choose_zoom(track, 2);
        daw.wait_for_shape(track, [1_500, 950], 1.25);
        assert!(daw.plugin(track).load(&state_of("groove/house")));
        daw.remove(track);
        assert_eq!(unsafe { second.canResize() }, kResultTrue);
    });
}

#[test]
fn no_released_parameter_of_either_plugin_has_moved() {
    for plugin in [Instance::create(), Instance::create_effect()] {
        positions::assert_none_has_moved(&Vec::from_iter(plugin.params().into_iter().map(|(name, _)| name)));
    }
}
