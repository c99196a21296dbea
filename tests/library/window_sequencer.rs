//! The grid, the piano roll, and recording.

use egui::{Modifiers, vec2};
use egui_kittest::kittest::Queryable;

use super::editor::TestEditor;
use super::take::part_index;
use crate::engine::{Action, Engine, Notes};
use crate::preset::Preset;
use crate::sequencer::StepValues;

pub fn with_pattern(text: &str) -> (TestEditor, Preset) {
    let mut editor = TestEditor::new();
    editor.load(&Preset::from_toml(format!("format = 2\n{text}").as_bytes()).unwrap());
    editor.click("Sequencer");
    let sound = editor.saved();
    (editor, sound)
}

pub fn hits(editor: &TestEditor, part: &str) -> Vec<(usize, StepValues)> {
    let steps = editor.saved().song.patterns[0].tracks[part_index(part)].steps.clone();
    steps
        .into_iter()
        .enumerate()
        .flat_map(|(index, step)| step.into_iter().map(move |note| (index, note.values)))
        .collect()
}

pub fn places(editor: &TestEditor, part: &str) -> Vec<usize> {
    hits(editor, part).into_iter().map(|(index, _)| index).collect()
}

/// A pattern with hits painted at these steps of 16.
pub fn painted(tracks: &[(&str, &[usize])]) -> TestEditor {
    let (mut editor, _) = with_pattern("");
    for (name, steps) in tracks {
        steps
            .iter()
            .for_each(|&step| editor.click_at(&format!("{name} steps"), (step as f32 + 0.5) / 16.0, 0.5));
    }
    editor
}

#[test]
fn the_grid_fits_the_pattern_and_numbers_its_bars_and_beats() {
    let mut editor = painted(&[("Kick", &[0, 15])]);
    let one_bar = editor.saved();
    assert!(places(&editor, "kick") == [0, 15] && editor.value("sequencer.on") == 1.0);
    assert!(
        editor.painted_texts().contains(&"1.4".to_owned())
            && !editor.painted_texts().contains(&"2.2".to_owned())
    );
    editor.click_all(&["Pattern length", "4 bars"]);
    assert_eq!(places(&editor, "kick"), [0, 15, 16, 31, 32, 47, 48, 63]);
    assert!(editor.painted_texts().contains(&"4.4".to_owned()));
    editor.click_at("Snare steps", 0.99, 0.5);
    assert_eq!(places(&editor, "snare"), [63]);
    editor.click_all(&["Pattern length", "8 bars", "Later bars"]);
    assert!(editor.painted_texts().contains(&"5–8 of 8".to_owned()));
    editor.click_at("Clap steps", 0.001, 0.5);
    assert_eq!(places(&editor, "clap"), [64]);
    editor.click_all(&["Undo"; 3]);
    editor.undo_to(&one_bar);
}

#[test]
fn empty_tracks_fold_away_but_not_from_under_the_mouse() {
    let mut editor = painted(&[("Kick", &[0]), ("Clap", &[4])]);
    assert!(editor.shows("Ride steps"));
    editor.click_all(&["Pattern 2", "Pattern 1"]);
    assert!(editor.shows("Kick steps") && editor.shows("Clap steps") && !editor.shows("Ride steps"));
    editor.click("Ride pad");
    editor.click_at("Kick steps", 0.5 / 16.0, 0.5);
    editor.click("Clap track");
    assert!(editor.shows("Ride steps") && editor.shows("Kick steps") && !editor.shows("Tom steps"));
    editor.click("Fold empty tracks");
    assert!(editor.shows("Tom steps"));
}

#[test]
fn a_step_is_given_a_probability_ratchets_and_a_condition() {
    let mut editor = painted(&[("Kick", &[2])]);
    for (name, text) in [("Step Probability", "40"), ("Step Ratchets", "3")] {
        editor.right_click(name);
        editor.click("Type a value");
        editor.type_text(text);
        editor.keys(&[egui::Key::Enter]);
    }

    editor.click_all(&["Step Condition", "Fill"]);

    assert_eq!(editor.description("Kick steps"), "Step 3: Velocity 100, fill, 40%, ×3");
}

