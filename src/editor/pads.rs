//! A pad for each part.

use egui::{Align2, CursorIcon, Rect, Response, Sense, StrokeKind, Ui, vec2};

use super::loading::{kits, models};
use super::notice::Notice;
use super::state::{DropTarget, EditorState};
use super::widgets::{Icon, RectCut, WidgetStyle, Widgets, context_menu, model_title};
use super::{drag_out, pad_menu, theme};
use crate::engine::Action;
use crate::kit::{PART_COUNT, PARTS, Routing, catalog};
use crate::render::Excerpt;

const HELP: &str = "Click to play, lower down for a softer hit. Drop a recording on it. Drag it onto another pad to swap \
    them, or out as a file. Right-click for its model, its presets and its name.";
/// The velocities at the top of a pad, and just above its switches.
const VELOCITIES: [f32; 2] = [1.0, 0.25];
const SWITCH_HEIGHT: f32 = 15.0;
const ARROW_WIDTH: f32 = 15.0;
const GAP: f32 = 4.0;

#[derive(Default)]
pub struct Pads {
    /// The part that learns the next key to be played.
    learning: Option<usize>,
    /// The pad that is being dragged along the row.
    moving: Option<usize>,
}

impl Pads {
    /// Shows the pads. While one is dragged, returns a hint of what letting go would do.
    pub fn show(&mut self, ui: &mut Ui, row: Rect, editor: &mut EditorState) -> Option<Notice> {
        let missing = editor.missing_samples();
        let is_missing = |part: usize| missing.iter().any(|slot| slot.part == part);
        for (part, spec) in PARTS.iter().enumerate() {
            let pad = row.column(part, PART_COUNT, GAP);
            editor.drop_targets.push((pad, DropTarget::Part(part)));
            let response = ui.labelled(pad, &format!("{} pad", spec.name), Sense::click_and_drag());
            self.handle_input(&response, row, part, editor);
            self.paint(ui, response, part, is_missing(part), editor);
            show_switches(ui, pad.shrink(4.0).cut_bottom(SWITCH_HEIGHT), part, editor);
        }
        let chosen = editor.part;
        if self.has_arrows(chosen, is_missing(chosen), editor) {
            show_arrows(ui, playable(row.column(chosen, PART_COUNT, GAP)).row(1, 2, 0.0), chosen, editor);
        }
        if let Some((part, key)) = self.learning.zip(editor.activity.key) {
            editor.session.sound.patch.set(catalog().parts[part].routing[Routing::key], key.into());
            self.learning = None;
        }
        self.handle_move(ui, row, editor)
    }

    fn handle_input(&mut self, response: &Response, row: Rect, part: usize, editor: &mut EditorState) {
        let is_learning = self.learning == Some(part);
        if response.secondary_clicked() {
            editor.user_files.read_summaries();
        }
        context_menu(response, |ui| {
            pad_menu::show(ui, part, editor);
            if ui.button(if is_learning { "Stop learning" } else { "Learn key" }).clicked() {
                self.learning = (!is_learning).then_some(part);
            }
        });
        if drag_out::handle_drag(response, row, editor, Excerpt::Hit { part }, "wav") {
            self.moving = None;
            return;
        }
        let is_pressed =
            response.is_pointer_button_down_on() && response.ctx.input(|input| input.pointer.primary_down());
        let is_far = |pointer| !response.rect.expand(drag_out::MARGIN).contains(pointer);
        if is_pressed && response.interact_pointer_pos().is_some_and(is_far) {
            self.moving = Some(part);
        }
        if self.moving.is_none() && (is_pressed || response.clicked()) {
            editor.part = part;
            editor.held_note.hold(part, Action::Strike { part, velocity: velocity_of(response) });
        }
    }

    /// Marks the pad that a dragged one is over, and swaps or copies when it is let go.
    fn handle_move(&mut self, ui: &Ui, row: Rect, editor: &mut EditorState) -> Option<Notice> {
        let from = self.moving?;
        let (pointer, is_down, is_released, modifiers) = ui.input(|input| {
            (
                input.pointer.latest_pos(),
                input.pointer.primary_down(),
                input.pointer.primary_released(),
                input.modifiers,
            )
        });
        self.moving.take_if(|_| !is_down);
        let place = |part: usize| row.column(part, PART_COUNT, GAP);
        let is_under =
            |&part: &usize| pointer.is_some_and(|pointer| place(part).expand(0.5 * GAP).contains(pointer));
        let to = (0..PART_COUNT).find(is_under).filter(|&to| to != from)?;
        let is_copy = modifiers.any();
        if is_released {
            editor.part = to;
            if is_copy {
                models::duplicate(editor, to, editor.session.sound.clone(), from)
            } else {
                models::swap(editor, from, to)
            }
            return None;
        }
        ui.ctx().set_cursor_icon(if is_copy { CursorIcon::Copy } else { CursorIcon::Grabbing });
        ui.painter().rect_stroke(place(to), theme::CORNER, (2.0, theme::FOCUS), StrokeKind::Inside);
        let [from, to] = [from, to].map(|part| &editor.names[part]);
        Some(Notice::done(if is_copy {
            format!("Let go to replace {to} with a copy of {from}")
        } else {
            format!("Let go to swap {from} and {to}, or hold Ctrl or Alt to copy")
        }))
    }

