//! What went where when a kit was opened. It stands beside the picture, so that the pads can be played meanwhile.

use egui::{Align2, ScrollArea, Sense, Ui, vec2};

use super::list;
use crate::editor::loading::kits;
use crate::editor::state::{DialogRequest, EditorState, OpenedKit};
use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets};
use crate::engine::Action;

const ROW_HEIGHT: f32 = 20.0;
const FOOT_HEIGHT: f32 = 30.0;

/// Shows the switch that makes the kits that are opened synthesized, and returns whether it was changed.
pub fn show_fit_switch(ui: &mut Ui, mut is_on: bool, editor: &mut EditorState) -> bool {
    let help = "Turns every drum into a synthesized one, so that the sound holds no audio. It takes a few seconds for each.";
    let is_changed = ui.checkbox(&mut is_on, "Fit the whole kit").on_hover_text(help).changed();
    if is_changed {
        editor
            .user_files
            .update_preferences(&mut editor.session, |preferences| preferences.fits_kits = is_on);
        // The choice holds even if it cannot be saved.
        editor.user_files.preferences.fits_kits = is_on;
    }
    is_changed
}

/// Shows the report, and returns whether it no longer holds, as after an undo.
pub fn show(ui: &mut Ui, editor: &mut EditorState) -> bool {
    let Some(kit) = editor.opened_kit.clone() else { return true };
    let OpenedKit { report, paths, is_fitted } = &*kit;
    let height = ui.available_height() - FOOT_HEIGHT;
    ScrollArea::vertical().max_height(height).auto_shrink(false).show(ui, |ui| {
        for remark in &report.remarks {
            let text = remark.to_string();
            ui.colored_label(
                theme::ALARM,
                text.strip_prefix(&format!("{}: ", report.path.display())).unwrap_or(&text),
            );
        }
        for note in report.notes() {
            ui.colored_label(theme::DIM, note);
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        for row in &report.rows {
            let (place, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
            let name = row.title();
            let (response, mut text) = list::row(ui, place, &format!("{name}: {}", row.drum_text()), false);
            ui.caption(
                text.cut_left(170.0),
                Align2::LEFT_CENTER,
                &name,
                theme::BODY,
                editor.colour(row.part),
            );
            ui.caption(text.cut_left(50.0), Align2::LEFT_CENTER, &row.key_text(), theme::SMALL, theme::DIM);
            ui.truncated(text, &row.drum_text(), theme::BODY, theme::TEXT);
            if response.clicked() {
                editor.part = row.part;
                editor.held_note.hold(row.part, Action::Play { part: row.part, stroke: row.stroke });
            }
        }
    });
    ui.horizontal(|ui| {
        if ui.button("Open another…").clicked() {
            editor.dialog = Some(DialogRequest::Kit);
        }
        if show_fit_switch(ui, *is_fitted, editor) {
            kits::open(editor, paths.clone(), !is_fitted);
        }
    });
    report
        .rows
        .iter()
        .all(|row| editor.session.sound.kit_origin(row.part).is_none_or(|origin| origin.kit != report.path))
}
