//! The toolkit's events as egui's input.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use baseview::dpi::PhysicalPosition;
use baseview::{DropData, DropEffect, EventStatus, MouseButton, MouseEvent, ScrollDelta};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{Event, HoveredFile, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, pos2, vec2};
use keyboard_types::{Code, KeyState, KeyboardEvent};

#[derive(Debug)]
struct DroppedPath(PathBuf);

impl egui::DroppedFile for DroppedPath {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[derive(Default)]
pub struct Input {
    /// What has come since the last frame.
    pub raw: RawInput,
    pointer: Pos2,
    modifiers: Modifiers,
    held: Vec<PointerButton>,
    /// Opened at its first use.
    clipboard: Option<ClipboardContext>,
}

impl Input {
    pub fn take_mouse(&mut self, event: MouseEvent, pixels_per_point: f32) -> EventStatus {
        match event {
            MouseEvent::CursorMoved { position, modifiers } => {
                self.set_modifiers(modifiers);
                self.move_pointer(position, pixels_per_point);
            }
            MouseEvent::ButtonPressed { button, modifiers } => self.take_button(button, true, modifiers),
            MouseEvent::ButtonReleased { button, modifiers } => self.take_button(button, false, modifiers),
            MouseEvent::WheelScrolled { delta, modifiers } => {
                self.set_modifiers(modifiers);
                self.scroll(delta);
            }
            // egui would end a drag, and the resize corner and the knobs near an edge are dragged past it.
            MouseEvent::CursorLeft if self.held.is_empty() => self.raw.events.push(Event::PointerGone),
            MouseEvent::DragEntered { position, data: DropData::Files(paths), .. }
            | MouseEvent::DragMoved { position, data: DropData::Files(paths), .. } => {
                self.move_pointer(position, pixels_per_point);
                let hovered = |path| HoveredFile { path: Some(path), ..HoveredFile::default() };
                self.raw.hovered_files = paths.into_iter().map(hovered).collect();
                return EventStatus::AcceptDrop(DropEffect::Copy);
            }
            MouseEvent::DragDropped { position, data: DropData::Files(paths), .. } => {
                self.move_pointer(position, pixels_per_point);
                self.raw.hovered_files.clear();
                self.raw.dropped_files =
                    paths.into_iter().map(|path| Arc::new(DroppedPath(path)) as _).collect();
                return EventStatus::AcceptDrop(DropEffect::Copy);
            }
            MouseEvent::DragLeft => {
                self.raw.hovered_files.clear();
                self.raw.events.push(Event::PointerGone);
            }
            _ => {}
        }
        EventStatus::Captured
    }

    pub fn take_key(&mut self, event: &KeyboardEvent) {
        self.set_modifiers(event.modifiers);
        let (pressed, modifiers) = (event.state == KeyState::Down, self.modifiers);
        if let Some(key) = egui::Key::from_name(&event.key.to_string()) {
            self.raw.events.push(Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: event.repeat,
                modifiers,
            });
        }
        // Windows reports AltGr as Ctrl with Alt.
        let is_command = (modifiers.command || modifiers.ctrl) && !modifiers.alt;
        let typed = match (&event.key, event.code) {
            _ if !pressed => None,
            (_, Code::KeyC) if is_command => Some(Event::Copy),
            (_, Code::KeyX) if is_command => Some(Event::Cut),
            (_, Code::KeyV) if is_command => {
                self.clipboard().and_then(|clipboard| clipboard.get_contents().ok()).map(Event::Paste)
            }
            (keyboard_types::Key::Character(text), _) if !is_command => Some(Event::Text(text.clone())),
            _ => None,
        };
        self.raw.events.extend(typed);
    }

    pub fn copy(&mut self, text: String) {
        self.clipboard().map(|clipboard| clipboard.set_contents(text));
    }

    /// For when the system has taken the mouse, and will not say that it was let go.
    pub fn release_buttons(&mut self) {
        for button in self.held.clone() {
            self.set_button(button, false);
        }
    }

    fn clipboard(&mut self) -> Option<&mut ClipboardContext> {
        self.clipboard = self.clipboard.take().or_else(|| ClipboardContext::new().ok());
        self.clipboard.as_mut()
    }

    fn move_pointer(&mut self, position: PhysicalPosition<f64>, pixels_per_point: f32) {
        self.pointer = pos2(position.x as f32, position.y as f32) / pixels_per_point;
        self.raw.events.push(Event::PointerMoved(self.pointer));
    }

    fn take_button(&mut self, button: MouseButton, is_down: bool, modifiers: keyboard_types::Modifiers) {
        self.set_modifiers(modifiers);
        match button {
            MouseButton::Left => self.set_button(PointerButton::Primary, is_down),
            MouseButton::Right => self.set_button(PointerButton::Secondary, is_down),
            _ => {}
        }
    }

    fn set_button(&mut self, button: PointerButton, pressed: bool) {
        self.held.retain(|&other| other != button);
        self.held.extend(pressed.then_some(button));
        self.raw.events.push(Event::PointerButton {
            pos: self.pointer,
            button,
            pressed,
            modifiers: self.modifiers,
        });
    }

    fn scroll(&mut self, delta: ScrollDelta) {
        let (unit, delta) = match delta {
            ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, vec2(x, y)),
            ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, vec2(x, y)),
        };
        let (phase, source) = (egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
        self.raw.events.push(Event::MouseWheel { unit, delta, phase, source, modifiers: self.modifiers });
    }

    fn set_modifiers(&mut self, down: keyboard_types::Modifiers) {
        let mac_cmd = cfg!(target_os = "macos") && down.meta();
        let command = if cfg!(target_os = "macos") { mac_cmd } else { down.ctrl() };
        let modifiers =
            Modifiers { alt: down.alt(), ctrl: down.ctrl(), shift: down.shift(), mac_cmd, command };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.raw.events.push(Event::ModifiersChanged(modifiers));
        }
    }
}