#[test]
fn a_block_of_steps_is_selected_copied_pasted_and_erased() {
    let mut editor = painted(&[("Kick", &[0, 3, 9]), ("Tom", &[1])]);
    let before = editor.saved();
    let from = editor.place("Kick steps", 0.5 / 16.0, 0.5);
    editor.drag(from, editor.place("Tom steps", 3.5 / 16.0, 0.5) - from, Modifiers::SHIFT);
    editor.click("Copy the steps");
    assert_eq!(editor.saved(), before);
    editor.click("Erase the steps");
    assert_eq!((places(&editor, "kick"), places(&editor, "tom")), (vec![9], vec![]));
    editor.undo_to(&before);

    editor.drag(editor.place("Tom steps", 8.5 / 16.0, 0.5), vec2(0.0, 0.0), Modifiers::SHIFT);
    editor.click("Paste the steps");
    assert_eq!((places(&editor, "tom"), places(&editor, "snare")), (vec![1, 8, 11], vec![9]));
    editor.undo_to(&before);
}

#[test]
fn the_dice_gives_a_track_other_steps_each_time() {
    let (mut editor, empty) = with_pattern("");
    editor.click_all(&["Snare track", "Roll new steps"]);
    let first = editor.saved();
    assert!(places(&editor, "snare").contains(&4) && editor.render().peak() > 0.02);
    editor.click("Roll new steps");
    editor.undo_to(&first);
    editor.undo_to(&empty);
}

#[test]
fn notes_are_placed_lengthened_moved_and_removed_in_the_piano_roll() {
    let (mut editor, empty) = with_pattern("bass.model = \"saw\"");
    editor.click("Bass piano roll");
    let from = editor.place("Bass notes", 0.5 / 16.0, 0.5);
    let step = editor.place("Bass notes", 1.5 / 16.0, 0.5);
    editor.drag(from, 3.0 * (step - from), Modifiers::NONE);
    let ([(0, note)], placed) = (&hits(&editor, "bass")[..], editor.saved()) else { panic!() };
    assert!(note.gate == 3.9 && editor.heard().peak() > 0.01);
    let hz = editor.render().during(0.1..0.45).spectrum().strongest_hz();
    assert!((12.0 * (hz / 55.0).log2() - note.pitch).abs() < 0.7, "{hz} {note:?}");

    editor.drag(step, vec2(0.0, -34.0), Modifiers::NONE);
    assert!(
        matches!(hits(&editor, "bass")[..], [(0, moved)] if moved.pitch == note.pitch + 3.0 && moved.gate == 3.9)
    );
    editor.undo_to(&placed);
    editor.drag(step, vec2(0.0, 0.0), Modifiers::NONE);
    assert!(places(&editor, "bass").is_empty());
    editor.undo_to(&placed);
    editor.undo_to(&empty);
}

/// Starts a take, and returns an engine that has played up to its first step.
fn record(editor: &mut TestEditor) -> (Engine, Preset) {
    let mut engine = editor.shared.new_engine(48_000.0);
    editor.click("Record");
    editor.process(&mut engine, 0.0, &[]);
    (engine, editor.saved())
}

/// Plays on for some sixteenths after the notes, with the window drawing as it goes.
fn play(editor: &mut TestEditor, engine: &mut Engine, notes: &[Action], steps: f64) -> Vec<[bool; 16]> {
    let mut struck = Vec::new();
    for piece in 0..(10.0 * steps).round() as usize {
        editor.process(engine, 0.0125, if piece == 0 { notes } else { &[] });
        struck.extend(std::iter::from_fn(|| editor.shared.monitor.reports.pop()).map(|report| report.struck));
        editor.harness.step();
    }
    struck
}

