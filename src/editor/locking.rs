//! Turning a control for the chosen steps alone.

use std::borrow::Cow;

use egui::{Rect, StrokeKind, Ui};

use super::selection::NoteAddress;
use super::state::{EditorState, Page};
use super::theme;
use super::widgets::{RectCut, Widgets};
use crate::files::Error;
use crate::kit::{ParamIndex, Patch, Routing, catalog};

impl EditorState {
    /// Returns the notes of a part that its knobs lock. With none, the knobs change the sound. The sequencer's page
    /// has only knobs that lock.
    pub fn notes_to_lock(&self, part: usize) -> Vec<NoteAddress> {
        let is_locking = self.selection.is_chosen || self.page == Page::Sequencer;
        let mut notes = if is_locking { self.selection.notes(self.shown_pattern()) } else { Vec::new() };
        notes.retain(|note| note.part == part);
        notes
    }

    /// Returns the notes that a parameter's knob locks. A pad's Mute is always for the whole part.
    pub fn notes_locked_by(&self, param: ParamIndex) -> Vec<NoteAddress> {
        let part = catalog()
            .locking_part(param)
            .filter(|&part| catalog().parts[part].routing[Routing::mute] != param);
        part.map_or(Vec::new(), |part| self.notes_to_lock(part))
    }

    /// Returns the lock that a parameter's knob shows, if it shows one.
    pub fn shown_lock(&self, param: ParamIndex) -> Option<f32> {
        self.notes_locked_by(param).into_iter().find_map(|note| note.of(self.shown_pattern()).lock_on(param))
    }

    /// Returns the patch as the chosen part's knobs show it.
    pub fn shown_patch(&self) -> Cow<'_, Patch> {
        let mut patch = Cow::Borrowed(&self.session.sound.patch);
        let notes = self.notes_to_lock(self.part).into_iter().rev();
        for lock in notes.flat_map(|note| note.of(self.shown_pattern()).locks()) {
            patch.to_mut().set(lock.param, lock.value);
        }
        patch
    }

    /// Gives a parameter a value as its knob does: on the chosen steps, or else in the sound.
    pub fn turn(&mut self, param: ParamIndex, value: f32) {
        let notes = self.notes_locked_by(param);
        if notes.is_empty() {
            self.session.sound.patch.set(param, value);
        }
        for note in notes {
            let outcome =
                note.of_mut(self.pattern_mut()).lock(param, catalog().control(param).constrain(value));
            self.session.check(outcome.map_err(Error::new));
        }
    }

    /// Clears a parameter's lock from the notes that its knob locks.
    pub fn unlock(&mut self, param: ParamIndex) {
        for note in self.notes_locked_by(param) {
            note.of_mut(self.pattern_mut()).unlock(|own| own == param);
        }
    }

    /// Returns the names of the parts whose knobs lock steps, on a page that does not show the steps.
    fn parts_locked_unseen(&self) -> Vec<&str> {
        let is_unseen = self.selection.is_chosen && self.page != Page::Sequencer;
        let notes = if is_unseen { self.selection.notes(self.shown_pattern()) } else { Vec::new() };
        notes.chunk_by(|a, b| a.part == b.part).map(|notes| self.names[notes[0].part].as_str()).collect()
    }
}

/// Outlines a page whose knobs are locking steps.
pub fn outline_page(ui: &Ui, rect: Rect, editor: &EditorState) {
    if !editor.parts_locked_unseen().is_empty() {
        ui.painter().rect_stroke(rect, theme::CORNER, (1.5, theme::LOCK), StrokeKind::Outside);
    }
}

/// Says which steps the knobs lock, with a button to end that. What is left of `rect` is free for a notice.
pub fn show_hint(ui: &mut Ui, rect: &mut Rect, editor: &mut EditorState) {
    let parts = editor.parts_locked_unseen().join(", ");
    if parts.is_empty() {
        return;
    }
    if ui.toggle(rect.cut_left(96.0), "Stop locking", "Stop locking", true, theme::LOCK).clicked() {
        editor.selection.is_chosen = false;
    }
    let text = format!("The knobs of {parts} change only {}.", editor.selection.title().to_lowercase());
    let width = ui.painter().layout_no_wrap(text.clone(), theme::BODY, theme::LOCK).size().x;
    ui.text_line(rect.cut_left((width + 4.0).min(0.6 * rect.width())), &text, theme::LOCK);
}
