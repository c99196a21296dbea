//! Finding and saving presets, and work that is under way when the preset changes.

use egui::Key;
use egui_kittest::kittest::Queryable;

use super::editor::{FIT, TestEditor};
use super::fitting::write_wav;
use super::measure::{Sound, tone};
use super::take::{Take, part_index};
use crate::editor;
use crate::library;

#[test]
fn a_name_is_typed_straight_after_save_and_enter_saves_it() {
    let mut editor = TestEditor::new();
    editor.click("Save preset");
    assert!(editor::wants_keys(&editor.harness.ctx));
    editor.type_text("My kit");
    editor.keys(&[Key::Enter]);
    assert!(editor.folder.path().join("My kit.toml").is_file() && !editor::wants_keys(&editor.harness.ctx));

    // The question about a file that exists keeps the keys too, and Enter replaces nothing.
    editor.click_all(&["Mutate the part", "Save preset"]);
    editor.enter("Description", "Warm");
    assert!(editor.shows("already exists") && editor::wants_keys(&editor.harness.ctx));
    editor.keys(&[Key::Enter, Key::Escape]);
    assert!(!library::load(&editor.folder.path().join("My kit.toml")).unwrap().changes(0));
    assert!(!editor::wants_keys(&editor.harness.ctx));
}

#[test]
fn an_export_does_not_replace_a_sample_that_the_sound_plays() {
    let mut editor = TestEditor::new();
    let path = editor.folder.path().join("Exports/Loop.wav");
    std::fs::create_dir(path.parent().unwrap()).unwrap();
    write_wav(&Sound::of(0.1, tone(300.0)), &path);
    editor.drop_on("Sampler A pad", &[&path]);
    editor.click_all(&["Sequencer", "Drag as audio"]);
    editor.enter("Name", "Loop");
    assert!(editor.shows("would be overwritten") && !editor.shows("Replace it"));
}

#[test]
fn the_browser_stays_on_one_part_from_visit_to_visit() {
    let mut editor = TestEditor::new();
    editor.load_factory("groove/house");
    let before = editor.saved();
    editor.click_all(&["Kick pad", "Browse presets", "One part", "Close", "Snare pad", "Browse presets"]);
    editor.type_text("snare ballad");
    editor.keys(&[Key::Enter]);
    let mut expected = before;
    let snare = part_index("snare");
    expected.load_part(snare, &library::factory_preset("snare/ballad").unwrap(), snare);
    assert!(editor.saved() == expected);
}

#[test]
fn a_preset_comes_first_when_its_name_is_typed() {
    let mut editor = TestEditor::new();
    for name in ["groove/dub-techno", "groove/techno", "groove/house", "kit/acoustic", "init"] {
        editor.choose_preset(name);
        assert_eq!(editor.saved().name, name);
    }
    // Enter may come before the presets have been read.
    editor.harness.get_by_label("Browse presets").click();
    editor.harness.run_steps(2);
    editor.harness.event(egui::Event::Text("Techno".to_owned()));
    editor.keys(&[Key::Enter]);
    assert_eq!(editor.saved().name, "groove/techno");
}

#[test]
fn a_fit_does_not_land_in_a_sound_that_was_chosen_after_it_began() {
    for (button, name) in [("Next preset", "bass/acid"), ("Reset the part", "")] {
        let mut editor = TestEditor::new();
        let path = editor.folder.path().join("crash.wav");
        write_wav(&Take::dry().hit("crash").render(8.0), &path);
        editor.begin_drop("Kick pad", FIT, &[&path, &path, &path]);
        editor.harness.get_by_label(button).click();
        editor.finish();
        assert!(editor.saved().name == name && editor.saved().tables.is_empty(), "{button}");
        assert!(editor.shows("cancelled"), "{button}");
    }
}