#[test]
fn a_take_from_pads_and_midi_is_quantised_is_not_heard_twice_and_is_one_undo() {
    let mut editor = painted(&[("Snare", &[12])]);
    let (mut engine, before) = record(&mut editor);
    assert!(editor.process(&mut engine, 0.0125, &[]).peak() > 0.05, "there is no click");
    play(&mut editor, &mut engine, &[], 3.6);
    let struck = play(&mut editor, &mut engine, &[Action::note_on(9, 38, 0.5)], 2.5);
    assert_eq!(struck.iter().filter(|parts| parts[part_index("snare")]).count(), 1);
    editor.click_at("Kick pad", 0.5, 0.05);
    play(&mut editor, &mut engine, &[], 1.8);
    play(&mut editor, &mut engine, &[Action::note_on(9, 90, 1.0), Action::note_on(9, 50, 1.0)], 3.0);
    play(&mut editor, &mut engine, &[Action::NoteOff(Notes::on(9, 90))], 0.2);
    editor.click("Record");

    assert!(matches!(
        hits(&editor, "snare")[..],
        [(4, StepValues { velocity: 64, nudge: 0.0, .. }), (12, _)]
    ));
    assert!(matches!(hits(&editor, "kick")[..], [(6, StepValues { velocity: 127, .. })]));
    assert!(matches!(hits(&editor, "tom")[..], [(8, StepValues { pitch: 8.0, .. })]));
    assert!(matches!(hits(&editor, "bass")[..], [(8, note)] if (note.gate - 3.0).abs() < 0.15));
    let take = editor.saved();
    play(&mut editor, &mut engine, &[Action::note_on(9, 39, 1.0)], 0.2);
    assert_eq!(editor.saved(), take);
    editor.undo_to(&before);
}

#[test]
fn without_overdub_and_quantising_a_take_replaces_its_tracks_and_keeps_its_timing_against_the_swing() {
    let mut editor = painted(&[("Kick", &[0]), ("Snare", &[4, 12])]);
    editor.right_click("Sequencer Swing");
    editor.click("Type a value");
    editor.type_text("60");
    editor.keys(&[egui::Key::Enter]);
    editor.click_all(&["Overdub", "Quantise"]);
    let (mut engine, before) = record(&mut editor);
    play(&mut editor, &mut engine, &[], 1.6);
    play(&mut editor, &mut engine, &[Action::note_on(9, 38, 1.0)], 14.2);
    play(&mut editor, &mut engine, &[Action::note_on(9, 38, 1.0)], 0.5);
    let notes =
        Vec::from_iter(hits(&editor, "snare").into_iter().map(|(index, values)| (index, values.nudge)));
    assert_eq!((notes, places(&editor, "kick")), (vec![(0, -0.2), (1, 0.3)], vec![0]));
    editor.undo_to(&before);

    editor.click("Sequencer Play");
    play(&mut editor, &mut engine, &[], 0.2);
    assert!(!editor.shared.monitor.is_recording.load(std::sync::atomic::Ordering::Relaxed));
}

#[test]
fn folding_stays_off_until_it_is_switched_on() {
    let mut editor = TestEditor::new();
    editor.load_factory("groove/house");
    editor.click_all(&["Sequencer", "Fold empty tracks"]);
    for names in [&["Pattern 2"][..], &["Pattern 9", "Pattern 1"], &["Next preset"], &["Bass piano roll"; 2]]
    {
        editor.click_all(names);
        assert!(editor.shows("Pulsar steps"), "{names:?}");
    }
    editor.click("Fold empty tracks");
    assert!(!editor.shows("Pulsar steps"));
}

#[test]
fn a_selection_neither_outlives_its_preset_nor_stretches_to_another_pad() {
    for button in ["Next preset", "Clap pad"] {
        let mut editor = TestEditor::new();
        editor.load_factory("groove/house");
        editor.click("Sequencer");
        let from = editor.place("Kick steps", 0.02, 0.5);
        editor.drag(from, editor.place("Kick steps", 0.98, 0.5) - from, Modifiers::SHIFT);
        editor.click(button);
        let hits = |editor: &TestEditor| {
            let tracks = editor.saved().song.patterns[0].tracks.clone();
            tracks.iter().map(|track| track.steps.iter().flatten().count()).sum::<usize>()
        };
        let before = hits(&editor);
        editor.click("Erase the steps");
        assert!(before - hits(&editor) <= 1, "{button}");
    }
}

