//! A pad for each part.

use egui::{Align2, Rect, Response, Sense, StrokeKind, Ui};

use super::state::{DropTarget, EditorState};
use super::widgets::{Icon, RectCut, WidgetStyle, Widgets, context_menu};
use super::{drag_out, theme};
use crate::engine::Action;
use crate::kit::{PART_COUNT, PARTS, Routing, catalog};
use crate::render::Excerpt;

const HELP: &str = "Click to play, lower down for a softer hit. Drag it out as a file, or drop a recording on it. Right-click to learn a key.";
/// The velocities at the top of a pad, and just above its switches.
const VELOCITIES: [f32; 2] = [1.0, 0.25];
const SWITCH_HEIGHT: f32 = 15.0;

#[derive(Default)]
pub struct Pads {
    /// The part that learns the next key to be played.
    learning: Option<usize>,
}

impl Pads {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, editor: &mut EditorState) {
        for (part, spec) in PARTS.iter().enumerate() {
            let pad = rect.column(part, PART_COUNT, 4.0);
            let colour = theme::colour(part);
            editor.drop_targets.push((pad, DropTarget::Part(part)));
            let response = ui.labelled(pad, &format!("{} pad", spec.name), Sense::click_and_drag());
            let is_learning = self.learning == Some(part);
            context_menu(&response, |ui| {
                if ui.button(if is_learning { "Stop learning" } else { "Learn key" }).clicked() {
                    self.learning = (!is_learning).then_some(part);
                }
            });
            let response = response.on_hover_text(HELP);
            let is_pressed =
                response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
            if !drag_out::handle_drag(&response, editor, Excerpt::Hit { part }, "wav")
                && (is_pressed || response.clicked())
            {
                editor.part = part;
                editor.held_note.hold(part, Action::Strike { part, velocity: velocity_of(&response) });
            }
            let glow = 0.35 * editor.activity.lights[part]
                + if editor.part == part { 0.26 } else { 0.09 }
                + 0.05 * f32::from(response.hovered());
            let edge = (1.5, if editor.part == part { colour } else { egui::Color32::TRANSPARENT });
            ui.painter().rect(pad, theme::CORNER, theme::tint(colour, glow), edge, StrokeKind::Inside);
            let mut inner = pad.shrink(4.0);
            let switches = inner.cut_bottom(SWITCH_HEIGHT);
            inner.max.y += 4.0;
            let ink = colour.lerp_to_gamma(theme::TEXT, 0.35 + 0.65 * editor.activity.lights[part]);
            ui.caption(inner.row(0, 2, 0.0), Align2::CENTER_CENTER, spec.name, theme::BODY, ink);
            show_switches(ui, switches, part, editor);
            self.show_key(ui, inner.row(1, 2, 0.0), part, editor);
        }
    }

    fn show_key(&mut self, ui: &Ui, rect: Rect, part: usize, editor: &mut EditorState) {
        let param = catalog().parts[part].routing[Routing::key];
        let patch = &mut editor.session.sound.patch;
        let is_learning = self.learning == Some(part);
        let text = if is_learning {
            "Play a key".to_owned()
        } else {
            catalog().control(param).display(patch.get(param))
        };
        let ink = theme::DIM
            .lerp_to_gamma(theme::TEXT, if is_learning { 1.0 } else { editor.activity.lights[part] });
        ui.caption(rect, Align2::CENTER_CENTER, &text, theme::SMALL, ink);
        if let Some(key) = editor.activity.key.filter(|_| is_learning) {
            patch.set(param, key.into());
            self.learning = None;
        }
    }
}

/// Returns the velocity for the pointer's height on a pad. A key plays the pad as a click in its middle does.
fn velocity_of(response: &Response) -> f32 {
    let playable = response.rect.min.y + 4.0..=response.rect.max.y - SWITCH_HEIGHT - 4.0;
    response
        .interact_pointer_pos()
        .map_or(0.8, |pointer| egui::remap_clamp(pointer.y, playable, VELOCITIES[0]..=VELOCITIES[1]))
}

fn show_switches(ui: &mut Ui, rect: Rect, part: usize, editor: &mut EditorState) {
    for (column, (field, letter)) in [(Routing::mute, "M"), (Routing::solo, "S")].into_iter().enumerate() {
        let param = catalog().parts[part].routing[field];
        editor.show_param(ui, rect.column(column, 3, 2.0), param, WidgetStyle::Field, Some(letter));
    }
    let name = format!("Lock {}", PARTS[part].name);
    let is_locked = &mut editor.locked[part];
    let lock = ui.icon_toggle(rect.column(2, 3, 2.0), &name, Icon::Lock, *is_locked, theme::colour(part));
    *is_locked ^= lock.on_hover_text("Keeps this sound when New kit draws the others.").clicked();
}
