//! Loading pieces of presets, presets as one file, and samples that have gone missing.

use egui_kittest::kittest::Queryable;

use super::editor::TestEditor;
use super::measure::{Sound, tone};
use super::take::part_index;
use crate::library;
use crate::preset::Preset;

fn factory(name: &str) -> Preset {
    library::factory_preset(name).unwrap()
}

fn with_mode(mode: &str) -> TestEditor {
    let mut editor = TestEditor::new();
    editor.load_factory("groove/house");
    editor.click_all(&["Browse presets", mode, "Close"]);
    editor
}

#[test]
fn a_kit_leaves_a_running_song_its_patterns_and_its_beat() {
    for mode in ["Whole preset", "Sounds only"] {
        let mut editor = with_mode(mode);
        let before = editor.saved();
        let mut instance = editor.instance();
        instance.set("sequencer.play", true);
        instance.play(0.3);
        editor.rest();
        let running = editor.saved();
        editor.choose_preset("kit/8-bit");
        let mut expected = factory("kit/8-bit");
        expected.take_patterns(&running);
        assert!(editor.saved() == expected && expected.song == before.song, "{mode}");
        assert!(instance.play(2.0).during(1.0..2.0).peak() > 0.05, "{mode}");
        editor.undo_to(&running);
    }
}

#[test]
fn only_a_whole_song_or_its_patterns_replace_the_users_patterns() {
    let (house, techno) = (factory("groove/house"), factory("groove/techno"));
    for (mode, sounds, song) in [
        ("Whole preset", &techno, &techno),
        ("Sounds only", &techno, &house),
        ("Patterns only", &house, &techno),
    ] {
        let mut editor = with_mode(mode);
        editor.choose_preset("groove/techno");
        let mut expected = sounds.clone();
        expected.take_patterns(song);
        assert!(editor.saved() == expected, "{mode}");
    }
}

#[test]
fn one_part_of_any_family_goes_onto_the_pad_that_is_clicked_beside_the_browser() {
    let mut editor = with_mode("One part");
    editor.click_all(&["Browse presets", "Tom pad", "Search"]);
    editor.type_text("acid");
    editor.click("Load bass/acid");
    let mut expected = factory("groove/house");
    expected.load_part(part_index("tom"), &factory("bass/acid"), part_index("bass"));
    assert!(editor.saved() == expected && editor.shows("Picture of"));
}

#[test]
fn the_search_and_the_side_list_go_by_tags() {
    let mut editor = TestEditor::new();
    let shows_only_808s =
        |editor: &TestEditor| editor.shows("Load clap/machine") && !editor.shows("Load bass/acid");
    editor.click("Browse presets");
    editor.type_text("808");
    assert!(shows_only_808s(&editor));
    editor.click_all(&["Close", "Browse presets"]);
    editor.harness.get_by_label("#808").click_accesskit();
    editor.rest();
    assert!(shows_only_808s(&editor));
}

/// Returns an editor whose Kick, Tom and Clap play files in the folder `pack`.
fn with_samples() -> TestEditor {
    let mut editor = TestEditor::new();
    for (pad, name, hz) in [("Kick", "a.wav", 100.0), ("Tom", "b.wav", 300.0), ("Clap", "more/c.wav", 900.0)]
    {
        let path = editor.wav(&format!("pack/{name}"), &Sound::of(0.2, tone(hz)));
        editor.drop_on(&format!("{pad} pad"), &[&path]);
    }
    editor
}

fn all_three(editor: &TestEditor) -> Sound {
    editor.take().hit("kick").hit("tom").hit("clap").render(0.3)
}

#[test]
fn a_preset_that_is_saved_as_one_file_opens_without_its_samples_files() {
    let mut editor = with_samples();
    editor.click_all(&["Save preset", "As one file, with its samples inside"]);
    editor.enter("Name", "Mine");
    std::fs::remove_dir_all(editor.folder.path().join("pack")).unwrap();
    let mut other = TestEditor::new();
    other.drop_on("Kick pad", &[&editor.folder.path().join("Mine.vstpreset")]);
    assert!(all_three(&other) == all_three(&editor) && !other.shows("Locate"));

    let sound = all_three(&editor);
    editor.choose_preset("init");
    editor.choose_preset("Mine");
    assert!(all_three(&editor) == sound);
}

#[test]
fn locating_one_missing_sample_finds_the_others_around_it() {
    let mut editor = with_samples();
    let (sound, folder) = (all_three(&editor), editor.folder.path().to_owned());
    editor.click("Save preset");
    editor.enter("Name", "Mine");
    let elsewhere = tempfile::TempDir::new().unwrap();
    std::fs::rename(folder.join("pack"), elsewhere.path().join("moved")).unwrap();

    let mut editor = TestEditor::new();
    editor.drop_on("Kick pad", &[&folder.join("Mine.toml")]);
    assert_eq!(editor.painted_texts().iter().filter(|text| *text == "Missing").count(), 3);
    editor.click("Locate the missing samples");
    editor.enter("Folder or file", elsewhere.path().join("moved/a.wav").to_str().unwrap());
    assert!(editor.shows("Found 3 samples") && !editor.shows("Locate") && all_three(&editor) == sound);
}
