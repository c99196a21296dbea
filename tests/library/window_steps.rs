//! Chords, dynamics, long notes and locks in the window.

use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};

use super::dice::for_each_case;
use super::editor::TestEditor;
use super::take::part_index;
use super::window_sequencer::{hits, painted, places, with_pattern};
use crate::kit::catalog;
use crate::sequencer::StepValues;

/// The middle of a step of a row that has sixteen on show.
fn cell(editor: &TestEditor, row: &str, step: usize) -> Pos2 {
    editor.place(row, (step as f32 + 0.5) / 16.0, 0.5)
}

fn tap(editor: &mut TestEditor, row: &str, step: usize) {
    editor.drag(cell(editor, row, step), vec2(0.0, 0.0), Modifiers::NONE);
}

fn sweep(editor: &mut TestEditor, row: &str, [from, to]: [usize; 2], modifiers: Modifiers) {
    let from = cell(editor, row, from);
    editor.drag(from, cell(editor, row, to) - from, modifiers);
}

fn choose(editor: &mut TestEditor, row: &str, step: usize) {
    let pos = cell(editor, row, step);
    editor.harness.hover_at(pos);
    for pressed in [true, false] {
        editor.harness.event(Event::PointerButton {
            pos,
            button: PointerButton::Secondary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    editor.rest();
}

fn type_into(editor: &mut TestEditor, field: &str, text: &str) {
    editor.right_click(field);
    editor.click("Type a value");
    editor.type_text(text);
    editor.keys(&[Key::Enter]);
}

fn each<T>(editor: &TestEditor, part: &str, value: impl Fn(StepValues) -> T) -> Vec<T> {
    hits(editor, part).into_iter().map(|(_, values)| value(values)).collect()
}

/// The lock of a parameter on each note of its part.
fn locks(editor: &TestEditor, id: &str) -> Vec<Option<f32>> {
    let (song, param) = (editor.saved().song, catalog().find(id).unwrap());
    song.patterns[0].tracks[catalog().params[param].part.unwrap()]
        .notes()
        .map(|note| note.lock_on(param))
        .collect()
}

#[test]
fn a_drag_up_or_down_sets_the_velocity_of_a_hit_a_new_hit_or_all_that_are_selected() {
    let mut editor = painted(&[("Snare", &[4, 12])]);
    let before = editor.saved();
    editor.drag(cell(&editor, "Snare steps", 4), vec2(2.0, -16.0), Modifiers::NONE);
    assert_eq!(each(&editor, "snare", |note| note.velocity), [120, 100]);
    editor.undo_to(&before);
    editor.drag(cell(&editor, "Snare steps", 7), vec2(0.0, 48.0), Modifiers::NONE);
    assert_eq!(each(&editor, "snare", |note| note.velocity), [100, 40, 100]);
    sweep(&mut editor, "Snare steps", [0, 8], Modifiers::SHIFT);
    editor.drag(cell(&editor, "Snare steps", 4), vec2(0.0, 16.0), Modifiers::NONE);
    assert_eq!(each(&editor, "snare", |note| note.velocity), [80, 20, 100]);
}

#[test]
fn velocities_and_lanes_are_drawn_under_their_steps_at_any_rate() {
    let (mut editor, _) = with_pattern(
        "pattern.1.kick = { steps = 'x.xxx', rate = '1/5', lanes.pan = ['-', '-', '-', '-', '-'] }",
    );
    let from = editor.place("Velocities", 0.01, 0.01);
    editor.drag(from, editor.place("Velocities", 0.7, 0.75) - from, Modifiers::NONE);
    let drawn = each(&editor, "kick", |note| note.velocity);
    assert!(matches!(drawn[..], [95..128, 50..90, 1..40, 100]), "{drawn:?}");

    editor.click("Pan lane");
    let under_third =
        egui::pos2(editor.place("Kick steps", 0.41, 0.5).x, editor.place("Lane values", 0.5, 0.1).y);
    editor.wait(1.0);
    editor.harness.hover_at(under_third);
    for pressed in [true, false, true, false] {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        editor.harness.event(Event::PointerButton { pos: under_third, button, pressed, modifiers });
    }
    editor.rest();
    editor.type_text("-25");
    editor.keys(&[Key::Enter]);
    let lane = |editor: &TestEditor| editor.saved().song.patterns[0].tracks[0].lanes[0].values.clone();
    assert_eq!(lane(&editor), [None, None, Some(-0.25), None, None]);
    sweep(&mut editor, "Kick steps", [10, 15], Modifiers::SHIFT);
    type_into(&mut editor, "Lane Value", "50");
    assert_eq!(lane(&editor)[2..], [Some(-0.25), Some(0.5), Some(0.5)]);
}

#[test]
fn an_edit_applies_to_all_the_selected_steps_and_a_chord_keeps_its_shape() {
    let (mut editor, _) =
        with_pattern("pattern.1.tom = { steps = 'X.o. x... .... ....', step.1.pitch = [0, 5] }");
    sweep(&mut editor, "Tom steps", [0, 3], Modifiers::SHIFT);
    for (field, text) in [("Step Velocity", "127"), ("Step Pitch", "2"), ("Step Ratchets", "2")] {
        type_into(&mut editor, field, text);
    }
    let notes = each(&editor, "tom", |note| (note.velocity, note.pitch, note.ratchets));
    assert_eq!(notes, [(127, 2.0, 2), (127, 7.0, 2), (127, 2.0, 2), (100, 0.0, 1)]);
}

#[test]
fn a_flam_is_added_and_one_of_its_notes_is_shaped_and_erased() {
    let mut editor = painted(&[("Snare", &[4])]);
    editor.click("Add a flam");
    assert_eq!(each(&editor, "snare", |note| (note.velocity, note.nudge)), [(100, 0.0), (55, -0.2)]);
    editor.click_all(&["Note of the step", "2: Velocity 55"]);
    type_into(&mut editor, "Step Velocity", "30");
    assert_eq!(each(&editor, "snare", |note| note.velocity), [100, 30]);
    editor.click("Erase the steps");
    assert_eq!(each(&editor, "snare", |note| note.velocity), [100]);
}

#[test]
fn the_notes_of_a_chord_take_the_length_of_the_first() {
    for (name, part) in [("Cloud", "cloud"), ("Bass", "bass")] {
        let (mut editor, _) = with_pattern("");
        editor.click(&format!("{name} piano roll"));
        let roll = format!("{name} notes");
        sweep(&mut editor, &roll, [0, 7], Modifiers::NONE);
        let root = cell(&editor, &roll, 0);
        for semitones in [3.0, 5.0] {
            editor.drag(root - vec2(0.0, 11.4 * semitones), vec2(0.0, 0.0), Modifiers::NONE);
        }
        let first = hits(&editor, part)[0].1.pitch;
        assert_eq!(
            each(&editor, part, |note| (note.pitch - first, note.gate)),
            [(0.0, 7.9), (3.0, 7.9), (5.0, 7.9)]
        );
        editor.drag(root, vec2(0.0, 0.0), Modifiers::NONE);
        assert_eq!(each(&editor, part, |note| note.pitch - first), [3.0, 5.0]);
    }
}

#[test]
fn any_track_has_a_piano_roll_in_which_one_drag_paints_a_fill() {
    let (mut editor, _) = with_pattern("");
    editor.click("Ride piano roll");
    let from = editor.place("Ride notes", 12.5 / 16.0, 0.2);
    editor.drag(from, editor.place("Ride notes", 15.5 / 16.0, 0.8) - from, Modifiers::NONE);
    let pitches = each(&editor, "ride", |note| note.pitch);
    assert!(places(&editor, "ride") == [12, 13, 14, 15] && pitches.is_sorted_by(|a, b| a > b), "{pitches:?}");
}

#[test]
fn the_percussion_has_a_row_for_each_instrument() {
    let (mut editor, _) =
        with_pattern("pattern.1.perc = { steps = 'x... .... .... ....', instrument = 'tambourine' }");
    editor.click_all(&["Add a row for an instrument", "Claves"]);
    tap(&mut editor, "Claves steps", 0);
    tap(&mut editor, "Perc steps", 0);
    tap(&mut editor, "Tambourine steps", 0);
    assert_eq!(
        each(&editor, "perc", |note| note.instrument.map(|own| own.instrument().id)),
        [Some("claves"), None]
    );
    editor.click_all(&["Claves track", "Move the steps later"]);
    assert_eq!(places(&editor, "perc"), [0, 1]);
    editor.click_all(&["Tambourine track", "Roll new steps", "Clear the track"]);
    assert_eq!(places(&editor, "perc"), [0, 1]);
    editor.click("A row for each instrument");
    assert!(editor.shows("Perc steps") && !editor.shows("Claves steps"));
}

#[test]
fn a_new_note_of_a_held_sound_is_long_enough_to_be_heard_and_can_be_dragged() {
    let (mut editor, _) = with_pattern("pulsar.attack = 0.5");
    for name in ["Kick", "Bass", "Cloud", "Pulsar", "Deep Note"] {
        tap(&mut editor, &format!("{name} steps"), 2);
    }
    let gates = ["kick", "bass", "cloud", "pulsar", "deep_note"].map(|part| hits(&editor, part)[0].1.gate);
    assert_eq!(gates, [0.9, 0.9, 4.0, 8.0, 14.0]);
    sweep(&mut editor, "Deep Note steps", [14, 9], Modifiers::NONE);
    sweep(&mut editor, "Bass steps", [2, 4], Modifiers::NONE);
    assert_eq!(["deep_note", "bass"].map(|part| each(&editor, part, |note| note.gate)), [[7.9], [2.9]]);
    tap(&mut editor, "Bass steps", 3);
    assert_eq!(places(&editor, "bass"), [2, 3]);

    choose(&mut editor, "Deep Note steps", 5);
    editor.click("Land where the note ends");
    assert_eq!(locks(&editor, "deep_note.land_beats"), [Some(2.0)]);
}

#[test]
fn any_knob_locks_a_chosen_step_and_shows_it_until_the_lock_is_cleared() {
    let mut editor = painted(&[("Kick", &[0, 4])]);
    editor.click("Sound");
    editor.enter("Type Kick Decay", "100 ms");
    assert_eq!((editor.value("kick.decay"), locks(&editor, "kick.decay")), (0.1, vec![None; 2]));
    editor.click("Sequencer");
    choose(&mut editor, "Kick steps", 4);
    editor.click("Sound");
    editor.enter("Type Kick Decay", "2 s");
    editor.click_all(&["Mixer", "Show Pan and outputs"]);
    type_into(&mut editor, "Kick Pan", "-100");
    editor.click("Kick Mute");
    editor.click("Kick Mute");
    assert_eq!((editor.value("kick.decay"), locks(&editor, "kick.decay")), (0.1, vec![None, Some(2.0)]));
    let sound = editor.render();
    assert!(
        sound.during(0.0..0.4).balance_db().abs() < 1.0 && sound.during(0.8..1.0).balance_db().abs() > 15.0
    );
    assert!(editor.description("Kick Pan").contains("locked") && editor.shows("of Kick change only step 5"));

    editor.click("Stop locking");
    assert!(!editor.description("Kick Pan").contains("locked"));
    editor.click("Sequencer");
    assert_eq!(editor.description("Kick steps"), "Step 5: Velocity 100, Pan -100 %, Decay 2.00 s");
    editor.right_click("Kick Pan");
    editor.click("Clear the lock");
    assert_eq!((locks(&editor, "kick.pan")[1], locks(&editor, "kick.decay")[1]), (None, Some(2.0)));
    editor.click_all(&["Lock another control", "Reverb Send"]);
    for by in [40.0, -80.0] {
        editor.drag(editor.place("Kick Reverb Send", 0.5, 0.5), vec2(by, 0.0), Modifiers::NONE);
    }
    assert_eq!(locks(&editor, "kick.reverb_send"), [None, Some(0.0)]);
    editor.click("Clear the locks");
    assert_eq!(locks(&editor, "kick.decay"), [None; 2]);
}

#[test]
fn holding_a_hit_chooses_it_and_another_pad_lets_it_go() {
    let mut editor = painted(&[("Kick", &[4])]);
    let place = cell(&editor, "Kick steps", 4);
    editor.press(place);
    editor.wait(1.0);
    editor.harness.drop_at(place);
    editor.click("Sound");
    assert!(places(&editor, "kick") == [4] && editor.shows("Stop locking"));
    editor.click_all(&["Tom pad", "Kick pad"]);
    assert!(!editor.shows("Stop locking"));
}

#[test]
fn a_lock_goes_with_its_note_to_another_track() {
    let (mut editor, _) = with_pattern(
        "pattern.1.kick = { steps = 'x...', step.1.locks = { pan = 1, drop = 3 } }\npattern.1.clap.steps = '.x'",
    );
    editor.click("Copy the steps");
    choose(&mut editor, "Clap steps", 0);
    editor.click("Paste the steps");
    let song = editor.saved().song;
    assert_eq!(song.patterns[0].tracks[part_index("clap")].steps[0][0].locks().len(), 1);
    assert_eq!(locks(&editor, "clap.pan"), [Some(1.0), None]);
    editor.click("Sound");
    assert!(!editor.shows("Stop locking"));
}

#[test]
fn a_repeat_is_shaped_with_its_original_and_erased_by_itself() {
    let (mut editor, _) = with_pattern("pattern.1.kick.steps = 'x...'");
    editor.drag(cell(&editor, "Kick steps", 8), vec2(0.0, 16.0), Modifiers::NONE);
    assert_eq!(each(&editor, "kick", |note| note.velocity), [80]);
    tap(&mut editor, "Kick steps", 8);
    assert_eq!(places(&editor, "kick"), [0, 4, 12]);
}

#[test]
fn the_lane_of_the_sensitivity_has_that_name() {
    let mut editor = painted(&[("Kick", &[0])]);
    editor.click_all(&["Add lane", "Velocity Sensitivity"]);
    assert!(editor.shows("Velocity Sensitivity lane"));
    editor.click("Sound");
    assert!(editor.painted_texts().contains(&"Sensitivity".to_owned()));
}

#[test]
fn any_use_of_the_page_leaves_patterns_that_can_be_saved_and_undone() {
    for_each_case(3, |dice| {
        let mut editor = TestEditor::new();
        editor.load_factory(dice.pick(&["groove/son", "groove/house", "groove/jazz", "init"]));
        editor.click("Sequencer");
        let (before, top) = (editor.saved(), editor.place("Pattern 1", 0.0, 0.0).y);
        for _ in 0..60 {
            let mut place = || egui::pos2(990.0 * dice.unit(), top + (595.0 - top) * dice.unit());
            let (from, to) = (place(), place());
            let to = from.lerp(to, dice.pick(&[0.0, 0.0, 0.0, 0.05, 0.4]));
            let button =
                dice.pick(&[PointerButton::Primary, PointerButton::Primary, PointerButton::Secondary]);
            let modifiers = dice.pick(&[Modifiers::NONE, Modifiers::NONE, Modifiers::SHIFT]);
            let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers };
            for event in
                [Event::PointerMoved(from), press(from, true), Event::PointerMoved(to), press(to, false)]
            {
                editor.harness.event_modifiers(event, modifiers);
            }
            editor.harness.step();
            if editor.shows("Close") {
                editor.keys(&[Key::Escape]);
            }
            assert!(!editor.shows("internal error"));
        }
        editor.keys(&[Key::Escape; 2]);
        assert!(editor.saved().song == editor.take().assets.song);
        for _ in 0..100 {
            if editor.saved() != before {
                editor.click("Undo");
            }
        }
        assert_eq!(editor.saved().to_toml(), before.to_toml());
    });
}
