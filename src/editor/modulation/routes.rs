//! The list of routes.

use egui::{Align2, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};

use crate::editor::state::EditorState;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{ControlWidget, Icon, RectCut, Widgets};
use crate::kit::{MAX_ROUTES, Route, catalog};

const ROW_HEIGHT: f32 = 20.0;
const HELP: &str = "To make a route, arm a source: click the arrow of a macro, an LFO or an envelope, or a button such as \
    Velocity. Then turn any knob, on any page.\n\nRight-click a knob to learn a controller, or a macro to rename it or \
    to morph to another preset.";

pub fn show(ui: &mut Ui, mut rect: Rect, editor: &mut EditorState) {
    ui.panel(rect);
    rect = rect.shrink(GAP);
    let modulation = &mut editor.session.sound.modulation;
    let mut title = rect.cut_top(21.0);
    let count = modulation.routes.len();
    if count > 0 && ui.push_button(title.cut_right(76.0), "Remove all routes", "Remove all").clicked() {
        return modulation.routes.clear();
    }
    ui.caption(
        title.shrink2(vec2(4.0, 0.0)),
        Align2::LEFT_CENTER,
        &format!("Routes: {count} of {MAX_ROUTES}"),
        theme::BODY,
        theme::TEXT,
    );
    if count == 0 {
        ui.within(rect.shrink(4.0)).colored_label(theme::DIM, HELP);
        return;
    }
    let mut removed = None;
    ScrollArea::vertical().auto_shrink(false).show_rows(
        &mut ui.within(rect),
        ROW_HEIGHT,
        count,
        |ui, rows| {
            for index in rows {
                let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
                if show_row(
                    &mut ui.new_child(UiBuilder::new().id_salt(index).max_rect(row)),
                    row,
                    editor,
                    index,
                ) {
                    removed = Some(index);
                }
            }
        },
    );
    removed.map(|index| editor.session.sound.modulation.routes.remove(index));
}

/// Shows a route, and returns whether it is to be removed.
fn show_row(ui: &mut Ui, mut row: Rect, editor: &mut EditorState, index: usize) -> bool {
    let Route { source, target, .. } = editor.session.sound.modulation.routes[index];
    let (title, is_played) = (editor.title_of(target), editor.session.sound.patch.plays(target));
    let colour = catalog().params[target].part.map_or(theme::ACCENT, |part| editor.colour(part));
    let modulation = &mut editor.session.sound.modulation;
    let source_name = modulation.name_of(source);
    let name = format!("{source} to {title}");
    let is_removed = ui.icon(row.cut_right(20.0), &format!("Remove {name}"), Icon::Cross).clicked();
    let depth =
        ControlWidget { caption: "", ..ControlWidget::field(&Route::DEPTH, &name, theme::MODULATION) };
    depth.show(ui, row.cut_right(52.0), &mut modulation.routes[index].depth);
    row.min.x += 4.0;
    ui.caption(row.cut_left(66.0), Align2::LEFT_CENTER, &source_name, theme::SMALL, theme::MODULATION);
    ui.caption(row, Align2::LEFT_CENTER, &title, theme::SMALL, if is_played { colour } else { theme::DIM });
    is_removed
}
