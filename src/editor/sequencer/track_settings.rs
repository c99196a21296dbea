//! The settings of the chosen track.

use egui::{Rect, Ui};

use crate::editor::selection::NoteFilter;
use crate::editor::state::EditorState;
use crate::editor::widgets::{ControlWidget, Icon, RectCut, Widgets, fresh_random};
use crate::params::{Control, Controls};
use crate::preset::{new_note, randomise_steps};
use crate::sequencer::{MAX_STEPS, Step, Track, TrackValues, euclid};

const LENGTH: Control =
    Control::whole("Length", [1, MAX_STEPS as u32], 16).help("How many steps the track has.");
const HITS: Control = Control::whole("Euclid", [0, MAX_STEPS as u32], 0)
    .help("Replaces the steps with this many hits, evenly spread.");
/// The dice gives a track that is shorter than this the length of its pattern.
const MIN_RANDOM_STEPS: usize = 8;

/// An empty track is shown with the pattern's length.
pub fn show(ui: &mut Ui, mut bar: Rect, editor: &mut EditorState) {
    let (beats, colour) = (editor.pattern_beats(), editor.colour(editor.part));
    let track = editor.track();
    let shown = if track.steps.is_empty() { track.steps_in(beats) } else { track.steps.len() };
    let mut length = shown as f32;
    ControlWidget::field(&LENGTH, "Track Length", colour).show(ui, bar.cut_left(96.0), &mut length);
    if length != shown as f32 {
        track.steps.resize(length as usize, Step::new());
    }
    let mut values = track.values.values();
    for ((control, value), width) in TrackValues::LIST.iter().zip(&mut values).zip([96.0, 140.0, 84.0]) {
        let needs =
            (*control == TrackValues::shape_midi.control() && track.lanes.is_empty()).then_some("a lane");
        ControlWidget { needs, ..ControlWidget::field(control, &format!("Track {}", control.name), colour) }
            .show(ui, bar.cut_left(width), value);
    }
    track.values = TrackValues::read(values);
    show_rhythm_tools(ui, bar, length as usize, editor);
}

/// Shows the tools that rewrite all the steps of the chosen row. The other instruments of its track stay as they are.
fn show_rhythm_tools(ui: &mut Ui, mut bar: Rect, length: usize, editor: &mut EditorState) {
    let (row, beats) = (editor.selection.row.whole(), editor.pattern_beats());
    let mut own = editor.track().clone();
    for step in &mut own.steps {
        *step = row.copies(step);
    }
    let before = own.steps.clone();
    let shown = before.iter().filter(|step| !step.is_empty()).count() as f32;
    let (control, mut hits) = (Control { max: length as f32, ..HITS }, shown);
    ControlWidget::field(&control, "Euclidean Hits", editor.colour(row.part)).show(
        ui,
        bar.cut_left(96.0),
        &mut hits,
    );
    if hits != shown {
        own.set_rhythm(euclid(hits as usize, length, 0));
        hold_until_heard(&mut own, editor);
    }
    let turn = own.steps.len().min(1);
    if ui.icon(bar.cut_left(30.0), "Move the steps earlier", Icon::Left).clicked() {
        own.steps.rotate_left(turn);
    }
    if ui.icon(bar.cut_left(30.0), "Move the steps later", Icon::Right).clicked() {
        own.steps.rotate_right(turn);
    }
    if ui.icon(bar.cut_left(30.0), "Roll new steps", Icon::Dice).clicked() {
        let length = if length < MIN_RANDOM_STEPS { own.steps_in(beats).max(length) } else { length };
        randomise_steps(&mut own, editor.family(), length, &mut fresh_random());
        hold_until_heard(&mut own, editor);
    }
    if ui.push_button(bar.cut_left(50.0), "Clear the track", "Clear").clicked() {
        if row.filter == NoteFilter::All {
            return *editor.track() = Track::default();
        }
        own.steps.fill(Step::new());
    }
    if own.steps != before {
        editor.track().set_length(own.steps.len());
        for (number, step) in own.steps.into_iter().enumerate() {
            row.replace(editor.pattern_mut(), number, beats, step);
        }
    }
}

/// Gives each hit of a track of the chosen part the length of a new note, as far as the next hit leaves room.
fn hold_until_heard(track: &mut Track, editor: &EditorState) {
    let mut next = track.steps.len();
    for index in (0..next).rev() {
        let beats_left = (next - index) as f64 * track.values.rate.beats();
        let new = new_note(
            &editor.session.sound.patch,
            editor.part,
            track,
            beats_left,
            editor.session.beats_per_second(),
        );
        for note in &mut track.steps[index] {
            (note.values.gate, next) = (new.values.gate, index);
        }
    }
}
