//! Choosing one of a part's drawings, and drawing on it.

use egui::{Align2, Rect, Sense, Ui};

use super::plot::{Axis, Plot};
use super::preview::Preview;
use crate::dsp::{MAX_PARTIALS, drawing_at, line_at};
use crate::editor::state::{DialogRequest, EditorState};
use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets, redrawn, stroked_columns};
use crate::kit::{FamilyParams, Slot};
use crate::voices::{Drawing, DrawingKind};

const ENVELOPE_POINTS: usize = 64;
const MAX_TAB_WIDTH: f32 = 80.0;

#[derive(Default)]
pub struct DrawingChoice {
    /// The name of the chosen drawing, or `None` for the picture of the part's sound.
    name: Option<&'static str>,
    train: usize,
    set: usize,
}

/// Returns the drawings that are made with the mouse.
fn drawn(family: &FamilyParams) -> impl Iterator<Item = (Slot, &'static Drawing)> {
    let all = family.drawing_slots().map(|slot| (slot, slot.drawing()));
    all.filter(|(_, drawing)| !matches!(drawing.kind, DrawingKind::Values(_) | DrawingKind::Pitches))
}

impl DrawingChoice {
    /// Returns the chosen drawing, or `None` for the picture of the sound, which a part has unless it
    /// `has_only_drawings`.
    pub fn chosen(&self, family: &FamilyParams, has_only_drawings: bool) -> Option<Slot> {
        let is_chosen = |drawing: &Drawing| {
            Some(drawing.name) == self.name
                && drawing.train.is_none_or(|train| train == self.train)
                && drawing.set.is_none_or(|set| set == self.set)
        };
        let first = drawn(family).next().filter(|_| has_only_drawings);
        drawn(family).find(|(_, drawing)| is_chosen(drawing)).or(first).map(|(slot, _)| slot)
    }

    pub fn show_tabs(&mut self, ui: &Ui, bar: &mut Rect, editor: &EditorState, has_only_drawings: bool) {
        let family = editor.family();
        let mut names = Vec::from_iter((!has_only_drawings).then_some(None));
        for (_, drawing) in drawn(family) {
            if !names.contains(&Some(drawing.name)) {
                names.push(Some(drawing.name));
            }
        }
        let chosen = self.chosen(family, has_only_drawings).map(|slot| slot.drawing().name);
        let tabs = bar.cut_left(bar.width().min(MAX_TAB_WIDTH * names.len() as f32));
        for (index, &name) in names.iter().enumerate() {
            let (place, text) = (tabs.column(index, names.len(), 3.0), name.unwrap_or("Picture"));
            if ui
                .toggle(place, &format!("Show {text}"), text, name == chosen, editor.colour(family.part))
                .clicked()
            {
                self.name = name;
            }
        }
    }

    /// Shows the buttons for the set and the train, for a curve that has them.
    pub fn show_versions(&mut self, ui: &Ui, bar: &mut Rect, slot: Slot, editor: &EditorState) {
        let versions = [
            ("Set", slot.drawing().set, &mut self.set, &["A", "B"][..]),
            ("Train", slot.drawing().train, &mut self.train, &["1", "2", "3"]),
        ];
        for (title, _, chosen, names) in versions.into_iter().filter(|(_, own, ..)| own.is_some()) {
            ui.caption(bar.cut_left(26.0), Align2::RIGHT_CENTER, title, theme::SMALL, theme::DIM);
            let buttons = bar.cut_left(23.0 * names.len() as f32);
            for (index, name) in names.iter().enumerate() {
                let (place, label) =
                    (buttons.column(index, names.len(), 2.0), format!("Show {title} {name}"));
                if ui.toggle(place, &label, name, *chosen == index, editor.colour(slot.part)).clicked() {
                    *chosen = index;
                }
            }
        }
    }
}

pub fn pitches_button(ui: &Ui, bar: &mut Rect, editor: &mut EditorState) {
    if let Some(slot) =
        editor.family().drawing_slots().find(|slot| slot.drawing().kind == DrawingKind::Pitches)
        && ui.push_button(bar.cut_right(110.0), "Type a chord", "Type a chord").clicked()
    {
        editor.dialog = Some(DialogRequest::Pitches(slot));
    }
}

pub fn show(ui: &Ui, rect: Rect, slot: Slot, preview: &Preview, editor: &mut EditorState) {
    let Drawing { name, kind, .. } = slot.drawing();
    let points = editor.drawing(slot).to_vec();
    let plot = Plot::new(ui, rect, editor.colour(slot.part), [Axis::SHARE; 2]);
    let response =
        ui.labelled(plot.inner, &format!("Draw the {}", name.to_lowercase()), Sense::click_and_drag());
    let is_heard = editor.switches_that_are_off(slot).is_empty();
    // Edits levels in columns. `level` gives a column's level as it was, and a level is its column's height to the
    // `power`.
    let levels = |count: usize, level: &dyn Fn(usize) -> f32, power: f32| {
        let stroke = stroked_columns(&response, count, 0.0, |column| level(column).powf(1.0 / power));
        let mut levels: Vec<_> = (0..count).map(level).collect();
        for &(column, height) in &stroke {
            levels[column] = (1_000.0 * height.powf(power)).round() / 1_000.0;
        }
        (!stroke.is_empty()).then_some(levels)
    };
    let redrawn = match kind {
        DrawingKind::Envelope => {
            plot.drawing(|share| 2.0 * line_at(&points, share) - 1.0, is_heard, preview);
            levels(
                ENVELOPE_POINTS,
                &|point| line_at(&points, point as f32 / (ENVELOPE_POINTS - 1) as f32),
                1.0,
            )
        }
        // Heights are cube roots, which leaves room for the weak partials.
        DrawingKind::Partials => {
            let level = |index: usize| points.get(index).copied().unwrap_or(0.0);
            plot.bars(&Vec::from_iter((0..MAX_PARTIALS).map(|index| level(index).cbrt())), |index| {
                (index + 1).to_string()
            });
            levels(MAX_PARTIALS, &level, 3.0)
        }
        _ => {
            plot.drawing(|share| drawing_at(&points, share), is_heard, preview);
            redrawn(&response, 0.0, |share| drawing_at(&points, share))
        }
    };
    let hint = if is_heard { "Drag to draw" } else { "Not in use: drag to draw and use it" };
    plot.label(rect.right_top() + egui::vec2(-8.0, 4.0), Align2::RIGHT_TOP, hint);
    if let Some(points) = redrawn {
        editor.set_drawing(slot, points);
    }
}
