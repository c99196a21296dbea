//! The settings of the chosen track and step.

use egui::{Align2, Color32, Rect, Ui};

use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{ControlWidget, Icon, RectCut, Widgets, display_name, fresh_random};
use crate::kit::{FamilyParams, PARTS};
use crate::params::{Control, Controls};
use crate::preset::{condition_text, randomise_steps};
use crate::sequencer::{Condition, MAX_STEPS, StepValues, Track, TrackValues, euclid};

const LENGTH: Control =
    Control::whole("Length", [1, MAX_STEPS as u32], 16).help("How many steps the track has.");
const HITS: Control = Control::whole("Euclid", [0, MAX_STEPS as u32], 0)
    .help("Replaces the steps with this many hits, evenly spread.");

pub fn show(ui: &mut Ui, rect: Rect, step: usize, editor: &mut EditorState) {
    let sends_midi = editor.session.sound.patch.sequencer().midi_out;
    let length = editor.session.sound.song.patterns[editor.pattern].length();
    let family = editor.family();
    let part = editor.part;
    let holds_notes = editor.session.sound.patch.holds_notes(part);
    let (name, colour) = (editor.names[part].clone(), editor.colour(part));
    let track = editor.track();
    let [left, right] =
        [(0, format!("{name} track")), (1, format!("Step {}", step + 1))].map(|(column, title)| {
            let mut card = rect.column(column, 2, theme::GAP);
            ui.panel(card);
            card = card.shrink(6.0);
            ui.caption(card.cut_top(12.0), Align2::LEFT_CENTER, &title.to_uppercase(), theme::SMALL, colour);
            card
        });
    track_settings(ui, left, track, family, length, colour);

    let Some(step) = track.steps.get_mut(step).and_then(|step| step.first_mut()) else {
        return ui.caption(
            right,
            Align2::CENTER_CENTER,
            "Right-click a hit to shape it",
            theme::BODY,
            theme::DIM,
        );
    };
    let mut values = step.values.values();
    // The part that has the percussion picks an instrument where the others pick an articulation.
    let unused = if PARTS[part].plays_percussion { StepValues::articulation } else { StepValues::instrument };
    let fields =
        StepValues::LIST.iter().zip(&mut values).filter(|(control, _)| **control != unused.control());
    for (index, (control, value)) in fields.enumerate() {
        let is_unused = *control == StepValues::gate.control() && !holds_notes && !sends_midi;
        let (name, needs) = (
            format!("Step {}", control.name),
            is_unused.then_some("a part that holds its notes, or MIDI Out"),
        );
        ControlWidget { needs, ..ControlWidget::field(control, &name, colour) }.show(
            ui,
            right.row(index / 2, 4, 3.0).column(index % 2, 2, 3.0),
            value,
        );
    }
    step.values = StepValues::read(values);
    ui.menu(
        right.row(3, 4, 3.0).column(1, 2, 3.0),
        "Step Condition",
        &format!("When: {}", condition_text(step.condition)),
        |ui| {
            for condition in conditions() {
                ui.selectable_value(&mut step.condition, condition, display_name(&condition_text(condition)));
            }
        },
    );
}

fn conditions() -> impl Iterator<Item = Condition> {
    let named =
        [true, false].into_iter().flat_map(|holds| [Condition::Fill { holds }, Condition::First { holds }]);
    let passes = [true, false]
        .into_iter()
        .flat_map(|holds| (2..=8).flat_map(move |b| (1..=b).map(move |a| Condition::Pass { a, b, holds })));
    [Condition::Always].into_iter().chain(named).chain(passes)
}

/// An empty track is shown with the pattern's length.
fn track_settings(
    ui: &mut Ui,
    rect: Rect,
    track: &mut Track,
    family: &FamilyParams,
    pattern_length: usize,
    colour: Color32,
) {
    let half = |row: usize, column: usize| rect.row(row, 4, 3.0).column(column, 2, 3.0);
    let mut values = track.values.values();
    for ((control, value), place) in
        TrackValues::LIST.iter().zip(&mut values).zip([half(0, 1), rect.row(1, 4, 3.0), half(3, 0)])
    {
        let needs =
            (*control == TrackValues::shape_midi.control() && track.lanes.is_empty()).then_some("a lane");
        ControlWidget { needs, ..ControlWidget::field(control, &format!("Track {}", control.name), colour) }
            .show(ui, place, value);
    }
    track.values = TrackValues::read(values);

    let shown = [
        if track.steps.is_empty() { pattern_length as f32 } else { track.steps.len() as f32 },
        track.steps.iter().flatten().count() as f32,
    ];
    let [mut length, mut hits] = shown;
    ControlWidget::field(&LENGTH, "Track Length", colour).show(ui, half(0, 0), &mut length);
    ControlWidget::field(&Control { max: length, ..HITS }, "Euclidean Hits", colour).show(
        ui,
        half(2, 0),
        &mut hits,
    );
    if hits != shown[1] {
        track.set_rhythm(euclid(hits as usize, length as usize, 0));
    } else if length != shown[0] {
        track.steps.resize(length as usize, Vec::new());
    }
    let turn = track.steps.len().min(1);
    if ui.icon(half(2, 1).column(0, 2, 3.0), "Move the steps earlier", Icon::Left).clicked() {
        track.steps.rotate_left(turn);
    }
    if ui.icon(half(2, 1).column(1, 2, 3.0), "Move the steps later", Icon::Right).clicked() {
        track.steps.rotate_right(turn);
    }
    let mut last = half(3, 1);
    if ui.icon(last.cut_left(34.0), "Roll new steps", Icon::Dice).clicked() {
        randomise_steps(
            track,
            family,
            if length < 8.0 { pattern_length } else { length as usize },
            &mut fresh_random(),
        );
    }
    if ui.push_button(last.with_min_x(last.min.x - 3.0), "Clear the track", "Clear").clicked() {
        *track = Track::default();
    }
}
