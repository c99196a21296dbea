//! One control on the screen: a knob, a field or a fader; a switch or a menu if it has choices.

use std::f32::consts::PI;

use egui::{Align2, Color32, Pos2, Rect, Sense, Shape, Ui, Vec2, WidgetInfo, vec2};

use super::{RectCut, Widgets, adjust};
use crate::editor::theme;
use crate::params::{Control, Scale};

#[derive(Clone, Copy, PartialEq)]
pub enum WidgetStyle {
    /// With its caption above and its value below.
    Knob,
    /// One line.
    Field,
    Fader,
}

pub struct ControlWidget<'a> {
    pub control: &'a Control,
    /// Unique in the window.
    pub name: &'a str,
    pub caption: &'a str,
    pub style: WidgetStyle,
    pub colour: Color32,
    /// If it can have a lane, whether it has.
    pub lane: Option<bool>,
}

/// A name from a preset, as the window shows it.
pub fn display_name(name: &str) -> String {
    let mut letters = name.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl<'a> ControlWidget<'a> {
    pub fn field(control: &'a Control, name: &'a str, colour: Color32) -> Self {
        Self { control, name, caption: control.caption(), style: WidgetStyle::Field, colour, lane: None }
    }

    /// Says whether its lane was asked for.
    pub fn show(&self, ui: &mut Ui, rect: Rect, value: &mut f32) -> bool {
        let (control, mut body) = (self.control, rect);
        let font =
            if rect.height() > 100.0 && self.style == WidgetStyle::Knob { theme::BODY } else { theme::SMALL };
        if self.style == WidgetStyle::Knob {
            let colour = if self.lane == Some(true) { self.colour } else { theme::DIM };
            ui.caption(body.cut_top(font.size), Align2::CENTER_CENTER, self.caption, font.clone(), colour);
            body.min.y -= 2.0;
        }
        let boxed = if self.style == WidgetStyle::Knob {
            Rect::from_center_size(body.center() - vec2(0.0, 7.0), vec2(body.width().min(110.0), 21.0))
        } else {
            rect
        };
        let shown = if control.choices().is_some() {
            display_name(&control.display(*value))
        } else {
            control.display(*value)
        };
        let mut text_rect = rect;
        let response = if control.is_switch() {
            let response = ui.toggle(
                boxed,
                self.name,
                if self.style == WidgetStyle::Knob { &shown } else { self.caption },
                *value != 0.0,
                self.colour,
            );
            *value = f32::from((*value != 0.0) != response.clicked());
            response
        } else if let Some(names) = control.choices() {
            let text = if self.style == WidgetStyle::Knob || self.caption.is_empty() {
                shown.clone()
            } else {
                format!("{}: {shown}", self.caption)
            };
            ui.menu(boxed, self.name, &text, |ui| {
                for (index, name) in names.iter().enumerate() {
                    ui.selectable_value(value, index as f32, display_name(name));
                }
            })
        } else {
            if self.style != WidgetStyle::Field {
                text_rect = body.cut_bottom(font.size + 3.0);
                body.max.y += 5.0;
            }
            let response = ui.interact(body, ui.scope_id().with(self.name), Sense::click_and_drag());
            adjust::by_pointer(ui, &response, control, value);
            response.widget_info(|| WidgetInfo {
                current_text_value: Some(shown.clone()),
                ..WidgetInfo::slider(true, f64::from(*value), self.name)
            });
            self.paint(ui, body, *value, response.hovered() || response.dragged());
            if !adjust::by_typing(ui, response.id, text_rect, self.name, control, value) {
                self.show_value(ui, text_rect, &shown, font, response.id);
            }
            response
        };
        let mut wants_lane = false;
        response.context_menu(|ui| {
            if control.choices().is_none() && ui.button("Type a value").clicked() {
                adjust::start_typing(ui, response.id, shown);
            }
            if ui.button("Reset to default").clicked() {
                *value = control.default;
            }
            wants_lane = self.lane.is_some_and(|has_lane| {
                ui.button(if has_lane { "Show its lane" } else { "Add a lane" }).clicked()
            });
        });
        response.on_hover_text(format!("{}\n{}", self.name, control.help.replace('`', "\"")).trim_end());
        wants_lane
    }

    fn show_value(&self, ui: &Ui, rect: Rect, text: &str, font: egui::FontId, id: egui::Id) {
        if self.style == WidgetStyle::Field {
            let rect = rect.shrink2(vec2(6.0, 0.0));
            let taken = ui.painter().layout_no_wrap(text.to_owned(), font.clone(), theme::TEXT).size().x;
            ui.caption(
                rect.with_max_x(rect.max.x - taken - 3.0),
                Align2::LEFT_CENTER,
                self.caption,
                font.clone(),
                theme::DIM,
            );
            return ui.caption(
                rect,
                if self.caption.is_empty() { Align2::CENTER_CENTER } else { Align2::RIGHT_CENTER },
                text,
                font,
                theme::TEXT,
            );
        }
        ui.caption(rect, Align2::CENTER_CENTER, text, font, theme::TEXT);
        if ui
            .labelled(rect, &format!("Type {}", self.name), Sense::CLICK)
            .on_hover_cursor(egui::CursorIcon::Text)
            .clicked()
        {
            adjust::start_typing(ui, id, text.to_owned());
        }
    }

    fn paint(&self, ui: &Ui, rect: Rect, value: f32, is_hot: bool) {
        let (control, painter) = (self.control, ui.painter());
        let is_bipolar = control.min == -control.max && control.scale != Scale::Logarithmic;
        let (origin, position) = (if is_bipolar { 0.5 } else { 0.0 }, control.position(value));
        let (from, to, face) =
            (position.min(origin), position.max(origin), if is_hot { theme::LINE } else { theme::RAISED });
        match self.style {
            WidgetStyle::Knob => {
                let radius = 0.5 * rect.size().min_elem() - 2.0;
                let at = |share: f32, reach: f32| {
                    rect.center() + vec2(0.0, 2.0) + reach * Vec2::angled(PI * (0.75 + 1.5 * share))
                };
                let arc = |from: f32, to: f32| {
                    (0..=32)
                        .map(|point| at(from + (to - from) * point as f32 / 32.0, radius))
                        .collect::<Vec<Pos2>>()
                };
                let width = (radius / 7.0).max(2.5);
                painter.add(Shape::line(arc(0.0, 1.0), (width, theme::LINE)));
                if to - from > 0.002 {
                    painter.add(Shape::line(arc(from, to), (width, self.colour)));
                }
                painter.circle_filled(at(0.0, 0.0), radius - 1.6 * width, face);
                painter.line_segment(
                    [at(position, 0.25 * radius), at(position, radius - 1.6 * width)],
                    (2.0, theme::TEXT),
                );
            }
            WidgetStyle::Field => {
                let bar = rect.shrink2(vec2(3.0, 0.0));
                painter.rect_filled(rect, theme::CORNER, face);
                painter.hline(
                    bar.min.x + from * bar.width()..=bar.min.x + to * bar.width(),
                    rect.max.y - 1.5,
                    (2.0, self.colour),
                );
            }
            WidgetStyle::Fader => {
                let (x, y) = (rect.center().x, rect.max.y - 5.0 - position * (rect.height() - 10.0));
                painter.vline(x, rect.y_range(), (3.0, theme::LINE));
                painter.vline(x, y..=rect.max.y, (3.0, self.colour));
                painter.rect_filled(
                    Rect::from_center_size(egui::pos2(x, y), vec2(22.0, 9.0)),
                    2.0,
                    if is_hot { theme::TEXT } else { theme::DIM },
                );
            }
        }
    }
}
