//! A pad for each part.

use egui::{Align2, Rect, Sense, StrokeKind, Ui};

use super::state::EditorState;
use super::theme;
use super::widgets::{RectCut, WidgetStyle, Widgets};
use crate::engine::Action;
use crate::kit::{PART_COUNT, PARTS, Routing, catalog};

#[derive(Default)]
pub struct Pads {
    held: Option<usize>,
    /// The part that takes the next key to be played.
    learning: Option<usize>,
}

impl Pads {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, editor: &mut EditorState) {
        let mut held = None;
        for (part, spec) in PARTS.iter().enumerate() {
            let (pad, colour) = (rect.column(part, PART_COUNT, 4.0), theme::colour(part));
            let response = ui.labelled(pad, &format!("{} pad", spec.name), Sense::click_and_drag());
            let is_learning = self.learning == Some(part);
            response.context_menu(|ui| {
                if ui.button(if is_learning { "Stop learning" } else { "Learn key" }).clicked() {
                    self.learning = (!is_learning).then_some(part);
                }
            });
            let response = response.on_hover_text("Click to play. Right-click to learn a key.");
            if (response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down()))
                || response.clicked()
            {
                (held, editor.part) = (Some(part), part);
                ui.ctx().request_repaint();
            }
            let glow = 0.6 * editor.activity.lights[part]
                + if editor.part == part { 0.26 } else { 0.09 }
                + 0.05 * f32::from(response.hovered());
            let edge = (1.5, if editor.part == part { colour } else { egui::Color32::TRANSPARENT });
            ui.painter().rect(pad, theme::CORNER, theme::tint(colour, glow), edge, StrokeKind::Inside);
            let mut inner = pad.shrink(4.0);
            let switches = inner.cut_bottom(15.0);
            inner.max.y += 4.0;
            ui.caption(
                inner.row(0, 2, 0.0),
                Align2::CENTER_CENTER,
                spec.name,
                theme::BODY,
                colour.lerp_to_gamma(theme::TEXT, 0.35),
            );
            for (column, (field, letter)) in
                [(Routing::mute, "M"), (Routing::solo, "S")].into_iter().enumerate()
            {
                editor.show_param(
                    ui,
                    switches.column(column, 2, 3.0),
                    catalog().parts[part].routing[field],
                    WidgetStyle::Field,
                    Some(letter),
                );
            }
            self.show_key(ui, inner.row(1, 2, 0.0), part, editor);
        }
        self.hold(held, editor);
    }

    /// Lets go of the pad that is held, if it is another, and strikes this one.
    pub fn hold(&mut self, held: Option<usize>, editor: &EditorState) {
        if self.held != held {
            let lift = self.held.map(|part| Action::Release { part });
            lift.into_iter()
                .chain(held.map(|part| Action::Strike { part, velocity: 0.85 }))
                .for_each(|action| editor.session.audition(action));
            self.held = held;
        }
    }

    fn show_key(&mut self, ui: &Ui, rect: Rect, part: usize, editor: &mut EditorState) {
        let param = catalog().parts[part].routing[Routing::key];
        let (patch, is_learning) = (&mut editor.session.sound.patch, self.learning == Some(part));
        let text = if is_learning {
            "Play a key".to_owned()
        } else {
            catalog().control(param).display(patch.get(param))
        };
        ui.caption(
            rect,
            Align2::CENTER_CENTER,
            &text,
            theme::SMALL,
            if is_learning { theme::TEXT } else { theme::DIM },
        );
        if let Some(key) = editor.activity.key.filter(|_| is_learning) {
            patch.set(param, key.into());
            self.learning = None;
        }
    }
}
