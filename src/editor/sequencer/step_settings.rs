//! The settings of the selected notes. An edit applies to them all.

use egui::{Align2, Rect, Ui};

use super::hits;
use crate::editor::selection::{NoteAddress, NoteFilter, Row};
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{ControlWidget, RectCut, Widgets, display_name};
use crate::kit::PARTS;
use crate::params::{Field, FromValue};
use crate::preset::condition_text;
use crate::sequencer::{Condition, MAX_NOTES, Note, StepValues};

/// A flam's grace note comes this long before its hit, with this share of its velocity.
const FLAM_SECONDS: f64 = 0.025;
const FLAM_SHARE: f32 = 0.55;
const COLUMNS: usize = 9;

pub fn show(ui: &mut Ui, mut bar: Rect, editor: &mut EditorState) {
    let notes = editor.selection.notes(editor.shown_pattern());
    if notes.is_empty() {
        let hint = "Drag a hit up or down to set its velocity. Right-click or hold it to shape it, and to lock any knob on it.";
        return ui.caption(bar, Align2::LEFT_CENTER, hint, theme::SMALL, theme::DIM);
    }
    let is_flam = ui.push_button(bar.cut_right(44.0), "Add a flam", "Flam").clicked();
    let place = |column: usize| bar.column(column, COLUMNS, 3.0);
    let numbers = [
        StepValues::velocity,
        StepValues::pitch,
        StepValues::gate,
        StepValues::probability,
        StepValues::ratchets,
        StepValues::nudge,
    ];
    for (column, field) in numbers.into_iter().enumerate() {
        show_number(ui, place(column), field, &notes, editor);
    }
    // The part that has the percussion picks an instrument where the others pick an articulation.
    let sound =
        if PARTS[editor.part].plays_percussion { StepValues::instrument } else { StepValues::articulation };
    show_sound(ui, place(6), sound, &notes, editor);
    show_condition(ui, place(7), &notes, editor);
    show_note_menu(ui, place(8), editor);
    if is_flam {
        add_flams(&notes, editor);
    }
}

/// Notes that differ show their mean. Pitches and nudges keep their distances, so a chord or a flam moves as one.
fn show_number(
    ui: &mut Ui,
    rect: Rect,
    field: Field<StepValues>,
    notes: &[NoteAddress],
    editor: &mut EditorState,
) {
    let (control, patch) = (field.control(), &editor.session.sound.patch);
    let values =
        Vec::from_iter(notes.iter().map(|note| note.of(editor.shown_pattern()).values.values()[field.index]));
    let is_mixed = values.iter().any(|&value| value != values[0]);
    let keeps_distances =
        is_mixed && [StepValues::pitch.index, StepValues::nudge.index].contains(&field.index);
    let mean = control.constrain(values.iter().sum::<f32>() / values.len() as f32);
    let shown = if is_mixed && !keeps_distances { mean } else { values[0] };
    let is_unused = field.index == StepValues::gate.index
        && !patch.holds_notes(editor.part)
        && !patch.sequencer().midi_out;
    let (name, caption) =
        (format!("Step {}", control.name), format!("{}{}", control.name, if is_mixed { " ~" } else { "" }));
    let mut value = shown;
    ControlWidget {
        caption: &caption,
        needs: is_unused.then_some("a part that holds its notes, or MIDI Out"),
        ..ControlWidget::field(&control, &name, editor.colour(editor.part))
    }
    .show(ui, rect, &mut value);
    if value == shown {
        return;
    }
    let [lowest, highest] = [f32::min, f32::max].map(|pick| values.iter().copied().fold(shown, pick));
    let change = (value - shown).clamp(control.min - lowest, control.max - highest);
    for (note, own) in notes.iter().zip(values) {
        let moved = (1_000.0 * (own + change)).round() / 1_000.0;
        note.of_mut(editor.pattern_mut())
            .values
            .set(field.index, if keeps_distances { moved } else { value });
    }
}

