//! The lists of the browsers: a narrow side list, and a wide list that the arrow keys move through.

use egui::{Align, Key, Layout, Rect, Response, ScrollArea, Sense, Ui, UiBuilder, vec2};

use crate::editor::state::EditorState;
use crate::editor::widgets::{RectCut, Widgets};
use crate::editor::{audition, theme};

pub const HEIGHT: f32 = 380.0;
const SIDE_WIDTH: f32 = 160.0;
const ROW_HEIGHT: f32 = 22.0;

/// Shows the side list, and returns the place for the wide list.
pub fn side_list(ui: &mut Ui, height: f32, items: impl FnOnce(&mut Ui)) -> Rect {
    ui.add_space(4.0);
    let (mut rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let mut side = ui.new_child(
        UiBuilder::new()
            .max_rect(rect.cut_left(SIDE_WIDTH.min(0.17 * rect.width())))
            .layout(Layout::top_down_justified(Align::Min)),
    );
    side.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    ScrollArea::vertical().id_salt("side").auto_shrink(false).show(&mut side, items);
    rect
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pick {
    /// A click on a row, or a move to it.
    Try,
    /// A double click, or Enter.
    Confirm,
}

#[derive(Default)]
pub struct List {
    pub chosen: Option<usize>,
    /// The rows to move down, as asked by a button. The list treats them as presses of the arrow keys.
    steps: isize,
    is_in_view: bool,
}

impl List {
    pub fn choose(&mut self, chosen: Option<usize>) {
        self.chosen = chosen;
        self.is_in_view = false;
    }

    /// Shows the list, and returns the row that was picked. `row` shows one row in its place, and returns its response.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        count: usize,
        mut row: impl FnMut(&mut Ui, Rect, usize, bool) -> Response,
    ) -> Option<(usize, Pick)> {
        let mut picked = self.handle_keys(ui, count).map(|index| (index, Pick::Try));
        ui.painter().rect_filled(rect, theme::CORNER, theme::BACKGROUND);
        let list = &mut ui.within(rect.shrink(3.0));
        list.spacing_mut().item_spacing.y = 0.0;
        let mut area = ScrollArea::vertical().id_salt("rows").auto_shrink(false);
        if !std::mem::replace(&mut self.is_in_view, count > 0) {
            let offset = (self.chosen.unwrap_or(0) as f32 + 0.5) * ROW_HEIGHT - 0.5 * rect.height();
            area = area.vertical_scroll_offset(
                offset.min(count as f32 * ROW_HEIGHT - list.max_rect().height()).max(0.0),
            );
        }
        area.show_rows(list, ROW_HEIGHT, count, |ui, rows| {
            for index in rows {
                let (place, _) =
                    ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
                let ui = &mut ui.new_child(UiBuilder::new().id_salt(index).max_rect(place));
                let response = row(ui, place, index, self.chosen == Some(index));
                if response.clicked() {
                    let is_again = self.chosen.replace(index) == Some(index);
                    picked = Some((
                        index,
                        if response.double_clicked() && is_again { Pick::Confirm } else { Pick::Try },
                    ));
                }
            }
        });
        picked
    }

    fn handle_keys(&mut self, ui: &Ui, count: usize) -> Option<usize> {
        let keys = [(Key::ArrowDown, 1), (Key::ArrowUp, -1), (Key::PageDown, 12), (Key::PageUp, -12)];
        let pressed: isize =
            ui.input(|input| keys.iter().map(|&(key, rows)| rows * input.num_presses(key) as isize).sum());
        let steps = std::mem::take(&mut self.steps) + if ui.ctx().text_edit_focused() { pressed } else { 0 };
        let last = count.checked_sub(1).filter(|_| steps != 0)?;
        let next = self.chosen.map_or(0, |chosen| chosen.saturating_add_signed(steps)).min(last);
        let is_new = self.chosen != Some(next);
        self.choose(Some(next));
        is_new.then_some(next)
    }

    /// Shows Previous and Next, and the switch for auditions if the browser `has_audition`.
    pub fn show_buttons(&mut self, ui: &mut Ui, has_audition: bool, editor: &mut EditorState) {
        for (name, steps) in [("Previous", -1), ("Next", 1)] {
            if ui.button(name).clicked() {
                self.steps = steps;
                ui.ctx().request_repaint();
            }
        }
        let mut is_on = !editor.user_files.preferences.is_audition_off;
        if has_audition && ui.checkbox(&mut is_on, "Audition").changed() {
            editor
                .user_files
                .update_preferences(&mut editor.session, |preferences| preferences.is_audition_off = !is_on);
            audition::stop(editor);
        }
    }
}

/// Paints a row's background, and returns the row's response and the place for its text.
pub fn row(ui: &Ui, rect: Rect, name: &str, is_chosen: bool) -> (Response, Rect) {
    let response = ui.labelled(rect, name, Sense::click());
    if is_chosen || response.hovered() {
        ui.painter().rect_filled(
            rect,
            theme::CORNER,
            if is_chosen { theme::tint(theme::ACCENT, 0.3) } else { theme::RAISED },
        );
    }
    (response, rect.shrink2(vec2(6.0, 0.0)))
}
