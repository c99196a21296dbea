//! Buttons, menus, text and meters.

use std::hash::{BuildHasher, RandomState};

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align, Align2, Color32, FontId, Key, Label, Layout, Popup, Rect, Response, RichText, Role, ScrollArea,
    Sense, SetOpenCommand, Shape, Ui, UiBuilder, WidgetInfo, pos2, vec2,
};

use super::Icon;
use crate::dsp::Random;
use crate::editor::theme::{self, CORNER};

/// Returns a generator for a dice button, with a different seed on every call.
pub fn fresh_random() -> Random {
    Random::new(RandomState::new().hash_one(0))
}

/// Gives a widget a menu that opens at a right-click, or at F10.
pub fn context_menu(response: &Response, items: impl FnOnce(&mut Ui)) {
    let id = response.id.with("menu from the keyboard");
    let is_asked = response.has_focus() && response.ctx.input(|input| input.key_pressed(Key::F10));
    if is_asked || Popup::is_id_open(&response.ctx, id) {
        Popup::menu(response).id(id).open_memory(is_asked.then_some(SetOpenCommand::Bool(true))).show(|ui| {
            items(ui);
            close_at_enter(ui, response);
        });
    } else {
        response.context_menu(items);
    }
}

/// Gives a widget a menu that opens at a click.
pub fn click_menu(response: &Response, items: impl FnOnce(&mut Ui)) {
    // With the default id, a right-click menu on the same widget would close this one as it opens.
    Popup::menu(response).id(response.id.with("choices")).show(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        ScrollArea::vertical().max_height(440.0).show(ui, items);
        close_at_enter(ui, response);
    });
}

/// Closes a menu at Enter or Space. egui closes a menu only when the mouse has picked from it.
fn close_at_enter(ui: &Ui, opener: &Response) {
    if !opener.has_focus() && ui.input(|input| input.key_pressed(Key::Enter) || input.key_pressed(Key::Space))
    {
        ui.close();
        opener.request_focus();
    }
}

pub trait Widgets {
    /// A place that answers the mouse. No two places may have the same name.
    fn labelled(&self, rect: Rect, name: &str, sense: Sense) -> Response;
    fn within(&mut self, rect: Rect) -> Ui;
    fn panel(&self, rect: Rect);
    /// Text that is made smaller if it would not fit, and then cut short.
    fn caption(&self, rect: Rect, align: Align2, text: &str, font: FontId, colour: Color32);
    /// Text from the left, which is cut short if it would not fit.
    fn truncated(&self, rect: Rect, text: &str, font: FontId, colour: Color32);
    /// A line of text that can be read out, and shows in full under the mouse.
    fn text_line(&mut self, rect: Rect, text: &str, colour: Color32);
    fn toggle(&self, rect: Rect, name: &str, text: &str, is_on: bool, colour: Color32) -> Response;
    fn push_button(&self, rect: Rect, name: &str, text: &str) -> Response;
    fn icon(&self, rect: Rect, name: &str, icon: Icon) -> Response;
    fn icon_toggle(&self, rect: Rect, name: &str, icon: Icon, is_on: bool, colour: Color32) -> Response;
    /// A button that is dim, and cannot be pressed, unless it `is_enabled`. Returns whether it was pressed.
    fn button_if(&self, is_enabled: bool, rect: Rect, name: &str, text: &str) -> bool;
    fn menu(&self, rect: Rect, name: &str, text: &str, items: impl FnOnce(&mut Ui)) -> Response;
    /// A meter from -48 dB to 0 dB, along the longer side.
    fn meter(&self, rect: Rect, peak: f32, colour: Color32);
}

impl Widgets for Ui {
    fn labelled(&self, rect: Rect, name: &str, sense: Sense) -> Response {
        let response = self.interact(rect, self.scope_id().with(name), sense);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
        response
    }

    fn within(&mut self, rect: Rect) -> Ui {
        self.new_child(UiBuilder::new().max_rect(rect).layout(Layout::top_down(Align::Min)))
    }

    fn panel(&self, rect: Rect) {
        self.painter().rect_filled(rect, CORNER, theme::PANEL);
    }

    fn caption(&self, rect: Rect, align: Align2, text: &str, mut font: FontId, colour: Color32) {
        let width = self.painter().layout_no_wrap(text.to_owned(), font.clone(), colour).size().x;
        font.size = (2.0 * font.size * (rect.width() / width).clamp(0.75, 1.0)).floor() / 2.0;
        paint_within(self, rect, align, text, font, colour);
    }

