//! Dropping files on the window, dragging them out of it, and its two browsers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{HoveredFile, Key, vec2};

use super::editor::{AS_IT_IS, AS_SOURCE, FIT, TestEditor};
use super::fitting::ringing;
use super::measure::{Sound, assert_near, tone};
use super::take::part_index;
use crate::codecs::midi;
use crate::dsp::Stereo;
use crate::editor;
use crate::engine::{Action, Outputs, Transport};
use crate::library;
use crate::preset::{Preset, SampleFile};

fn file(editor: &TestEditor, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    let path = editor.folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

#[test]
fn recordings_that_are_dropped_on_two_drums_at_once_fit_both() {
    let mut editor = TestEditor::new();
    let [low, high] =
        [130.0, 500.0].map(|hz| editor.wav(&format!("{hz}.wav"), &Sound::of(0.4, ringing(hz, 0.3))));
    editor.harness.hover_at(editor.place("Tom pad", 0.5, FIT));
    editor.harness.input_mut().hovered_files =
        vec![HoveredFile { path: Some(low.clone()), ..HoveredFile::default() }];
    editor.harness.step();
    editor.harness.input_mut().hovered_files =
        vec![HoveredFile { path: Some(low.clone()), ..HoveredFile::default() }];
    editor.harness.step();
    assert!(editor.shows("Drop to fit Tom to 130.wav"));
    editor.harness.input_mut().hovered_files.clear();

    editor.begin_drop("Tom pad", FIT, &[&low]);
    editor.drop_at("Snare pad", FIT, &[&high]);
    for (part, hz) in [("tom", 130.0), ("snare", 500.0)] {
        assert_near(editor.take().hit(part).render(0.3).pitch_at(0.1), hz, 0.02 * hz);
    }
    assert!(editor.heard().peak() > 0.02);
    editor.click("Undo");
    editor.undo_to(&Preset::default());
}

#[test]
fn a_recording_that_is_dropped_on_a_part_that_plays_samples_is_heard_there_and_decoded_once() {
    let mut editor = TestEditor::new();
    let path = editor.wav("tone.wav", &Sound::of(1.0, tone(700.0)));
    for (pad, part) in
        [("Sampler B", "sampler_b"), ("Cloud", "cloud"), ("Pulsar", "pulsar"), ("Waveset", "waveset")]
    {
        let before = editor.take().hit(part).render(0.3);
        editor.drop_at(
            &format!("{pad} pad"),
            if part == "sampler_b" { AS_IT_IS } else { AS_SOURCE },
            &[&path],
        );
        assert!(editor.take().hit(part).render(0.3) != before && editor.shows("now has tone.wav"), "{pad}");
        let (slot, file) = editor.shared.preset().samples.pop_first().unwrap();
        let playing = editor.shared.assets.current().sample(slot).cloned().unwrap();
        assert!(slot.part == part_index(part) && Arc::ptr_eq(&file.decoded().unwrap(), &playing));
        editor.undo_to(&Preset::default());
    }
    editor.drop_on("Choose second sample", &[&path]);
    assert!(
        editor.saved().samples.keys().all(|slot| slot.index == 1) && editor.value("waveset.transform") != 0.0
    );
    let loaded = editor.saved();
    editor.undo_to(&Preset::default());
    editor.click("Redo");
    assert_eq!(editor.saved(), loaded);
}

#[test]
fn a_dropped_preset_opens_and_a_dropped_midi_file_becomes_a_pattern() {
    let mut editor = TestEditor::new();
    let preset = file(&editor, "Long ride.TOML", "format = 1\nride.decay = 30");
    editor.drop_on("Kick Decay", &[&preset]);
    assert!(
        editor.value("ride.decay") == 30.0 && editor.shows("Preset Long ride") && editor.shows("Ride Decay")
    );
    editor.undo_to(&Preset::default());

    let hits = [(0.0, Action::note_on(9, 36, 1.0)), (0.5, Action::note_on(9, 38, 1.0))];
    let beat = file(&editor, "no extension", midi::encode(&hits, &Default::default(), 2.0));
    editor.click("Sequencer");
    editor.drop_on("Snare pad", &[&beat]);
    assert!(editor.saved().song.patterns[0].has_hits() && editor.shows("Snare steps"));
    assert!(!editor.shows("Clap steps"));
    let first = editor.saved();
    editor.drop_on("Pattern 5", &[&beat]);
    assert!(editor.saved().song.patterns[4].has_hits());
    editor.undo_to(&first);
    editor.undo_to(&Preset::default());
}

#[test]
fn a_wrong_file_gets_a_plain_message_and_changes_nothing() {
    let mut editor = TestEditor::new();
    let folder = editor.folder.path().to_owned();
    std::fs::create_dir(folder.join("Empty")).unwrap();
    for (path, pad, message) in [
        (file(&editor, "notes.txt", "Buy strings and sticks."), "Kick pad", "notes.txt: "),
        (file(&editor, "cover.png", [0x89; 500]), "Cloud pad", "cover.png: "),
        (file(&editor, "empty.wav", ""), "Sampler A pad", "empty.wav: the file is empty"),
        (file(&editor, "Cargo.toml", "[package]"), "Kick pad", "Cargo.toml: "),
        (file(&editor, "song.mid", "words"), "Kick pad", "this is not a Standard MIDI File"),
        (folder.join("gone.wav"), "Waveset pad", "gone.wav: cannot be read"),
        (file(&editor, "kit.zip", "PK"), "Kick pad", "kit.zip: this is a ZIP archive"),
        (file(&editor, "kit.sfz", "<region>"), "Kick pad", "kit.sfz: it has no drums"),
        (folder.join("Empty"), "Kick pad", "Empty: it has no drums"),
    ] {
        for height in [AS_IT_IS, AS_SOURCE, FIT] {
            editor.drop_at(pad, height, &[&path]);
            assert!(editor.shows(message), "{message}");
            assert_eq!((editor.saved(), editor.told().as_str()), (Preset::default(), ""));
        }
    }
}

/// Returns the file that the system is given to drag.
fn drag_out(editor: &mut TestEditor, name: &str) -> PathBuf {
    let from = editor.place(name, 0.5, 0.3);
    editor.press(from);
    editor.harness.hover_at(from + vec2(0.0, 200.0));
    editor.rest();
    let path = editor::take_dragged_file(&editor.harness.ctx).unwrap();
    editor.harness.drop_at(from + vec2(0.0, 200.0));
    editor.rest();
    path
}

#[test]
fn a_pattern_is_dragged_out_at_the_hosts_tempo_and_a_pad_as_one_hit() {
    let mut editor = TestEditor::new();
    editor.click("Sequencer");
    editor.click_at("Snare steps", 4.5 / 16.0, 0.5);
    let sound = editor.saved();
    let mut silence = Sound::of(0.01, |_| 0.0);
    let mut outputs = Outputs::new(Stereo::new(&mut silence.left, &mut silence.right));
    let transport = Transport { beats_per_minute: 96.0, ..Transport::default() };
    editor.shared.new_engine(48_000.0).process_monitored(
        [],
        &transport,
        &mut outputs,
        &editor.shared.monitor,
    );

    let notes = midi::load(&drag_out(&mut editor, "Drag as MIDI")).unwrap().score.actions;
    assert_eq!(
        notes.iter().filter(|(_, action)| matches!(action, Action::NoteOn { key: 38, .. })).count(),
        4
    );
    let audio = drag_out(&mut editor, "Drag as audio");
    assert!(
        audio.ends_with("Exports/Sound pattern 1 96 BPM (1).wav")
            && SampleFile::at(&audio).length().unwrap().seconds() == 10.0
    );

    let hit = drag_out(&mut editor, "Kick pad");
    let sample = SampleFile::at(&hit).decode().unwrap();
    assert!(sample.seconds() < 0.7 && sample.onset() < 48);
    assert_near(Sound::mono(sample.mono().into(), 48_000.0).pitch_at(0.2), 50.0, 2.0);
    assert_eq!(drag_out(&mut editor, "Kick pad"), hit);
    editor.drop_on("Snare pad", &[&hit]);
    assert_eq!((editor.saved(), hit.parent().unwrap().read_dir().unwrap().count()), (sound, 3));

    // Once that drag is over, the file is like any other.
    editor.wait(2.0);
    editor.drop_on("Sampler A pad", &[&hit]);
    assert!(editor.saved().samples.values().any(|file| file.path == hit));
}

#[test]
fn the_file_browser_gives_sizes_and_lengths_and_tries_each_file_in_turn() {
    let mut editor = TestEditor::new();
    let paths = [(2, 300.0), (10, 500.0), (11, 900.0)]
        .map(|(number, hz)| editor.wav(&format!("kit/hit {number}.wav"), &Sound::of(0.5, tone(hz))));
    editor.click_all(&["Sampler A pad", "Choose sample"]);
    assert!(editor.shows("Places") && editor.shows("Drives"));
    editor.enter("Folder or file", &editor.folder.path().display().to_string());
    editor.click("kit");
    assert_eq!(
        editor.description("hit 2.wav"),
        format!("{} kB 0.50 s", paths[0].metadata().unwrap().len().div_ceil(1_000))
    );
    let heard_hz = |editor: &TestEditor| editor.heard().during(0.0..0.4).spectrum().strongest_hz();
    editor.click("Next");
    assert_near(heard_hz(&editor), 300.0, 10.0);
    editor.keys(&[Key::ArrowDown, Key::ArrowDown]);
    editor.click("Previous");
    assert_near(heard_hz(&editor), 500.0, 10.0);
    editor.keys(&[Key::Enter]);
    let chosen = editor.saved();
    assert!(!editor.shows("Places") && chosen.samples.values().all(|file| file.path == paths[1]));

    editor.click("Next sample");
    assert_near(heard_hz(&editor), 900.0, 10.0);
    editor.undo_to(&chosen);
    editor.undo_to(&Preset::default());

    editor.click_all(&["Kick pad", "Fit Kick to a recording"]);
    editor.heard();
    editor.click("Next");
    assert_near(heard_hz(&editor), 300.0, 10.0);
    editor.click_all(&["Audition", "Next"]);
    assert_eq!((editor.heard().peak(), editor.saved()), (0.0, Preset::default()));
}

#[test]
fn the_preset_browser_searches_at_once_follows_the_arrow_keys_and_shows_and_plays_the_part() {
    let mut editor = TestEditor::new();
    editor.click("Browse presets");
    assert!(editor::wants_keys(&editor.harness.ctx));
    editor.type_text("bass/");
    editor.keys(&[Key::ArrowDown, Key::ArrowDown, Key::ArrowUp]);
    assert!(editor.shows("Preset bass/acid") && editor.shows("Bass Cutoff") && editor.heard().peak() > 0.05);
    let texts = editor.painted_texts();
    assert!(texts.contains(&"Acid".to_owned()) && !texts.iter().any(|text| text.contains("bass/acid")));
    editor.keys(&[Key::Enter]);
    assert!(!editor.shows("Search") && !editor::wants_keys(&editor.harness.ctx));
    editor.undo_to(&Preset::default());
}

#[test]
fn every_kind_of_preset_has_a_short_audition() {
    for name in ["init", "kit/acoustic", "groove/house", "study/deep-note", "study/gabor-cloud"] {
        let mut editor = TestEditor::new();
        let path = editor.folder.path().join("sound.toml");
        library::load(Path::new(name)).unwrap().save(&path).unwrap();
        editor.drop_on("Kick pad", &[&path]);
        let mut engine = editor.shared.new_engine(48_000.0);
        assert!(editor.process(&mut engine, 3.1, &[]).peak() > 0.02 && engine.is_silent(), "{name}");
    }
}
