//! A sample's layers and its waveform, in the window.

use std::path::PathBuf;

use egui::{Key, Modifiers, vec2};

use super::editor::TestEditor;
use super::measure::{Sound, assert_near, tone};
use super::take::part_index;
use crate::preset::Preset;

/// Writes a hit at 300 Hz and a much softer one at 900 Hz.
fn hits(editor: &TestEditor) -> [PathBuf; 2] {
    [("hard.wav", 300.0, 0.8), ("soft.wav", 900.0, 0.1)]
        .map(|(name, hz, gain)| editor.wav(name, &Sound::of(0.2, |time| gain * tone(hz)(time))))
}

fn hz_at(editor: &TestEditor, velocity: u8) -> f32 {
    editor.take().set("tom.variation", 0).hit_at(0.0, "tom", velocity).render(0.2).spectrum().strongest_hz()
}

#[test]
fn files_that_are_dropped_together_become_layers_whose_velocities_can_be_dragged_and_typed() {
    let mut editor = TestEditor::new();
    let [hard, soft] = hits(&editor);
    editor.drop_on("Tom pad", &[&hard, &soft]);
    assert!(editor.description("Tom pad").contains("2 layers"));
    assert!(editor.description("Layer 1").starts_with("soft.wav, velocities 1 to "));
    assert_near(hz_at(&editor, 10), 900.0, 10.0);
    assert_near(hz_at(&editor, 110), 300.0, 10.0);
    let dropped = editor.saved();

    let edge = editor.place("Layer 2", 0.0, 0.5) + vec2(2.0, 0.0);
    editor.drag(edge, editor.place("Layer 2", 0.99, 0.5) - edge, Modifiers::NONE);
    editor.click("Layer 1");
    editor.right_click("Layer To");
    editor.click("Type a value");
    editor.type_text("120");
    editor.keys(&[Key::Enter]);
    assert_near(hz_at(&editor, 110), 900.0, 10.0);
    assert_near(hz_at(&editor, 127), 300.0, 10.0);
    editor.click("Spread the layers over the velocities, from the softest file to the hardest");
    assert_near(hz_at(&editor, 110), 300.0, 10.0);
    (0..2).for_each(|_| editor.click("Undo"));
    editor.undo_to(&dropped);
    editor.undo_to(&Preset::default());
}

#[test]
fn a_layer_is_added_to_take_turns_and_is_removed_again() {
    let mut editor = TestEditor::new();
    let [hard, soft] = hits(&editor);
    editor.drop_on("Tom pad", &[&hard]);
    assert!(!editor.shows("Layer 1"));
    editor.drop_on("Add layers to the sample", &[&soft]);
    let twice = editor.take().hit("tom").hit_at(0.3, "tom", 127).render(0.6);
    let [first, second] = [0.0..0.2, 0.3..0.5].map(|span| twice.during(span).spectrum().strongest_hz());
    assert_near(first + second, 1_200.0, 20.0);

    editor.click_all(&["Layer 1", "Remove the layer"]);
    let layers = editor.saved().layers_of(part_index("tom"));
    assert_eq!(Vec::from_iter(layers.iter().map(|(file, _)| file.name())), ["soft.wav"]);
}

#[test]
fn a_marker_moves_more_finely_in_a_waveform_that_is_zoomed() {
    let mut editor = TestEditor::new();
    let path = editor.wav("long.wav", &Sound::of(2.0, tone(300.0)));
    editor.drop_on("Sampler A pad", &[&path]);
    let moved = |editor: &mut TestEditor| {
        let before = editor.value("sampler_a.start");
        editor.drag(editor.place("Sampler A Start marker", 0.5, 0.5), vec2(40.0, 0.0), Modifiers::NONE);
        editor.value("sampler_a.start") - before
    };
    let whole = moved(&mut editor);
    editor.click_all(&["Zoom in"; 3]);
    assert_near(whole / moved(&mut editor), 8.0, 0.2);
    editor.harness.hover_at(editor.place("Waveform", 0.5, 0.5));
    editor.harness.event(super::window::notches(-20.0));
    editor.rest();
    assert_near(moved(&mut editor), whole, 1e-3);
}
