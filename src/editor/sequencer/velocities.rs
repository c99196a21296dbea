//! The velocities of the chosen row, under its steps.

use egui::{Align2, Rect, Sense, Ui, vec2};

use super::timeline::Timeline;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{Widgets, stroked_columns};
use crate::sequencer::{Note, StepValues};

const FULL: f32 = StepValues::velocity.control().max;

/// A drag sets each hit that it crosses. Of several notes on a step it sets the loudest, and the others keep their share.
pub fn show(ui: &Ui, rect: Rect, timeline: Timeline, editor: &mut EditorState) {
    let row = editor.selection.row.whole();
    let colour = editor.colour(row.part);
    let track = &mut editor.pattern_mut().tracks[row.part];
    let (rate, response) = (track.values.rate, ui.labelled(rect, "Velocities", Sense::click_and_drag()));
    let steps = timeline.steps(rate);
    // The shares are those at the start of the drag, since they would be lost to rounding on the way down and up again.
    let before = ui.data_mut(|data| {
        if !response.is_pointer_button_down_on() {
            data.remove::<Vec<Vec<Note>>>(response.id);
            return track.steps.clone();
        }
        data.get_temp_mut_or_insert_with(response.id, || track.steps.clone()).clone()
    });
    let height_of = |column: usize| row.loudest(track.notes_at(steps.start + column)).unwrap_or(0.0) / FULL;
    for (column, height) in
        stroked_columns(&timeline.over_steps(&response, rate), steps.len(), 0.0, height_of)
    {
        let Some((step, before)) =
            track.index_of(steps.start + column).and_then(|step| Some((step, before.get(step)?)))
        else {
            continue;
        };
        for (index, old) in row.among(before) {
            let share = f32::from(old.values.velocity) / row.loudest(before).unwrap_or(FULL);
            if let Some(note) = track.steps[step].get_mut(index) {
                note.values.velocity = StepValues::velocity.control().constrain(share * height * FULL) as u8;
            }
        }
    }

    timeline.paint_steps(ui, rect, rate, 0.6);
    let painter = ui.painter_at(rect);
    for number in steps {
        let cell = timeline.cell(rect, rate, number);
        let colour = theme::tint(colour, if number < track.steps.len() { 1.0 } else { 0.6 });
        let y_of = |velocity: f32| rect.max.y - 1.0 - velocity / FULL * (rect.height() - 2.0);
        if let Some(velocity) = row.loudest(track.notes_at(number)) {
            painter.rect_filled(cell.with_min_y(y_of(velocity)), 0.0, theme::tint(colour, 0.4));
        }
        for (_, note) in row.among(track.notes_at(number)) {
            painter.hline(cell.x_range(), y_of(note.values.velocity.into()), (2.0, colour));
        }
    }
    let hovered = response
        .hover_pos()
        .and_then(|pointer| row.loudest(track.notes_at(timeline.step_at(rect, rate, pointer.x))));
    if let Some(velocity) = hovered {
        let beside = Rect::from_min_size(rect.min - vec2(46.0, 0.0), vec2(40.0, 14.0));
        ui.caption(beside, Align2::RIGHT_TOP, &velocity.to_string(), theme::SMALL, theme::TEXT);
    }
}
