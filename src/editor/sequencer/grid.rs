//! Every track of a pattern, a step in each cell.

use egui::{Align2, Rect, Sense, StrokeKind, Ui, vec2};

use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets, dragged_columns};
use crate::kit::{PART_COUNT, PARTS};
use crate::sequencer::{Condition, MAX_STEPS, Step, Track};

const COLUMNS: usize = 32;
/// A track grows by this many steps when one is painted beyond its end.
const GROWTH: usize = 16;

#[derive(Default)]
pub struct Grid {
    /// The first step on show.
    first: usize,
    /// The chosen step.
    pub step: usize,
    /// Whether the drag that is under way adds hits or takes them away.
    is_adding: Option<bool>,
}

impl Grid {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
        ui.panel(rect);
        rect = rect.shrink(5.0);
        let mut ruler = rect.cut_top(15.0);
        rect.min.y -= 3.0;
        let (pages, names) = (ruler.cut_left(96.0), rect.cut_left(96.0));
        for page in 0..MAX_STEPS / COLUMNS {
            let (first, place) = (page * COLUMNS, pages.column(page, MAX_STEPS / COLUMNS, 2.0));
            let name = format!("Steps {} to {}", first + 1, first + COLUMNS);
            if ui
                .toggle(place, &name, &(first + 1).to_string(), self.first == first, theme::DIM)
                .on_hover_text(&name)
                .clicked()
            {
                self.first = first;
            }
        }
        for column in (0..COLUMNS).step_by(4) {
            ui.caption(
                ruler.column(column, COLUMNS, 2.0),
                Align2::CENTER_CENTER,
                &(self.first + column + 1).to_string(),
                theme::SMALL,
                theme::DIM,
            );
        }
        let playheads = editor.activity.playheads.filter(|playheads| playheads.pattern == editor.pattern);
        for (part, spec) in PARTS.iter().enumerate() {
            let (name, row, colour) =
                (names.row(part, PART_COUNT, 2.0), rect.row(part, PART_COUNT, 2.0), theme::colour(part));
            if editor.part == part {
                ui.painter().rect_filled(name, 2.0, theme::tint(colour, 0.25));
            }
            ui.caption(name.shrink2(vec2(5.0, 0.0)), Align2::LEFT_CENTER, spec.name, theme::SMALL, colour);
            if ui.labelled(name, &format!("{} track", spec.name), Sense::click()).clicked() {
                editor.part = part;
            }
            self.edit(ui, row, part, editor);
            let track = &editor.session.sound.song.patterns[editor.pattern].tracks[part];
            for (column, step) in (self.first..self.first + COLUMNS).enumerate() {
                let cell = row.column(column, COLUMNS, 2.0);
                let is_playing = playheads
                    .is_some_and(|playheads| usize::from(playheads.steps[part]) == step)
                    && !track.steps.is_empty();
                paint(ui, cell, track, step, colour, is_playing);
                if (editor.part, self.step) == (part, step) {
                    ui.painter().rect_stroke(cell, 2.0, (1.0, theme::TEXT), StrokeKind::Outside);
                }
            }
        }
        if !ui.input(|input| input.pointer.any_down()) {
            self.is_adding = None;
        }
    }

    /// The left button paints. The right one only chooses a step.
    fn edit(&mut self, ui: &Ui, row: Rect, part: usize, editor: &mut EditorState) {
        let response = ui.labelled(row, &format!("{} steps", PARTS[part].name), Sense::click_and_drag());
        let (is_painting, pressed_at) = ui.input(|input| {
            (input.pointer.primary_down() || input.pointer.primary_released(), input.pointer.press_origin())
        });
        for (column, _) in dragged_columns(&response, COLUMNS) {
            (editor.part, self.step) = (part, self.first + column);
            let track = editor.track();
            if is_painting {
                let first = pressed_at.map_or(self.step, |place| {
                    self.first + ((place.x - row.min.x) / row.width() * COLUMNS as f32) as usize
                });
                let is_adding =
                    *self.is_adding.get_or_insert(track.steps.get(first).is_none_or(Option::is_none));
                if is_adding && self.step >= track.steps.len() {
                    track.steps.resize((self.step + 1).next_multiple_of(GROWTH), None);
                }
                if let Some(step) = track.steps.get_mut(self.step) {
                    *step = is_adding.then(|| step.unwrap_or(track.usual));
                }
            }
        }
    }
}

/// A hit is as bright as its velocity and as tall as its chance, and is cut into its ratchets.
fn paint(ui: &Ui, cell: Rect, track: &Track, index: usize, colour: egui::Color32, is_playing: bool) {
    let is_inside = index < track.steps.len() || (track.steps.is_empty() && index < GROWTH);
    let ground = match (is_inside, index / 4 % 2) {
        (false, _) => theme::BACKGROUND.lerp_to_gamma(theme::PANEL, 0.4),
        (true, 0) => theme::RAISED.lerp_to_gamma(theme::LINE, 0.4),
        (true, _) => theme::RAISED,
    };
    ui.painter().rect_filled(
        cell,
        2.0,
        if is_playing { ground.lerp_to_gamma(theme::TEXT, 0.35) } else { ground },
    );
    let Some(Some(Step { values, condition })) = track.steps.get(index) else { return };
    let colour = if is_playing {
        theme::TEXT
    } else {
        theme::tint(colour, 0.3 + 0.7 * f32::from(values.velocity) / 127.0)
    };
    let hit = cell
        .shrink2(vec2(0.0, 0.35 * cell.height() * (1.0 - values.probability)))
        .translate(vec2(0.5 * values.nudge * cell.width(), 0.0));
    for ratchet in 0..values.ratchets.min(8) {
        ui.painter().rect_filled(hit.column(ratchet.into(), values.ratchets.min(8).into(), 1.0), 2.0, colour);
    }
    if *condition != Condition::Always {
        ui.painter().circle_filled(cell.right_top() + vec2(-4.0, 4.0), 2.0, theme::BACKGROUND);
    }
    if values.pitch != 0.0 {
        ui.caption(
            cell,
            Align2::CENTER_CENTER,
            &format!("{:+}", values.pitch),
            theme::SMALL,
            theme::BACKGROUND,
        );
    }
}
