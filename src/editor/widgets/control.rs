//! One control on the screen: a knob, a field or a fader; a switch or a menu if it has choices.

use egui::accesskit::Action;
use egui::{Align2, Color32, Key, Rect, Response, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use super::face::{Face, RouteMarks, WidgetStyle};
use super::{RectCut, Widgets, adjust, context_menu, display_name};
use crate::editor::theme;
use crate::kit::{PART_IDS, Route};
use crate::params::{Control, Scale};

pub struct ControlWidget<'a> {
    pub control: &'a Control,
    /// A name that is unique in the window.
    pub name: &'a str,
    /// The name in the tooltip, which calls a part what its pad does.
    pub title: &'a str,
    pub caption: &'a str,
    pub style: WidgetStyle,
    pub colour: Color32,
    pub has_lane: bool,
    /// Whether the value is a lock of the chosen step.
    pub is_locked: bool,
    pub marks: Option<RouteMarks>,
    /// What the control needs in order to do anything, if it does nothing at present.
    pub needs: Option<&'static str>,
    /// Text for the end of the control's help.
    pub remark: &'a str,
    /// What to call the choices that are parts.
    pub part_names: &'a [String],
}

impl<'a> ControlWidget<'a> {
    pub fn field(control: &'a Control, name: &'a str, colour: Color32) -> Self {
        Self {
            control,
            name,
            title: name,
            caption: control.caption(),
            style: WidgetStyle::Field,
            colour,
            has_lane: false,
            is_locked: false,
            marks: None,
            needs: None,
            remark: "",
            part_names: &[],
        }
    }

    pub fn show(&self, ui: &mut Ui, rect: Rect, value: &mut f32) {
        self.show_modulated(ui, rect, value, None, |_| {});
    }

    /// Opens the control's text field, as Enter does.
    pub fn start_typing(&self, ui: &Ui, value: f32) {
        adjust::start_typing(ui, ui.scope_id().with(self.name), self.control.display(value));
    }

    /// Shows the control. Given the `depth` of a route, the mouse and the keyboard change the depth and not the value.
    /// `entries` adds to the control's menu.
    pub fn show_modulated(
        &self,
        ui: &mut Ui,
        rect: Rect,
        value: &mut f32,
        depth: Option<&mut f32>,
        entries: impl FnOnce(&mut Ui),
    ) {
        let position = self.control.position(*value);
        let is_armed = depth.is_some();
        let (control, value) = depth.map_or((self.control, value), |depth| (&Route::DEPTH, depth));
        let mut body = rect;
        let opacity = ui.opacity();
        ui.multiply_opacity(if self.needs.is_some() { theme::UNUSED_OPACITY } else { 1.0 });
        let font =
            if rect.height() > 100.0 && self.style == WidgetStyle::Knob { theme::BODY } else { theme::SMALL };
        if self.style == WidgetStyle::Knob {
            let colour = if self.has_lane || self.is_locked { self.colour } else { theme::DIM };
            ui.caption(body.cut_top(font.size), Align2::CENTER_CENTER, self.caption, font.clone(), colour);
            body.min.y -= 2.0;
        }
        let boxed = if self.style == WidgetStyle::Knob {
            Rect::from_center_size(
                body.center() - vec2(0.0, 7.0),
                vec2((body.width() - 4.0).min(110.0), 21.0),
            )
        } else {
            rect
        };
        let shown = if control.choices().is_some() {
            self.choice_title(&control.display(*value))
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
                    ui.selectable_value(value, index as f32, self.choice_title(name));
                }
            })
        } else {
            if self.style != WidgetStyle::Field {
                text_rect = body.cut_bottom(font.size + 3.0);
                body.max.y += 5.0;
            }
            let response = ui.interact(body, ui.scope_id().with(self.name), Sense::click_and_drag());
            adjust::by_pointer(ui, &response, control, value);
            if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
                adjust::start_typing(ui, response.id, shown.clone());
            }
            response.widget_info(|| WidgetInfo {
                current_text_value: Some(shown.clone()),
                ..WidgetInfo::slider(true, f64::from(*value), self.name)
            });
            let is_bipolar =
                self.control.min == -self.control.max && self.control.scale != Scale::Logarithmic;
            let face = Face {
                style: self.style,
                colour: self.colour,
                origin: if is_bipolar { 0.5 } else { 0.0 },
                position: if is_armed { position } else { control.position(*value) },
                marks: self.marks,
                is_hot: response.hovered() || response.dragged(),
            };
            face.paint(ui.painter(), body);
            if !adjust::by_typing(ui, response.id, text_rect, self.name, control, value) {
                let ink = match *value {
                    _ if !is_armed && self.is_locked => theme::LOCK,
                    _ if !is_armed => theme::TEXT,
                    0.0 => theme::tint(theme::MODULATION, 0.5),
                    _ => theme::MODULATION,
                };
                self.show_value(ui, text_rect, &shown, font, ink, response.id);
            }
            response
        };
        ui.set_opacity(opacity);
        if self.is_locked {
            ui.painter().rect_stroke(rect, theme::CORNER, (1.0, theme::LOCK), StrokeKind::Inside);
        }
        adjust::by_keys(&response, control, value);
        context_menu(&response, |ui| {
            if control.choices().is_none() && ui.button("Type a value").clicked() {
                adjust::start_typing(ui, response.id, shown);
            }
            if ui.button("Reset to default").clicked() {
                *value = control.default;
            }
            entries(ui);
        });
        self.describe(response, control);
    }

    fn choice_title(&self, choice: &str) -> String {
        let is_of_parts = self.control.choices().is_some_and(|choices| choices.ends_with(&PART_IDS));
        let part = PART_IDS.iter().position(|&id| id == choice).filter(|_| is_of_parts);
        part.and_then(|part| self.part_names.get(part)).cloned().unwrap_or_else(|| display_name(choice))
    }

    /// Adds the control's help, as a tooltip and for screen readers.
    fn describe(&self, response: Response, control: &Control) {
        let help = || {
            let needs = self
                .needs
                .map(|needs| format!("\nIt does nothing now: it needs {needs}."))
                .unwrap_or_default();
            let remark = format!("\n{}", self.remark);
            (control.help.replace('`', "\"") + &needs + &remark).trim().to_owned()
        };
        response.ctx.accesskit_node_builder(response.id, |node| {
            node.set_description(help());
            if control.choices().is_none() {
                node.set_min_numeric_value(control.min.into());
                node.set_max_numeric_value(control.max.into());
                [Action::Increment, Action::Decrement, Action::SetValue]
                    .into_iter()
                    .for_each(|action| node.add_action(action));
            }
        });
        response.on_hover_ui(|ui| _ = ui.label(format!("{}\n{}", self.title, help()).trim_end()));
    }

    fn show_value(&self, ui: &Ui, rect: Rect, text: &str, font: egui::FontId, ink: Color32, id: egui::Id) {
        if self.style == WidgetStyle::Field {
            let rect = rect.shrink2(vec2(6.0, 0.0));
            let value_width =
                ui.painter().layout_no_wrap(text.to_owned(), font.clone(), theme::TEXT).size().x;
            ui.caption(
                rect.with_max_x(rect.max.x - value_width - 3.0),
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
                ink,
            );
        }
        ui.caption(rect, Align2::CENTER_CENTER, text, font, ink);
        if ui
            .labelled(rect, &format!("Type {}", self.name), Sense::CLICK)
            .on_hover_cursor(egui::CursorIcon::Text)
            .clicked()
        {
            adjust::start_typing(ui, id, text.to_owned());
        }
    }
}
