//! A track's steps by pitch.

use egui::{Align2, Rect, Response, Sense, StrokeKind, Ui, vec2};

use super::gestures::{gate_between, note_for};
use super::hits::{NoteStyle, pitch_range};
use super::timeline::Timeline;
use crate::editor::notice::Notice;
use crate::editor::selection::{NoteFilter, Row};
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{Icon, RectCut, Widgets, wheel_notches};
use crate::engine::Action;
use crate::files::Error;
use crate::kit::PARTS;
use crate::params::note_name;
use crate::sequencer::{MAX_NOTES, Note, Rate, StepValues, Track};

const ROW_HEIGHT: f32 = 11.0;
const BLACK_KEYS: [i32; 5] = [1, 3, 6, 8, 10];

/// A note that the mouse holds.
#[derive(Clone, Copy)]
struct Held {
    step: usize,
    /// The note's place in its step.
    index: usize,
    /// The step on which the note was grabbed.
    column: usize,
    /// Whether the note was there before, and has not been changed. Letting go of such a note removes it.
    is_untouched: bool,
    is_stretched: bool,
    /// Whether the note has been placed or moved. It then sounds until it is let go.
    is_sounding: bool,
}

pub struct PianoRoll {
    pub part: usize,
    /// The pitch in the middle row. It is chosen when the roll is first shown.
    centre: Option<f32>,
    held: Option<Held>,
    /// The length that a note was last dragged to, which new notes take.
    last_gate: Option<f32>,
}

/// The pitches on show.
#[derive(Clone, Copy)]
struct Pitches {
    lowest: i32,
    count: usize,
}

impl Pitches {
    fn row(self, rect: Rect, pitch: i32) -> Option<Rect> {
        let from_bottom = usize::try_from(pitch - self.lowest).ok().filter(|&row| row < self.count)?;
        Some(rect.row(self.count - 1 - from_bottom, self.count, 1.0))
    }

    fn at(self, rect: Rect, y: f32) -> i32 {
        self.lowest
            + (((rect.max.y - y) / rect.height() * self.count as f32) as usize).min(self.count - 1) as i32
    }
}

impl PianoRoll {
    pub fn new(part: usize) -> Self {
        Self { part, centre: None, held: None, last_gate: None }
    }

    pub fn show(
        &mut self,
        ui: &Ui,
        mut keys: Rect,
        rect: Rect,
        timeline: Timeline,
        editor: &mut EditorState,
    ) {
        let response =
            ui.labelled(rect, &format!("{} notes", PARTS[self.part].name), Sense::CLICK | Sense::DRAG);
        let patch = &editor.session.sound.patch;
        let root = patch.family(self.part).root(patch);
        let track = &editor.shown_pattern().tracks[self.part];
        let rate = track.values.rate;
        let pitches = self.scroll(
            ui,
            keys.cut_left(22.0),
            (rect.height() / ROW_HEIGHT) as usize,
            wheel_notches(&response),
            track,
        );
        if let Some(pitch) = self.edit(&response, pitches, timeline, editor) {
            editor
                .held_note
                .hold(self.part, Action::Play { part: self.part, stroke: root.stroke_at(pitch as i16) });
        }
        paint_keys(ui, keys, rect, pitches, root.key_at(0).into(), timeline, rate);
        self.paint_notes(ui, rect, pitches, timeline, editor);
    }

    fn scroll(&mut self, ui: &Ui, buttons: Rect, count: usize, notches: f32, track: &Track) -> Pitches {
        let count = count.clamp(1, 37);
        let max_pitch = StepValues::pitch.control().max;
        let (lowest, highest) = pitch_range(track, Row::of(self.part)).unwrap_or(0.0..=10.0).into_inner();
        let centre = self.centre.get_or_insert(0.5 * (lowest + highest.max(lowest + 7.0)));
        for (row, (name, icon, semitones)) in
            [("Higher notes", Icon::Up, 6.0), ("Lower notes", Icon::Down, -6.0)].into_iter().enumerate()
        {
            *centre += semitones * f32::from(ui.icon(buttons.row(row, 2, 2.0), name, icon).clicked());
        }
        let reach = 0.5 * (count - 1) as f32;
        *centre = (*centre + 2.0 * notches).clamp(reach - max_pitch, max_pitch - reach);
        Pitches { lowest: (*centre - reach).round() as i32, count }
    }

