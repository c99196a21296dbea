//! The toolkit's events as egui's input.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use baseview::dpi::PhysicalPosition;
use baseview::{DropData, DropEffect, EventStatus, MouseButton, MouseEvent, ScrollDelta};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::os::OperatingSystem;
use egui::{Event, HoveredFile, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, pos2, vec2};
use keyboard_types::KeyboardEvent;

use super::keys;
use crate::panics;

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

pub struct Input {
    /// The input that has come since the last frame.
    pub raw: RawInput,
    /// The system's clipboard is opened at its first use.
    pub clipboard: Option<Box<dyn ClipboardProvider>>,
    system: OperatingSystem,
    pointer: Pos2,
    modifiers: Modifiers,
    /// Each button that is down, and what its press counted as.
    held: Vec<(MouseButton, PointerButton)>,
}

impl Input {
    pub fn new(system: OperatingSystem) -> Self {
        Self {
            raw: RawInput::default(),
            clipboard: None,
            system,
            pointer: Pos2::ZERO,
            modifiers: Modifiers::NONE,
            held: Vec::new(),
        }
    }

    pub fn handle_mouse(&mut self, event: MouseEvent, pixels_per_point: f32) -> EventStatus {
        match event {
            MouseEvent::CursorMoved { position, modifiers } => {
                self.set_modifiers(modifiers);
                self.move_pointer(position, pixels_per_point);
            }
            MouseEvent::ButtonPressed { button, modifiers } => {
                self.set_modifiers(modifiers);
                self.press(button);
            }
            MouseEvent::ButtonReleased { button, modifiers } => {
                self.set_modifiers(modifiers);
                self.release(button);
            }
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

    pub fn handle_key(&mut self, event: &KeyboardEvent) {
        self.set_modifiers(event.modifiers);
        let events =
            keys::events(event, self.modifiers, || self.with_clipboard(|own| own.get_contents().ok()));
        self.raw.events.extend(events);
    }

    pub fn copy(&mut self, text: String) {
        self.with_clipboard(|clipboard| clipboard.set_contents(text).ok());
    }

    /// Releases every button, and returns whether any was down.
    pub fn release_buttons(&mut self) -> bool {
        let held = std::mem::take(&mut self.held);
        held.iter().for_each(|&(_, counts_as)| self.report_button(counts_as, false));
        !held.is_empty()
    }

    fn with_clipboard<T>(&mut self, work: impl FnOnce(&mut dyn ClipboardProvider) -> Option<T>) -> Option<T> {
        self.clipboard = self.clipboard.take().or_else(|| Some(Box::new(ClipboardContext::new().ok()?)));
        // On macOS the crate panics at a clipboard that lists no types.
        panics::catch(|| work(self.clipboard.as_deref_mut()?)).ok()?
    }

    fn move_pointer(&mut self, position: PhysicalPosition<f64>, pixels_per_point: f32) {
        self.pointer = pos2(position.x as f32, position.y as f32) / pixels_per_point;
        self.raw.events.push(Event::PointerMoved(self.pointer));
    }

    fn press(&mut self, button: MouseButton) {
        self.release(button);
        let counts_as = match button {
            MouseButton::Left if self.system.is_mac() && self.modifiers.ctrl => PointerButton::Secondary,
            MouseButton::Left => PointerButton::Primary,
            MouseButton::Right => PointerButton::Secondary,
            _ => return,
        };
        self.held.push((button, counts_as));
        self.report_button(counts_as, true);
    }

    fn release(&mut self, button: MouseButton) {
        if let Some(index) = self.held.iter().position(|(held, _)| *held == button) {
            let (_, counts_as) = self.held.remove(index);
            self.report_button(counts_as, false);
        }
    }

    fn report_button(&mut self, button: PointerButton, pressed: bool) {
        let pos = self.pointer;
        let modifiers = self.modifiers;
        self.raw.events.push(Event::PointerButton { pos, button, pressed, modifiers });
    }

    fn scroll(&mut self, delta: ScrollDelta) {
        // AppKit and egui say which way the page moves sideways, and the other systems which way the view does.
        let sideways = if self.system.is_mac() { 1.0 } else { -1.0 };
        let (unit, delta) = match delta {
            ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, vec2(sideways * x, y)),
            ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, vec2(sideways * x, y)),
        };
        let phase = egui::TouchPhase::Move;
        let source = egui::MouseWheelSource::Unknown;
        self.raw.events.push(Event::MouseWheel { unit, delta, phase, source, modifiers: self.modifiers });
    }

    fn set_modifiers(&mut self, down: keyboard_types::Modifiers) {
        let modifiers = keys::modifiers(self.system, down);
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.raw.events.push(Event::ModifiersChanged(modifiers));
        }
    }
}
