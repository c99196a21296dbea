//! Widgets that are placed by rectangle. Each has a name for screen readers.

mod adjust;
mod dial;
mod icon;

use egui::{
    Align, Align2, Color32, FontId, Label, Layout, Popup, Rect, Response, RichText, Role, ScrollArea, Sense,
    Shape, Ui, UiBuilder, Vec2, WidgetInfo, pos2, vec2,
};

pub use dial::{Dial, Look, spoken};
pub use icon::Icon;

use super::theme::{self, CORNER, GAP};

/// Takes a slice off one side of a rectangle, and a gap after it.
pub trait Cut {
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    /// One of `count` equal columns.
    fn column(&self, index: usize, count: usize, gap: f32) -> Rect;
    fn row(&self, index: usize, count: usize, gap: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let slice = self.with_max_x(self.min.x + width);
        self.min.x += width + GAP;
        slice
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let slice = self.with_min_x(self.max.x - width);
        self.max.x -= width + GAP;
        slice
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let slice = self.with_max_y(self.min.y + height);
        self.min.y += height + GAP;
        slice
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let slice = self.with_min_y(self.max.y - height);
        self.max.y -= height + GAP;
        slice
    }

    fn column(&self, index: usize, count: usize, gap: f32) -> Rect {
        let edge = |index: usize| (self.min.x + index as f32 * (self.width() + gap) / count as f32).round();
        self.with_min_x(edge(index)).with_max_x(edge(index + 1) - gap)
    }

    fn row(&self, index: usize, count: usize, gap: f32) -> Rect {
        let edge = |index: usize| (self.min.y + index as f32 * (self.height() + gap) / count as f32).round();
        self.with_min_y(edge(index)).with_max_y(edge(index + 1) - gap)
    }
}

pub trait Area {
    /// A place that answers the mouse. No two may have the same name.
    fn labelled(&self, rect: Rect, name: &str, sense: Sense) -> Response;
    fn within(&mut self, rect: Rect) -> Ui;
    fn panel(&self, rect: Rect);
    /// Text that is made smaller if it would not fit.
    fn caption(&self, rect: Rect, align: Align2, text: &str, font: FontId, colour: Color32);
    /// A line of text that can be read out, and shows in full under the mouse.
    fn note(&mut self, rect: Rect, text: &str, colour: Color32);
    fn toggle(&self, rect: Rect, name: &str, text: &str, is_on: bool, colour: Color32) -> Response;
    fn push(&self, rect: Rect, name: &str, text: &str) -> Response;
    fn icon(&self, rect: Rect, name: &str, icon: Icon) -> Response;
    fn menu(&self, rect: Rect, name: &str, text: &str, items: impl FnOnce(&mut Ui)) -> Response;
    /// From -48 dB to 0 dB, along the longer side.
    fn meter(&self, rect: Rect, peak: f32, colour: Color32);
}

impl Area for Ui {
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
        self.painter_at(rect.expand2(vec2(1.0, 4.0))).text(
            align.pos_in_rect(&rect),
            align,
            text,
            font,
            colour,
        );
    }

    fn note(&mut self, rect: Rect, text: &str, colour: Color32) {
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
        self.caption(
            rect.shrink(2.0),
            Align2::CENTER_CENTER,
            text,
            if rect.height() < 22.0 { theme::SMALL } else { theme::BODY },
            ink,
        );
        response
    }

    fn push(&self, rect: Rect, name: &str, text: &str) -> Response {
        let response = self.toggle(rect, name, text, false, theme::TEXT);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
        if name == text { response } else { response.on_hover_text(name) }
    }

    fn icon(&self, rect: Rect, name: &str, icon: Icon) -> Response {
        let response = self.push(rect, name, "");
        icon.paint(self.painter(), rect.center(), theme::TEXT);
        response
    }

    fn menu(&self, rect: Rect, name: &str, text: &str, items: impl FnOnce(&mut Ui)) -> Response {
        let response = self.toggle(rect, name, "", false, theme::TEXT);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(text.to_owned()),
            ..WidgetInfo::labeled(Role::ComboBox, true, name)
        });
        let font = if rect.height() < 22.0 { theme::SMALL } else { theme::BODY };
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
        Popup::menu(&response).show(|ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            ScrollArea::vertical().max_height(440.0).show(ui, items)
        });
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

/// How far a drag has gone in this frame. egui would add the way to the press, if that was in it too,
/// as it is with a pen or a slow screen.
pub fn dragged_by(response: &Response) -> Vec2 {
    let press =
        response.ctx.input(|input| input.pointer.press_origin().filter(|_| input.pointer.any_pressed()));
    match (press, response.interact_pointer_pos()) {
        (Some(press), Some(now)) if response.dragged() => now - press,
        _ => response.drag_delta(),
    }
}

/// The columns that a drag has crossed in this frame, each with a height from 0 to 1.
pub fn stroke(response: &Response, columns: usize) -> Vec<(usize, f32)> {
    let (rect, Some(end)) = (response.rect, response.interact_pointer_pos()) else { return Vec::new() };
    let column_at =
        |x: f32| (((x - rect.min.x) / rect.width() * columns as f32) as usize).min(columns.saturating_sub(1));
    let start = end - dragged_by(response);
    let (first, last) = (column_at(start.x), column_at(end.x));
    let crossed = |column: usize| {
        let y = if first == last {
            end.y
        } else {
            egui::remap(column as f32, first as f32..=last as f32, start.y..=end.y)
        };
        (column, ((rect.max.y - y) / rect.height()).clamp(0.0, 1.0))
    };
    (first.min(last)..=first.max(last)).map(crossed).collect()
}