    fn truncated(&self, rect: Rect, text: &str, font: FontId, colour: Color32) {
        paint_within(self, rect, Align2::LEFT_CENTER, text, font, colour);
    }

    fn text_line(&mut self, rect: Rect, text: &str, colour: Color32) {
        if !text.is_empty() {
            let mut line =
                self.new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center)));
            line.add(Label::new(RichText::new(text).color(colour)).truncate());
        }
    }

    fn toggle(&self, rect: Rect, name: &str, text: &str, is_on: bool, colour: Color32) -> Response {
        let response = self.interact(rect, self.scope_id().with(name), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_on, name));
        let (fill, ink) = match (is_on, response.hovered()) {
            (true, _) => (colour, theme::BACKGROUND),
            (false, true) => (theme::LINE, theme::TEXT),
            (false, false) => (theme::RAISED, theme::TEXT),
        };
        self.painter().rect_filled(rect, CORNER, fill);
        self.caption(rect.shrink(2.0), Align2::CENTER_CENTER, text, font_for(rect), ink);
        response
    }

    fn push_button(&self, rect: Rect, name: &str, text: &str) -> Response {
        let response = self.toggle(rect, name, text, false, theme::TEXT);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
        if name == text { response } else { response.on_hover_text(name) }
    }

    fn icon(&self, rect: Rect, name: &str, icon: Icon) -> Response {
        let response = self.push_button(rect, name, "");
        icon.paint(self.painter(), rect.center(), theme::TEXT);
        response
    }

    fn icon_toggle(&self, rect: Rect, name: &str, icon: Icon, is_on: bool, colour: Color32) -> Response {
        let response = self.toggle(rect, name, "", is_on, colour);
        icon.paint(self.painter(), rect.center(), if is_on { theme::BACKGROUND } else { theme::DIM });
        response
    }

    fn button_if(&self, is_enabled: bool, rect: Rect, name: &str, text: &str) -> bool {
        if !is_enabled {
            self.painter().rect_filled(rect, CORNER, theme::RAISED.gamma_multiply(theme::UNUSED_OPACITY));
            let ink = theme::TEXT.gamma_multiply(theme::UNUSED_OPACITY);
            self.caption(rect.shrink(2.0), Align2::CENTER_CENTER, text, font_for(rect), ink);
        }
        is_enabled && self.push_button(rect, name, text).clicked()
    }

    fn menu(&self, rect: Rect, name: &str, text: &str, items: impl FnOnce(&mut Ui)) -> Response {
        let response = self.toggle(rect, name, "", false, theme::TEXT);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(text.to_owned()),
            ..WidgetInfo::labeled(Role::ComboBox, true, name)
        });
        let font = font_for(rect);
        self.caption(
            rect.shrink(5.0).with_max_x(rect.max.x - 14.0),
            Align2::LEFT_CENTER,
            text,
            font,
            theme::TEXT,
        );
        let tip = pos2(rect.max.x - 8.0, rect.center().y + 2.5);
        self.painter().add(Shape::convex_polygon(
            vec![tip, tip + vec2(-3.5, -4.5), tip + vec2(3.5, -4.5)],
            theme::DIM,
            egui::Stroke::NONE,
        ));
        click_menu(&response, items);
        response
    }

    fn meter(&self, rect: Rect, peak: f32, colour: Color32) {
        let share = (1.0 + 20.0 * peak.max(1e-6).log10() / 48.0).clamp(0.0, 1.0);
        let lit = if rect.width() > rect.height() {
            rect.with_max_x(rect.min.x + share * rect.width())
        } else {
            rect.with_min_y(rect.max.y - share * rect.height())
        };
        self.painter().rect_filled(rect, 1.0, theme::BACKGROUND);
        self.painter().rect_filled(lit, 1.0, if peak > 0.95 { theme::ALARM } else { colour });
    }
}

fn font_for(button: Rect) -> FontId {
    if button.height() < 22.0 { theme::SMALL } else { theme::BODY }
}

/// Paints one line of text, which ends in an ellipsis if it is wider than its place.
fn paint_within(ui: &Ui, rect: Rect, align: Align2, text: &str, font: FontId, colour: Color32) {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width() + 2.0);
    let galley = ui.painter().layout_job(job);
    let place = align.anchor_size(align.pos_in_rect(&rect), galley.size());
    ui.painter_at(rect.expand2(vec2(1.0, 4.0))).galley(place.min, galley, colour);
}
