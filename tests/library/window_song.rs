//! The chain, the metre and the whole song in the window.

use egui::{Key, Modifiers};

use super::editor::TestEditor;
use super::window_sequencer::with_pattern;
use crate::codecs::midi;
use crate::engine::Action;

const SONG: &str = "chain = [{ pattern = 1, bars = 2 }, { pattern = 2, bars = 1 }, { pattern = 20, bars = 1 }]\n\
    sequencer.metre = '3/4'\npattern.1.kick.steps = 'x...........'\npattern.2.snare.steps = 'x...........'\n\
    pattern.20.tom = { steps = 'x...........', pitch = [-7, 5] }";

fn links(editor: &TestEditor) -> Vec<(usize, u32)> {
    editor.saved().song.chain.iter().map(|link| (link.pattern + 1, link.bars)).collect()
}

fn drag_link(editor: &mut TestEditor, link: &str, to: &str, x: f32, modifiers: Modifiers) {
    let from = editor.place(link, 0.5, 0.5);
    editor.drag(from, editor.place(to, x, 0.5) - from, modifiers);
}

/// The beat and the key of each note of an export.
fn exported(editor: &TestEditor, name: &str) -> Vec<(f64, u8)> {
    let score = midi::load(&editor.folder.path().join("Exports").join(name)).unwrap().score;
    let note = |&(seconds, action): &(f64, Action)| match action {
        Action::NoteOn { key, .. } => Some(((2_000.0 * seconds).round() / 1_000.0, key)),
        _ => None,
    };
    score.actions.iter().filter_map(note).collect()
}

#[test]
fn links_are_moved_copied_removed_and_given_any_number_of_bars() {
    let (mut editor, before) = with_pattern(SONG);
    drag_link(&mut editor, "Link 1", "Link 3", 0.9, Modifiers::NONE);
    assert_eq!(links(&editor), [(2, 1), (20, 1), (1, 2)]);
    editor.undo_to(&before);
    drag_link(&mut editor, "Link 3", "Link 1", 0.1, Modifiers::ALT);
    assert_eq!(links(&editor), [(20, 1), (1, 2), (2, 1), (20, 1)]);
    editor.click("Bars of the link");
    editor.type_text("1500");
    editor.keys(&[Key::Enter]);
    editor.click_all(&["Copy the link", "Link 3", "Remove the link"]);
    assert_eq!(links(&editor), [(20, 1_500), (20, 1_500), (2, 1), (20, 1)]);
    // An empty pattern in the chain is a rest, and no place for a duplicate.
    editor.click_all(&["Pattern 3", "Add this pattern to the chain", "Pattern 1"]);
    editor.click_all(&["Pattern actions", "Duplicate", "Add this pattern to the chain"]);
    assert!(
        links(&editor)[4..] == [(3, 4), (4, 4)] && editor.saved().song.patterns[3] == before.song.patterns[0]
    );
}

#[test]
fn the_song_and_a_pattern_past_the_sixteenth_are_exported_in_their_metre() {
    let (mut editor, _) = with_pattern(SONG);
    editor.click_all(&["Song as MIDI", "Export"]);
    assert_eq!(
        exported(&editor, "Sound song (1).mid"),
        [(0.0, 36), (3.0, 36), (6.0, 38), (9.0, 41), (9.0, 48)]
    );
    editor.click_all(&["Song as audio", "Export"]);
    let audio = hound::WavReader::open(editor.folder.path().join("Exports/Sound song (1).wav")).unwrap();
    assert!((6 * 48_000..9 * 48_000).contains(&audio.duration()));

    editor.click_all(&["Later patterns", "Pattern 20", "Metre Unit", "/8", "Drag as MIDI", "Export"]);
    assert_eq!(exported(&editor, "Sound pattern 20 (1).mid"), [(0.0, 41), (0.0, 48), (3.0, 41), (3.0, 48)]);
    assert_eq!(editor.value("sequencer.pattern"), 1.0);
}

#[test]
fn the_grid_follows_the_song_when_asked_to() {
    let (mut editor, _) = with_pattern(SONG);
    let mut engine = editor.shared.new_engine(48_000.0);
    editor.click_all(&["Sequencer Song", "Sequencer Play"]);
    editor.process(&mut engine, 3.2, &[]);
    editor.rest();
    assert!(!editor.shows("Snare steps"));
    editor.click("Follow the song");
    assert!(editor.shows("Snare steps"));
    editor.process(&mut engine, 1.5, &[]);
    editor.rest();
    assert!(editor.shows("Tom steps") && editor.shows("Pattern 20") && !editor.shows("Snare steps"));
}