    /// Only the chosen pad has arrows, so that playing another cannot change its drum. A message takes their place.
    fn has_arrows(&self, part: usize, is_missing: bool, editor: &EditorState) -> bool {
        let has_message = is_missing || self.learning == Some(part);
        editor.part == part && editor.session.sound.kit_origin(part).is_some() && !has_message
    }

    fn paint(&self, ui: &Ui, response: Response, part: usize, is_missing: bool, editor: &EditorState) {
        let (pad, colour, light) = (response.rect, editor.colour(part), editor.activity.lights[part]);
        let patch = &editor.session.sound.patch;
        let glow = 0.35 * light
            + if editor.part == part { 0.26 } else { 0.09 }
            + 0.05 * f32::from(response.hovered());
        let edge = (1.5, if editor.part == part { colour } else { egui::Color32::TRANSPARENT });
        ui.painter().rect(pad, theme::CORNER, theme::tint(colour, glow), edge, StrokeKind::Inside);
        let inner = playable(pad);
        let ink = colour.lerp_to_gamma(theme::TEXT, 0.35 + 0.65 * light);
        ui.caption(inner.row(0, 2, 0.0), Align2::CENTER_CENTER, &editor.names[part], theme::BODY, ink);

        let key = catalog().parts[part].routing.read(patch).key;
        let (holding, ink) = match patch.leader(part) {
            _ if self.learning == Some(part) => ("Play a key".to_owned(), theme::TEXT),
            _ if is_missing => ("Missing".to_owned(), theme::ALARM),
            Some(leader) => (format!("+ {}", editor.names[leader]), editor.colour(leader)),
            None => (holding(part, editor), theme::DIM.lerp_to_gamma(theme::TEXT, light)),
        };
        let mut line = inner.row(1, 2, 0.0);
        if self.has_arrows(part, is_missing, editor) {
            ui.caption(line, Align2::CENTER_CENTER, &key.to_string(), theme::TINY, theme::DIM);
        } else {
            ui.caption(line, Align2::RIGHT_CENTER, &key.to_string(), theme::TINY, theme::DIM);
            line.max.x -= if key < 100 { 13.0 } else { 18.0 };
            ui.caption(line, Align2::LEFT_CENTER, &holding, theme::SMALL, ink);
        }

        let summary = describe(part, editor);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(summary.clone()));
        if ui.input(|input| input.raw.hovered_files.is_empty()) {
            response.on_hover_text(format!("{summary}\n{HELP}"));
        }
    }
}

/// Returns the part of a pad above its switches.
fn playable(pad: Rect) -> Rect {
    pad.shrink(4.0).with_max_y(pad.max.y - SWITCH_HEIGHT - 6.0)
}

fn show_arrows(ui: &Ui, mut line: Rect, part: usize, editor: &mut EditorState) {
    let arrows = [
        (line.cut_left(ARROW_WIDTH), "Previous", Icon::Left, true),
        (line.cut_right(ARROW_WIDTH), "Next", Icon::Right, false),
    ];
    for (place, word, icon, is_back) in arrows {
        if ui.icon(place.shrink2(vec2(0.0, 1.0)), &format!("{word} drum of its kind"), icon).clicked() {
            kits::step(editor, part, is_back);
        }
    }
}

/// Returns what a part holds, in a word or two.
fn holding(part: usize, editor: &EditorState) -> String {
    let sound = &editor.session.sound;
    match sound.played_samples().filter(|(slot, _)| slot.part == part && slot.is_layer()).count() {
        2.. if let count @ 2.. = sound.layered_strokes(part).len() => format!("{count} sounds"),
        count @ 2.. => format!("{count} layers"),
        _ => model_title(sound.patch.model(part)),
    }
}

fn describe(part: usize, editor: &EditorState) -> String {
    let patch = &editor.session.sound.patch;
    let key = catalog().parts[part].routing[Routing::key];
    let key = catalog().control(key).display(patch.get(key));
    let leader =
        patch.leader(part).map(|leader| format!(", follows {}", editor.names[leader])).unwrap_or_default();
    format!("{}: {}, key {key}{leader}", editor.names[part], holding(part, editor))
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
    let colour = editor.colour(part);
    let is_locked = &mut editor.locked[part];
    let lock = ui.icon_toggle(rect.column(2, 3, 2.0), &name, Icon::Lock, *is_locked, colour);
    *is_locked ^=
        lock.on_hover_text("Keeps this sound when New kit draws the others, or a kit is opened.").clicked();
}