    /// A click places a note or removes it, and a right-click chooses it. A drag moves it up or down. Sideways, it
    /// lengthens a held note and paints a run of drum hits. Returns the pitch that is to sound.
    fn edit(
        &mut self,
        response: &Response,
        pitches: Pitches,
        timeline: Timeline,
        editor: &mut EditorState,
    ) -> Option<i32> {
        let Some(pointer) = response.interact_pointer_pos() else { return self.held.take().and(None) };
        let (part, input) = (self.part, response.ctx.input(|input| input.pointer.clone()));
        let rate = editor.shown_pattern().tracks[part].values.rate;
        let at = |place: egui::Pos2| {
            (timeline.step_at(response.rect, rate, place.x), pitches.at(response.rect, place.y))
        };
        if input.any_pressed() {
            let (column, pitch) = at(input.press_origin().unwrap_or(pointer));
            self.held = self.grab(column, pitch as f32, input.primary_pressed(), timeline, editor);
        }
        let (column, pitch) = at(pointer);
        if !editor.session.sound.patch.is_gated(part) {
            self.paint_along(column, pitch as f32, timeline, editor);
        }
        let held = self.held.as_mut()?;
        let track = &mut editor.pattern_mut().tracks[part];
        let step = track.index_of(held.step)?;
        let notes = &mut track.steps[step];
        let is_moved = notes.iter().all(|note| note.values.pitch != pitch as f32);
        let values = &mut notes.get_mut(held.index)?.values;
        if is_moved {
            values.pitch = pitch as f32;
        }
        held.is_stretched |= column != held.column;
        if held.is_stretched {
            values.set_gate(gate_between(held.step, column));
            self.last_gate = Some(values.gate);
        }
        held.is_untouched &= !is_moved && !held.is_stretched;
        held.is_sounding |= is_moved;
        let sounding = held.is_sounding.then_some(values.pitch as i32);
        if !input.primary_down() && held.is_untouched {
            let row = Row { part, filter: NoteFilter::One(held.index) };
            row.replace(editor.pattern_mut(), held.step, timeline.beats, Vec::new());
            editor.selection.move_to(Row::of(part), held.step);
        }
        sounding
    }

    /// Takes hold of a note on each step that the drag has reached since the last frame.
    fn paint_along(&mut self, column: usize, pitch: f32, timeline: Timeline, editor: &mut EditorState) {
        while let Some(held) = self.held.filter(|held| held.column != column) {
            let next = if column > held.column { held.column + 1 } else { held.column - 1 };
            self.held = self
                .grab(next, pitch, true, timeline, editor)
                .map(|held| Held { is_untouched: false, ..held });
        }
    }

    /// Selects the note under a press. With the left button, it takes hold of that note or of a new one.
    fn grab(
        &self,
        column: usize,
        pitch: f32,
        is_left: bool,
        timeline: Timeline,
        editor: &mut EditorState,
    ) -> Option<Held> {
        let is_gated = editor.session.sound.patch.is_gated(self.part);
        let track = &editor.shown_pattern().tracks[self.part];
        let covering = |step: usize| {
            let covers =
                |note: &Note| step == column || (is_gated && ((column - step) as f32) < note.values.gate);
            let index =
                track.notes_at(step).iter().position(|note| note.values.pitch == pitch && covers(note));
            Some((step, index?))
        };
        let under = (0..=column).rev().find_map(covering);
        let (step, index) =
            under.or_else(|| Some((column, is_left.then(|| self.add(column, pitch, timeline, editor))??)))?;
        let row = Row { part: self.part, filter: NoteFilter::One(index) };
        editor.part = self.part;
        editor.selection.move_to(row, step);
        editor.selection.is_chosen = !is_left;
        let is_new = under.is_none();
        is_left.then_some(Held {
            step,
            index,
            column,
            is_untouched: !is_new,
            is_stretched: false,
            is_sounding: is_new,
        })
    }

