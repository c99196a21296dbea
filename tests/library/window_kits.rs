//! Opening kits in the window, and the file browser's search and bookmarks.

use std::path::PathBuf;

use super::editor::{AS_IT_IS, FIT, TestEditor};
use super::measure::{Sound, assert_near, tone};
use super::take::Take;
use crate::preset::Preset;

fn hit(hz: f64) -> Sound {
    Sound::of(0.25, |time| 0.5 * tone(hz)(time) * (1.0 - 4.0 * time))
}

/// Writes a pack, and returns its folder and its files.
fn pack(editor: &TestEditor) -> (PathBuf, [PathBuf; 6]) {
    let files = [
        ("Kicks/Deep", 60.0),
        ("Kicks/Hard", 90.0),
        ("SN", 300.0),
        ("Tom 1", 200.0),
        ("Tom 2", 130.0),
        ("Vox", 700.0),
    ];
    (
        editor.folder.path().join("Pack"),
        files.map(|(name, hz)| editor.wav(&format!("Pack/{name}.wav"), &hit(hz))),
    )
}

fn hz_on(editor: &TestEditor, key: u8) -> f32 {
    Take::with(&editor.saved())
        .set("sequencer.on", false)
        .note(0.0, key)
        .render(0.2)
        .spectrum()
        .strongest_hz()
}

#[test]
fn a_dropped_folder_becomes_the_kit_under_the_song_with_a_report_and_one_undo() {
    let mut editor = TestEditor::new();
    editor.load_factory("groove/rock");
    editor.click("Lock Snare");
    let (before, (folder, _)) = (editor.saved(), pack(&editor));
    editor.drop_on("Ride pad", &[&folder]);
    assert!(
        editor.shows("Kick: Deep") && editor.shows("Tom +5: Tom 1") && editor.shows("Unchanged: Snare, Clap")
    );
    assert!(!crate::editor::wants_keys(&editor.harness.ctx));
    for (key, hz) in [(36, 60.0), (45, 130.0), (48, 200.0)] {
        assert_near(hz_on(&editor, key), hz, 6.0);
    }
    assert!(editor.saved().song == before.song && editor.saved().layers_of(2).is_empty());
    editor.undo_to(&before);
    assert!(!editor.shows("Kick: Deep"));
}

#[test]
fn files_of_different_drums_are_spread_whichever_pad_they_are_dropped_on() {
    let mut editor = TestEditor::new();
    let (_, files) = pack(&editor);
    editor.drop_at("Kick pad", FIT, &[&files[2], &files[0]]);
    assert_near(hz_on(&editor, 36), 60.0, 6.0);
    assert_near(hz_on(&editor, 38), 300.0, 8.0);
    assert!(editor.saved().samples.is_empty() && editor.saved().tables.len() == 2);

    editor.click("Fit the whole kit");
    editor.finish();
    assert!(editor.saved().samples.len() == 2 && editor.saved().tables.is_empty());

    let mut editor = TestEditor::new();
    let nameless = ["closed_hat", "kick"].map(|part| Take::dry().hit(part).render(0.5));
    let files = [0, 1].map(|number| editor.wav(&format!("{number}.wav"), &nameless[number]));
    editor.drop_on("Snare pad", &[&files[0], &files[1]]);
    assert!(editor.shows("Kick: 1") && editor.shows("Closed Hat: 0"));
}

#[test]
fn a_kit_that_is_cancelled_or_overtaken_by_a_preset_changes_nothing() {
    let mut editor = TestEditor::new();
    let long = Take::dry().hit("crash").render(8.0);
    let files = ["crash.wav", "ride.wav", "open hat.wav"].map(|name| editor.wav(name, &long));
    let start = |editor: &mut TestEditor| {
        editor.begin_drop("Kick pad", FIT, &[&files[0], &files[1], &files[2]]);
        editor.harness.step();
        assert!(editor.shows("Fitting 3 files"));
    };
    start(&mut editor);
    editor.click("Cancel the kit");
    editor.finish();
    assert_eq!(editor.saved(), Preset::default());
    start(&mut editor);
    editor.load_factory("kit/8-bit");
    editor.finish();
    assert!(editor.saved().labels.iter().all(|label| label.origin.is_none()));
}