#[test]
fn a_take_keeps_chords_and_flams_and_a_later_pass_replaces_only_the_same_sound() {
    let (mut editor, _) = with_pattern("keys = 'multi'");
    editor.click("Quantise");
    let (mut engine, _) = record(&mut editor);
    let on = |channel: u8, key: u8| Action::note_on(channel, key, 1.0);
    play(&mut editor, &mut engine, &[], 3.8);
    play(&mut editor, &mut engine, &[on(9, 38), on(9, 54), on(12, 60), on(12, 63), on(12, 67)], 0.2);
    play(&mut editor, &mut engine, &[on(9, 38)], 1.8);
    play(&mut editor, &mut engine, &[Action::NoteOff(Notes::on(12, 63))], 2.0);
    play(&mut editor, &mut engine, &[Action::NoteOff(Notes::ALL)], 11.8);
    // The conga comes early, and the tambourine that is on its step still sounds.
    let struck = play(&mut editor, &mut engine, &[on(9, 64)], 1.0);
    assert_eq!(struck.iter().filter(|parts| parts[part_index("perc")]).count(), 2);
    play(&mut editor, &mut engine, &[], 15.4);
    play(&mut editor, &mut engine, &[on(9, 54)], 0.2);

    let chord = hits(&editor, "cloud").into_iter().map(|(step, note)| (step, note.pitch, note.gate.round()));
    assert_eq!(Vec::from_iter(chord), [(4, 0.0, 4.0), (4, 3.0, 2.0), (4, 7.0, 4.0)]);
    assert_eq!(Vec::from_iter(hits(&editor, "snare").iter().map(|(_, note)| note.nudge)), [-0.2, 0.0]);
    assert_eq!(places(&editor, "perc"), [4, 4]);
}

#[test]
fn no_groove_has_text_among_its_steps_or_a_row_out_of_sight() {
    let mut editor = TestEditor::new();
    editor.click("Sequencer");
    for entry in crate::library::factory_entries().iter().filter(|entry| entry.name.starts_with("groove/")) {
        editor.load_factory(&entry.name);
        editor.click("Sequencer");
        let rows = editor.harness.query_all_by_label_contains(" steps").map(|row| row.rect());
        let rows = rows.filter(|row| row.width() > 500.0).reduce(egui::Rect::union).unwrap();
        let is_text_on_rows =
            |shape: &egui::Shape| matches!(shape, egui::Shape::Text(text) if rows.contains(text.pos));
        assert!(
            !editor.harness.output().shapes.iter().any(|own| is_text_on_rows(&own.shape)),
            "{}",
            entry.name
        );
        assert!(rows.max.y < editor.place("Add lane", 0.0, 0.0).y, "{}", entry.name);
    }
}

#[test]
fn an_early_note_that_replaces_another_is_heard_once() {
    let perc = "pattern.1.perc = { steps = '....x...........', instrument = ['low_conga', 'tambourine'] }";
    let tom = "tom.polyphony = 1\npattern.1.tom.steps = '....x...........'";
    for (text, buttons, key, expected) in
        [(perc, &[][..], 64, vec![64, 54]), (perc, &["Overdub"], 75, vec![75]), (tom, &[], 50, vec![])]
    {
        let (mut editor, _) = with_pattern(text);
        editor.click_all(buttons);
        let (mut engine, _) = record(&mut editor);
        play(&mut editor, &mut engine, &[], 3.6);
        let struck = play(&mut editor, &mut engine, &[Action::note_on(9, key, 1.0)], 1.0);
        assert_eq!(struck.iter().filter(|parts| parts.contains(&true)).count(), expected.len().max(1));
        let keys =
            hits(&editor, "perc").into_iter().filter_map(|(_, note)| Some(note.instrument?.instrument().key));
        assert_eq!(Vec::from_iter(keys), expected);
    }
}
