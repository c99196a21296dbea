//! What the bottom line says, and for how long.

use std::sync::atomic::Ordering;

use super::editor::TestEditor;
use crate::kit::Patch;
use crate::library::Preferences;
use crate::preset::{Preset, SampleFile};

#[test]
fn a_notice_goes_by_itself_and_an_error_stays_longer() {
    let mut editor = TestEditor::new();
    editor.click_all(&["Save preset", "Save"]);
    editor.wait(3.0);
    assert!(editor.shows("Saved Sound"));
    editor.wait(10.0);
    assert!(!editor.shows("Saved Sound"));
    let folder = editor.folder.path().to_owned();
    editor.drop_on("Kick pad", &[&folder]);
    editor.wait(15.0);
    assert!(editor.shows("it has no drums"));
    editor.wait(20.0);
    assert!(!editor.shows("it has no drums"));
}

#[test]
fn nothing_hides_the_alarm_for_a_failed_engine() {
    let mut editor = TestEditor::new();
    editor.click_all(&["Save preset", "Save"]);
    editor.shared.set_engine_failed(true);
    editor.wait(0.1);
    assert!(editor.shows("has silenced Squall") && editor.shows("Saved Sound"));
    editor.right_click("Kick Decay");
    editor.click("Learn a controller");
    assert!(editor.shows("has silenced Squall"));
}

#[test]
fn every_sample_that_a_project_has_lost_is_named() {
    let mut editor = TestEditor::new();
    let names = ["one.wav", "two.wav", "three.wav"];
    let files = names.map(|name| SampleFile::at(editor.folder.path().join(name)));
    editor.load(&Preset {
        samples: Patch::default().sample_ids().into_iter().map(|(_, slot)| slot).zip(files).collect(),
        ..Preset::default()
    });
    assert!(names.iter().all(|name| editor.shows(&format!("{name}: cannot be read: the file is missing"))));
}

#[test]
fn in_ardour_the_window_says_how_to_automate_the_controls_that_it_does_not_list() {
    const PREFERENCE: &str = "Limit automatable parameters per plugin";
    let mut editor = TestEditor::new();
    editor.rest();
    assert!(!editor.shows(PREFERENCE) && !editor.description("Macro 1").contains(PREFERENCE));
    editor.shared.is_in_ardour.store(true, Ordering::Relaxed);
    editor.wait(60.0);
    assert!(editor.shows(PREFERENCE));
    editor.click("Got it");
    assert!(!editor.shows(PREFERENCE) && Preferences::load(editor.folder.path()) != Preferences::default());
    assert!(
        editor.description("Macro 1").contains(PREFERENCE)
            && !editor.description("Kick Decay").contains(PREFERENCE)
    );
}
