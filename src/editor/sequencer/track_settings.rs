//! The settings of the chosen track.

use egui::{Rect, Ui};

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
    let (beats, family, colour) = (editor.pattern_beats(), editor.family(), editor.colour(editor.part));
    let track = editor.track();
    let shown_length = if track.steps.is_empty() { track.steps_in(beats) } else { track.steps.len() };
    let shown =
        [shown_length, track.steps.iter().filter(|step| !step.is_empty()).count()].map(|count| count as f32);
    let [mut length, mut hits] = shown;
    ControlWidget::field(&LENGTH, "Track Length", colour).show(ui, bar.cut_left(96.0), &mut length);
    let mut values = track.values.values();
    for ((control, value), width) in TrackValues::LIST.iter().zip(&mut values).zip([96.0, 140.0, 84.0]) {
        let needs =
            (*control == TrackValues::shape_midi.control() && track.lanes.is_empty()).then_some("a lane");
        ControlWidget { needs, ..ControlWidget::field(control, &format!("Track {}", control.name), colour) }
            .show(ui, bar.cut_left(width), value);
    }
    track.values = TrackValues::read(values);
    ControlWidget::field(&Control { max: length, ..HITS }, "Euclidean Hits", colour).show(
        ui,
        bar.cut_left(96.0),
        &mut hits,
    );

    let mut has_new_rhythm = hits != shown[1];
    if has_new_rhythm {
        track.set_rhythm(euclid(hits as usize, length as usize, 0));
    } else if length != shown[0] {
        track.steps.resize(length as usize, Step::new());
    }
    let turn = track.steps.len().min(1);
    if ui.icon(bar.cut_left(30.0), "Move the steps earlier", Icon::Left).clicked() {
        track.steps.rotate_left(turn);
    }
    if ui.icon(bar.cut_left(30.0), "Move the steps later", Icon::Right).clicked() {
        track.steps.rotate_right(turn);
    }
    if ui.icon(bar.cut_left(30.0), "Roll new steps", Icon::Dice).clicked() {
        let length = if shown_length < MIN_RANDOM_STEPS { track.steps_in(beats) } else { shown_length };
        randomise_steps(track, family, length, &mut fresh_random());
        has_new_rhythm = true;
    }
    if ui.push_button(bar.cut_left(50.0), "Clear the track", "Clear").clicked() {
        *track = Track::default();
    }
    if has_new_rhythm {
        hold_until_heard(editor);
    }
}

/// Gives each hit of the chosen track the length of a new note, as far as the next hit leaves room.
fn hold_until_heard(editor: &mut EditorState) {
    let (part, beats_per_second) = (editor.part, editor.session.beats_per_second());
    let sound = &mut editor.session.sound;
    let track = &mut sound.song.patterns[editor.pattern].tracks[part];
    let mut next = track.steps.len();
    for index in (0..next).rev() {
        let beats_left = (next - index) as f64 * track.values.rate.beats();
        let gate = new_note(&sound.patch, part, track, beats_left, beats_per_second).values.gate;
        for note in &mut track.steps[index] {
            (note.values.gate, next) = (gate, index);
        }
    }
}