#[test]
fn the_arrows_on_a_pad_step_through_the_others_of_its_kind_until_it_has_another_sound() {
    let mut editor = TestEditor::new();
    let (folder, files) = pack(&editor);
    editor.drop_on("Kick pad", &[&folder]);
    let opened = editor.saved();
    // A project that is reopened still knows its kit.
    editor.load(&opened);
    editor.click_all(&["Kick pad", "Next drum of its kind"]);
    editor.finish();
    assert!(editor.shows("Kick now has Hard"));
    assert_near(hz_on(&editor, 36), 90.0, 6.0);
    editor.click("Previous drum of its kind");
    editor.finish();
    assert_near(hz_on(&editor, 36), 60.0, 6.0);

    assert!(editor.description("Perc pad").starts_with("Vox"));
    editor.drop_on("Perc pad", &[&files[2]]);
    assert!(editor.description("Perc pad").starts_with("SN") && !editor.shows("Next drum of its kind"));
}

#[test]
fn each_tom_is_shown_by_itself_and_is_fitted_by_itself() {
    let mut editor = TestEditor::new();
    let (folder, _) = pack(&editor);
    editor.drop_on("Kick pad", &[&folder]);
    editor.click_all(&["Close", "Tom pad"]);
    assert!(editor.description("Tom pad").contains("2 sounds") && !editor.shows("Layer 2"));
    editor.click_all(&["Stroke", "Tom +5"]);
    assert!(editor.description("Layer 2").starts_with("Tom 1.wav"));

    let level = |editor: &TestEditor| Take::with(&editor.saved()).note(0.0, 48).render(0.2).rms_db();
    let sampled_db = level(&editor);
    editor.click("Turn the sample into its fit");
    editor.finish();
    assert_eq!(editor.saved().tables[&1].len(), 2);
    assert_near(hz_on(&editor, 48), 200.0, 6.0);
    assert_near(level(&editor), sampled_db, 1.5);
    editor.click("Turn the fit back into its sample");
    assert_near(level(&editor), sampled_db, 0.01);
}

#[test]
fn the_browser_searches_below_its_folder_keeps_bookmarks_and_opens_a_kit() {
    let mut editor = TestEditor::new();
    let (folder, _) = pack(&editor);
    std::fs::write(folder.join("Kicks/One.sfz"), "<region> key=38 sample=Hard.wav").unwrap();
    editor.click_all(&["Browse presets", "Open a kit…"]);
    editor.enter("Folder or file", &folder.to_string_lossy());
    editor.click_all(&["Bookmark", "Search here and below"]);
    editor.type_text("hard KICK");
    let found = PathBuf::from_iter(["Kicks", "Hard.wav"]);
    assert!(editor.shows(&found.to_string_lossy()) && !editor.shows("Deep.wav") && !editor.shows("SN.wav"));
    editor.click_all(&["Up one folder", "Close", "Browse presets", "Open a kit…", "Bookmarks"]);
    editor.click_all(&["Pack", "Open this folder"]);
    editor.finish();
    assert_near(hz_on(&editor, 38), 300.0, 8.0);

    editor.click("Open another…");
    editor.enter("Folder or file", &folder.to_string_lossy());
    editor.click_all(&["Remove bookmark", "Kicks", "One.sfz", "Open it"]);
    editor.finish();
    assert_near(hz_on(&editor, 38), 90.0, 6.0);
    editor.click("Open another…");
    assert!(!editor.shows("Bookmarks"));
}

#[test]
fn a_new_sound_on_perc_leaves_the_level_of_its_percussion() {
    let level = |preset: &Preset, key: u8| Take::with(preset).note(0.0, key).render(0.2).rms_db();
    for height in [AS_IT_IS, FIT] {
        let mut editor = TestEditor::new();
        let path = editor.wav("quiet.wav", &hit(400.0));
        editor.drop_at("Perc pad", height, &[&path]);
        assert_near(level(&editor.saved(), 56), level(&Preset::default(), 56), 1.0);
        assert!(level(&editor.saved(), 60) > -27.0);
    }
}
