//! Every note that the window starts comes to an end.

use std::sync::atomic::Ordering;

use egui::vec2;

use super::editor::TestEditor;
use super::fitting::write_wav;
use super::instance::Instance;
use super::measure::{Sound, tone};

fn with_piano_roll() -> (TestEditor, Instance) {
    let mut editor = TestEditor::new();
    editor.load_factory("bass/reese");
    editor.click_all(&["Sequencer", "Bass piano roll"]);
    let instance = editor.instance();
    (editor, instance)
}

#[track_caller]
fn assert_falls_silent(instance: &mut Instance) {
    assert_eq!(instance.play(8.0).during(7.0..8.0).peak(), 0.0);
}

#[test]
fn a_note_in_the_piano_roll_sounds_while_the_mouse_holds_it() {
    let (mut editor, mut instance) = with_piano_roll();
    let place = editor.place("Bass notes", 0.1, 0.5);
    editor.press(place);
    let first = instance.play(2.0).during(1.5..2.0);
    editor.harness.hover_at(place - vec2(0.0, 40.0));
    editor.wait(0.3);
    let second = instance.play(2.0).during(1.5..2.0);
    assert!(first.peak() > 0.02 && second.peak() > 0.02 && second.minus(&first).peak() > 0.02);
    editor.harness.drop_at(place - vec2(0.0, 40.0));
    editor.rest();
    assert_falls_silent(&mut instance);
}

#[test]
fn a_pad_is_let_go_though_the_host_took_no_block_for_a_hundred_clicks() {
    let mut editor = TestEditor::new();
    let mut instance = editor.instance();
    let place = editor.place("Cloud pad", 0.5, 0.2);
    editor.press(place);
    assert!(instance.play(1.0).peak() > 0.01);
    editor.harness.drop_at(place);
    for _ in 0..50 {
        editor.click_all(&["Kick pad", "Snare pad"]);
    }
    assert_falls_silent(&mut instance);
}

#[test]
fn closing_the_window_ends_its_notes_and_the_file_that_it_plays() {
    let mut editor = TestEditor::new();
    let mut instance = editor.instance();
    let path = editor.folder.path().join("long.wav");
    write_wav(&Sound::of(20.0, tone(300.0)), &path);
    editor.click("Fit Kick to a recording");
    editor.enter("Folder or file", path.parent().unwrap().to_str().unwrap());
    editor.click("long.wav");
    assert!(instance.play(0.5).peak() > 0.1);
    editor.harness.state_mut().close();
    editor.shared.is_window_open.store(false, Ordering::Relaxed);
    assert_falls_silent(&mut instance);

    // A host may close the window from inside a frame, and then the editor is not told.
    let mut editor = TestEditor::new();
    let mut instance = editor.instance();
    editor.press(editor.place("Cloud pad", 0.5, 0.2));
    assert!(instance.play(1.0).peak() > 0.01);
    editor.shared.is_window_open.store(false, Ordering::Relaxed);
    assert_falls_silent(&mut instance);
}
