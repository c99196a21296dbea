//! Making routes, morphs and tunings in the window, and the mixer's effects.

use std::sync::Arc;

use egui::{Modifiers, vec2};

use super::editor::TestEditor;
use super::measure::assert_near;
use crate::dsp::Stereo;
use crate::engine::{Action, Event, Outputs, Transport};
use crate::kit::{Source, catalog};
use crate::plugin::player::Player;

fn routes(editor: &TestEditor) -> Vec<(String, String, f32)> {
    let routes = editor.saved().modulation.routes.into_iter();
    routes.map(|route| (route.source.id(), catalog().params[route.target].id.clone(), route.depth)).collect()
}

fn turn(editor: &mut TestEditor, name: &str, points: f32) {
    editor.drag(editor.place(name, 0.5, 0.5), vec2(0.0, -points), Modifiers::NONE);
}

/// Plays one block with the window open.
fn play(editor: &TestEditor, player: &mut Player, actions: &[Action]) {
    editor.shared.is_window_open.store(true, std::sync::atomic::Ordering::Relaxed);
    let [mut left, mut right] = [[0.0; 2_400]; 2];
    let events = actions.iter().map(|&action| Event { frame: 0, action });
    player.process(events, &Transport::default(), &mut Outputs::new(Stereo::new(&mut left, &mut right)));
}

#[test]
fn an_armed_source_makes_knobs_set_its_depth_and_leaves_the_hosts_values_alone() {
    let mut editor = TestEditor::new();
    let decay = editor.value("kick.decay");
    let before = editor.take().hit("kick").render(0.3);
    editor.click("Arm Macro 2");
    turn(&mut editor, "Kick Decay", -33.0);
    assert_eq!(routes(&editor), [("macro_2".into(), "kick.decay".into(), -0.3)]);
    assert_eq!((editor.value("kick.decay"), editor.told().replace('d', "")), (decay, String::new()));

    turn(&mut editor, "Macro 2", 220.0);
    assert!(
        editor.value("macro_2") == 1.0
            && editor.take().hit("kick").render(0.3).rms_db() < before.rms_db() - 3.0
    );
    editor.click("Disarm");
    turn(&mut editor, "Kick Decay", 20.0);
    assert!(editor.value("kick.decay") > decay && routes(&editor).len() == 1);
    (0..3).for_each(|_| editor.click("Undo"));
    assert!(routes(&editor).is_empty());
}

#[test]
fn the_list_shows_changes_and_removes_routes() {
    let mut editor = TestEditor::new();
    editor.click("Modulation");
    for source in ["Arm LFO 3", "Arm Velocity"] {
        editor.click(source);
        editor.click("Mixer");
        turn(&mut editor, "Snare Delay Send", 55.0);
        editor.click("Modulation");
    }
    turn(&mut editor, "LFO 3 to Snare Delay Send", -110.0);
    editor.click("Remove Velocity to Snare Delay Send");
    assert_eq!(routes(&editor), [("lfo_3".into(), "snare.delay_send".into(), -0.5)]);
    editor.click("Remove all routes");
    assert!(routes(&editor).is_empty());
}

#[test]
fn a_knob_learns_the_next_controller_that_moves_and_shows_where_that_puts_it() {
    let mut editor = TestEditor::new();
    let mut player = Player::new(48_000.0, Arc::clone(&editor.shared)).unwrap();
    let cc = |number, value| Action::Controller { channel: 3, number, value };
    for number in [21, 22] {
        editor.right_click("Kick Drive");
        editor.click("Learn a controller");
        play(&editor, &mut player, &[cc(101, 0.5), cc(number, 0.25)]);
        editor.rest();
        assert_eq!(routes(&editor), [(format!("cc_{number}"), "kick.drive".into(), 1.0)]);
    }
    play(&editor, &mut player, &[cc(22, 0.75)]);
    assert_eq!(editor.shared.monitor.offset(catalog().find("kick.drive").unwrap()), 0.75);
    editor.right_click("Kick Drive");
    editor.click("Remove the route from CC 22");
    assert!(routes(&editor).is_empty());
}

#[test]
fn a_macro_is_renamed_and_morphs_to_a_preset_or_a_variation() {
    let mut editor = TestEditor::new();
    editor.right_click("Macro 1");
    editor.click("Morph to…");
    editor.type_text("groove/house");
    editor.click("Morph to groove/house");
    assert!(editor.shows("stay as they are: Closed Hat") && routes(&editor).len() > 10);
    assert_eq!(editor.saved().modulation.name_of(Source::Macro(0)), "House");
    editor.right_click("Macro 1");
    editor.click("Rename…");
    editor.enter("Name", "Night");
    assert_eq!(editor.saved().modulation.macro_names[0], "Night");

    editor.right_click("Macro 5");
    editor.click("Morph to…");
    editor.click("A variation of this sound");
    assert!(routes(&editor).iter().filter(|route| route.0 == "macro_5").count() > 100);
    (0..3).for_each(|_| editor.click("Undo"));
    assert_eq!(editor.saved().modulation, Default::default());
}

#[test]
fn drawing_on_an_lfo_makes_it_drawn() {
    let mut editor = TestEditor::new();
    editor.click("Modulation");
    let (from, to) = (editor.place("Draw LFO 2", 0.01, 0.25), editor.place("Draw LFO 2", 0.99, 0.25));
    editor.drag(from, to - from, Modifiers::NONE);
    assert_near(editor.saved().modulation.drawing(1)[30], 0.5, 0.01);
    assert!(editor.saved().to_toml().contains("[lfo_2]\nshape = \"drawn\""));
}

#[test]
fn a_tuning_is_loaded_and_removed_and_a_bad_one_changes_nothing() {
    let mut editor = TestEditor::new();
    let [good, bad] = [("good.scl", "Fifths\n1\n3/2"), ("bad.scl", "Wrong\n2\n3/2")].map(|(name, text)| {
        std::fs::write(editor.folder.path().join(name), text).unwrap();
        editor.folder.path().join(name).display().to_string()
    });
    ["Modulation", "Tuning", "Load a Scala file…"].into_iter().for_each(|name| editor.click(name));
    editor.enter("Folder or file", &good);
    editor.enter("Folder or file", &bad);
    assert!(editor.shows("line 3: the file ends after 1 of its 2 notes"));
    assert_near(editor.take().assets.pitches.get(61), 67.02, 0.01);
    ["Close", "Tuning", "Equal temperament"].into_iter().for_each(|name| editor.click(name));
    assert_eq!(editor.saved().tuning, None);
}

#[test]
fn the_mixer_meters_the_compressor() {
    let mut editor = TestEditor::new();
    editor.click("Mixer");
    editor.click("Show Compressor");
    editor.enter("Type Master Compressor Ratio", "10");
    let mut player = Player::new(48_000.0, Arc::clone(&editor.shared)).unwrap();
    assert!(editor.shows("Gain reduction 0.0 dB"));
    play(&editor, &mut player, &[Action::Strike { part: 0, velocity: 1.0 }]);
    editor.harness.step();
    assert!(editor.shows("Gain reduction") && !editor.shows("Gain reduction 0.0 dB"));
}