fn show_sound(
    ui: &Ui,
    rect: Rect,
    field: Field<StepValues>,
    notes: &[NoteAddress],
    editor: &mut EditorState,
) {
    let control = field.control();
    let shown = notes[0].of(editor.shown_pattern()).values.values()[field.index];
    ui.menu(rect, &format!("Step {}", control.name), &display_name(&control.display(shown)), |ui| {
        for (index, name) in control.choices().unwrap_or_default().iter().enumerate() {
            if !ui.selectable_label(index as f32 == shown, display_name(name)).clicked() {
                continue;
            }
            let is_its_kind = |note: &&NoteAddress| {
                PARTS[note.part].plays_percussion == PARTS[editor.part].plays_percussion
            };
            for note in Vec::from_iter(notes.iter().filter(is_its_kind)) {
                note.of_mut(editor.pattern_mut()).values.set(field.index, index as f32);
            }
            // A note that has become another instrument is in that instrument's row.
            if let Row { part, filter: NoteFilter::Instrument(_) } = editor.selection.row {
                let filter = NoteFilter::Instrument(FromValue::from_value(index as f32));
                editor.selection.move_to(Row { part, filter }, editor.selection.step);
            }
        }
    })
    .on_hover_text(control.help);
}

fn show_condition(ui: &Ui, rect: Rect, notes: &[NoteAddress], editor: &mut EditorState) {
    let shown = notes[0].of(editor.shown_pattern()).condition;
    ui.menu(rect, "Step Condition", &format!("When: {}", condition_text(shown)), |ui| {
        for condition in conditions() {
            if ui.selectable_label(condition == shown, display_name(&condition_text(condition))).clicked() {
                notes.iter().for_each(|note| note.of_mut(editor.pattern_mut()).condition = condition);
            }
        }
    });
}

fn conditions() -> impl Iterator<Item = Condition> {
    let named =
        [true, false].into_iter().flat_map(|holds| [Condition::Fill { holds }, Condition::First { holds }]);
    let passes = [true, false]
        .into_iter()
        .flat_map(|holds| (2..=8).flat_map(move |b| (1..=b).map(move |a| Condition::Pass { a, b, holds })));
    [Condition::Always].into_iter().chain(named).chain(passes)
}

/// Offers each note of a step that has several, so that one can be shaped or erased by itself.
fn show_note_menu(ui: &Ui, rect: Rect, editor: &mut EditorState) {
    let (Row { part, filter }, step) = (editor.selection.row, editor.selection.step);
    let notes = Vec::from_iter(editor.shown_pattern().tracks[part].notes_at(step).iter().map(hits::describe));
    let title = match filter {
        _ if notes.len() < 2 => return,
        NoteFilter::One(index) => format!("Note {} of {}", index + 1, notes.len()),
        _ => "Pick a note".to_owned(),
    };
    ui.menu(rect, "Note of the step", &title, |ui| {
        let each = notes
            .iter()
            .enumerate()
            .map(|(index, text)| (NoteFilter::One(index), format!("{}: {text}", index + 1)));
        for (own, text) in [(NoteFilter::All, "All its notes".to_owned())].into_iter().chain(each) {
            if ui.selectable_label(own == filter, text).clicked() {
                editor.selection.choose(Row { part, filter: own }, step, Vec::new());
            }
        }
    });
}

/// Puts a grace note before the earliest note of each sound on each step. A second one makes a drag.
fn add_flams(notes: &[NoteAddress], editor: &mut EditorState) {
    let beats = FLAM_SECONDS * editor.session.beats_per_second();
    for address in notes {
        let track = &mut editor.pattern_mut().tracks[address.part];
        let (steps, step) = (beats / track.values.rate.beats(), &mut track.steps[address.step]);
        let mut grace = step[address.index].clone();
        let is_earlier =
            |note: &Note| note.values.has_stroke_of(&grace.values) && note.values.nudge < grace.values.nudge;
        if step.len() < MAX_NOTES
            && !step.iter().any(is_earlier)
            && grace.values.nudge > StepValues::nudge.control().min
        {
            grace.values.set_nudge(f64::from(grace.values.nudge) - steps);
            grace.values.velocity = (FLAM_SHARE * f32::from(grace.values.velocity)).ceil() as u8;
            grace.values.ratchets = 1;
            step.push(grace);
        }
    }
}