    /// Adds a note, and returns its place in its step. A note that joins a chord is like the chord's first. On a part that
    /// plays one note at a time, it replaces that note.
    fn add(&self, number: usize, pitch: f32, timeline: Timeline, editor: &mut EditorState) -> Option<usize> {
        let mut note = note_for(self.part, number, timeline.beats, editor);
        note.values.gate = self.last_gate.unwrap_or(note.values.gate);
        let is_monophonic = editor.session.sound.patch.is_monophonic(self.part);
        let step = editor.pattern_mut().tracks[self.part].step_to_change(number, timeline.beats);
        note = step.first().cloned().unwrap_or(note);
        note.values.pitch = pitch;
        if is_monophonic {
            step.clear();
        }
        if step.len() == MAX_NOTES {
            editor.session.notice =
                Some(Notice::failed(Error::new(format_args!("a step may have {MAX_NOTES} notes"))));
            return None;
        }
        step.push(note);
        Some(step.len() - 1)
    }

    /// A note that lies above or below the pitches on show is a line at that edge.
    fn paint_notes(&self, ui: &Ui, rect: Rect, pitches: Pitches, timeline: Timeline, editor: &EditorState) {
        let (style, painter) = (NoteStyle::new(self.part, timeline, editor), ui.painter_at(rect));
        for (number, note) in style.notes(Row::of(self.part)) {
            let pitch = note.values.pitch as i32;
            let edge = if pitch < pitches.lowest { rect.max.y } else { rect.min.y };
            let band = pitches.row(rect, pitch).unwrap_or(rect.with_min_y(edge - 2.0).with_max_y(edge + 2.0));
            style.paint(&painter, band, number, note);
            style.paint_lock(&painter, band, number, note);
        }
        let (selection, track) = (&editor.selection, &editor.shown_pattern().tracks[self.part]);
        let selected =
            selection.row.among(track.notes_at(selection.step)).filter(|_| selection.row.part == self.part);
        for band in selected.filter_map(|(_, note)| pitches.row(rect, note.values.pitch as i32)) {
            painter.rect_stroke(
                timeline.cell(band, track.values.rate, selection.step),
                2.0,
                (1.0, theme::TEXT),
                StrokeKind::Outside,
            );
        }
    }
}

fn paint_keys(ui: &Ui, keys: Rect, rect: Rect, pitches: Pitches, root: i32, timeline: Timeline, rate: Rate) {
    for pitch in pitches.lowest..pitches.lowest + pitches.count as i32 {
        let (Some(key), Some(row)) = (pitches.row(keys, pitch), pitches.row(rect, pitch)) else { continue };
        let is_black = BLACK_KEYS.contains(&(root + pitch).rem_euclid(12));
        ui.painter().rect_filled(key, 1.0, if is_black { theme::BACKGROUND } else { theme::DIM });
        if let Ok(number @ 0..=127) = u8::try_from(root + pitch)
            && (pitch == 0 || !is_black)
        {
            let (font, ink) =
                (egui::FontId::proportional(9.5), if is_black { theme::TEXT } else { theme::BACKGROUND });
            let name = note_name(number) + if pitch == 0 { " (own)" } else { "" };
            ui.caption(key.shrink2(vec2(3.0, 0.0)), Align2::RIGHT_CENTER, &name, font, ink);
        }
        timeline.paint_steps(ui, row, rate, if is_black { 0.35 } else { 0.9 });
    }
}
