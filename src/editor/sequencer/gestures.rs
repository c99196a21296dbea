//! What the mouse and the keys do on a row of steps.

use std::ops::Range;

use egui::{CursorIcon, Key, Pos2, Rect, Response};

use super::timeline::Timeline;
use crate::editor::selection::{NoteAddress, Row};
use crate::editor::state::EditorState;
use crate::editor::widgets::{Nudging, arrow_presses};
use crate::preset::new_note;
use crate::sequencer::{Note, Rate, Step, StepValues};

/// A press that moves this far is a drag.
const DRAG_POINTS: f32 = 5.0;

const VELOCITY_PER_POINT: f32 = 1.25;
const VELOCITY_PER_KEY: f32 = 8.0;

/// What was under the pointer when the button went down.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    /// A rest, which has been given a hit.
    Rest,
    Hit,
    /// A rest that a long note from an earlier step runs over.
    Tail {
        start: usize,
    },
}

enum Drag {
    Undecided,
    Paint {
        is_adding: bool,
    },
    /// The velocity that each note had.
    Velocity(Vec<(NoteAddress, u8)>),
    Stretch,
    Select,
}

struct Press {
    row: Row,
    step: usize,
    place: Pos2,
    time: f64,
    target: Target,
    drag: Drag,
    /// Whether the press has done something, so that its end is no click.
    is_used: bool,
    was_chosen: bool,
}

/// The rows on show with their places, and the beats that they share.
#[derive(Clone, Copy)]
pub struct Surface<'a> {
    pub rows: &'a [(Row, Rect)],
    pub timeline: Timeline,
}

#[derive(Default)]
pub struct Gestures {
    press: Option<Press>,
    /// The step at which Shift and the arrow keys began a block.
    key_anchor: Option<usize>,
}

fn rate_of(row: Row, editor: &EditorState) -> Rate {
    editor.shown_pattern().tracks[row.part].values.rate
}

/// Returns a new note for a step of a part's track, with a length at which it is heard.
pub fn note_for(part: usize, number: usize, beats: f64, editor: &EditorState) -> Note {
    let track = &editor.shown_pattern().tracks[part];
    let end = if number < track.steps.len() { track.beats() } else { beats };
    let beats_left = end - number as f64 * track.values.rate.beats();
    new_note(&editor.session.sound.patch, part, track, beats_left, editor.session.beats_per_second())
}

/// Returns the gate of a note that starts on one step and has been dragged to another.
pub fn gate_between(start: usize, end: usize) -> f64 {
    end.saturating_sub(start) as f64 + f64::from(StepValues::gate.control().default)
}

fn set_step(row: Row, number: usize, is_hit: bool, timeline: Timeline, editor: &mut EditorState) {
    if row.has_hit(editor.shown_pattern(), number) != is_hit {
        let notes = Step::from_iter(is_hit.then(|| note_for(row.part, number, timeline.beats, editor)));
        row.replace(editor.pattern_mut(), number, timeline.beats, notes);
    }
}

fn target_at(row: Row, number: usize, editor: &EditorState) -> Target {
    let track = &editor.shown_pattern().tracks[row.part];
    let reaches = |&start: &usize| {
        row.among(track.notes_at(start)).any(|(_, note)| note.values.gate > (number - start) as f32)
    };
    match (0..=number).rfind(reaches) {
        Some(start) if start == number => Target::Hit,
        Some(start) if editor.session.sound.patch.is_gated(row.part) => Target::Tail { start },
        _ => Target::Rest,
    }
}

fn velocities(editor: &EditorState) -> Vec<(NoteAddress, u8)> {
    let pattern = editor.shown_pattern();
    editor.selection.notes(pattern).into_iter().map(|note| (note, note.of(pattern).values.velocity)).collect()
}

/// Moves the selected notes from the velocities that they had.
fn shift_velocities(before: &[(NoteAddress, u8)], change: f32, editor: &mut EditorState) {
    // An undo during the drag may have taken some notes away.
    let selected = editor.selection.notes(editor.shown_pattern());
    for &(note, velocity) in before.iter().filter(|(note, _)| selected.binary_search(note).is_ok()) {
        let velocity = StepValues::velocity.control().constrain(f32::from(velocity) + change);
        note.of_mut(editor.pattern_mut()).values.velocity = velocity as u8;
    }
}

impl Gestures {
    /// Returns whether a drag is setting velocities.
    pub fn is_setting_velocity(&self) -> bool {
        matches!(self.press, Some(Press { drag: Drag::Velocity(_), .. }))
    }

    pub fn end(&mut self) {
        self.press = None;
    }

    /// The left button paints a rest and erases a hit. A drag up or down sets the velocity, and one along a held note its
    /// length. With Shift, and with the right button, a drag selects.
    pub fn handle_pointer(
        &mut self,
        response: &Response,
        row: Row,
        surface: Surface,
        editor: &mut EditorState,
    ) {
        let Some(pointer) = response.interact_pointer_pos() else { return };
        let (is_pressed, is_down, time) =
            response.ctx.input(|input| (input.pointer.any_pressed(), input.pointer.any_down(), input.time));
        if is_pressed {
            self.key_anchor = None;
            self.press = Some(Press::begin(response, row, pointer, surface.timeline, editor));
        }
        let Some(press) = self.press.as_mut().filter(|press| press.row == row) else { return };
        if matches!(press.drag, Drag::Undecided) {
            press.decide(response, pointer, time, editor);
        }
        let step = surface.timeline.step_at(response.rect, rate_of(row, editor), pointer.x);
        match &press.drag {
            Drag::Undecided => {}
            &Drag::Paint { is_adding } => {
                let from = std::mem::replace(&mut editor.selection.step, step);
                (from.min(step)..=from.max(step))
                    .for_each(|number| set_step(row, number, is_adding, surface.timeline, editor));
                editor.selection.move_to(row, step);
            }
            Drag::Velocity(before) => {
                response.ctx.set_cursor_icon(CursorIcon::ResizeVertical);
                shift_velocities(before, VELOCITY_PER_POINT * (press.place.y - pointer.y), editor);
            }
            Drag::Stretch if step == press.step && !press.is_used => {}
            Drag::Stretch => {
                response.ctx.set_cursor_icon(CursorIcon::ResizeHorizontal);
                press.is_used = true;
                for note in editor.selection.notes(editor.shown_pattern()) {
                    note.of_mut(editor.pattern_mut()).values.set_gate(gate_between(press.start(), step));
                }
            }
            Drag::Select => press.select(pointer, surface, editor),
        }
        if !is_down && !press.is_used && press.target != Target::Rest {
            set_step(row, press.step, press.target != Target::Hit, surface.timeline, editor);
            editor.selection.move_to(row, press.step);
        }
    }

    /// Left and Right move along the row, and with Shift they select. Up and Down change the velocity, and Enter sets or
    /// clears a step. Returns whether the selection has moved.
    pub fn handle_keys(
        &mut self,
        response: &Response,
        row: Row,
        surface: Surface,
        editor: &mut EditorState,
    ) -> bool {
        let Surface { rows, timeline } = surface;
        let presses = arrow_presses(response, true);
        let input = response.ctx.input(Clone::clone);
        let is_entered = response.gained_focus() || presses != egui::Vec2::ZERO || response.clicked();
        let last_step = timeline.last_step(rate_of(row, editor));
        if is_entered && editor.selection.row != row {
            editor.part = row.part;
            editor.selection.move_to(row, editor.selection.step.min(last_step));
        }
        let selection = &mut editor.selection;
        if presses.x != 0.0 {
            self.key_anchor = self.key_anchor.or(Some(selection.step)).filter(|_| input.modifiers.shift);
            let step = selection.step.saturating_add_signed(presses.x as isize).min(last_step);
            match self.key_anchor {
                Some(anchor) => {
                    selection.choose(row, step, vec![(row, anchor.min(step)..anchor.max(step) + 1)])
                }
                None => selection.move_to(row, step),
            }
        }
        if presses.y != 0.0 {
            Nudging::record(response);
            shift_velocities(&velocities(editor), VELOCITY_PER_KEY * presses.y, editor);
        }
        let step = editor.selection.step;
        if response.clicked() {
            set_step(row, step, !row.has_hit(editor.shown_pattern(), step), timeline, editor);
        }
        let EditorState { selection, session, pattern, .. } = editor;
        let pattern = &mut session.sound.song.patterns[*pattern];
        match [Key::C, Key::V, Key::Delete, Key::F10].into_iter().find(|&key| input.key_pressed(key)) {
            Some(Key::C) if input.modifiers.command => selection.copy(pattern),
            Some(Key::V) if input.modifiers.command => selection.paste(
                pattern,
                timeline.beats,
                &Vec::from_iter(rows.iter().map(|(row, _)| *row)),
                &session.sound.patch,
            ),
            Some(Key::Delete) => selection.erase(pattern, timeline.beats),
            Some(Key::F10) => selection.is_chosen = true,
            _ => {}
        }
        presses.x != 0.0
    }
}

impl Press {
    fn begin(
        response: &Response,
        row: Row,
        pointer: Pos2,
        timeline: Timeline,
        editor: &mut EditorState,
    ) -> Self {
        let (is_painting, place, time) = response.ctx.input(|input| {
            let is_left = input.pointer.primary_down() || input.pointer.primary_released();
            (is_left && !input.modifiers.shift, input.pointer.press_origin().unwrap_or(pointer), input.time)
        });
        let step = timeline.step_at(response.rect, rate_of(row, editor), place.x);
        let (target, drag) =
            (target_at(row, step, editor), if is_painting { Drag::Undecided } else { Drag::Select });
        let mut press =
            Self { row, step, place, time, target, drag, is_used: !is_painting, was_chosen: false };
        editor.part = row.part;
        if target == Target::Rest || !editor.selection.contains(row, press.start()) {
            editor.selection.move_to(row, press.start());
        }
        (editor.selection.row, editor.selection.step) = (row, press.start());
        press.was_chosen = editor.selection.is_chosen;
        if is_painting && target == Target::Rest {
            set_step(row, step, true, timeline, editor);
        }
        press
    }

    /// The step on which the pressed note starts.
    fn start(&self) -> usize {
        if let Target::Tail { start } = self.target { start } else { self.step }
    }

    /// Finds out what kind of drag the press is, once it has moved far enough.
    fn decide(&mut self, response: &Response, pointer: Pos2, time: f64, editor: &mut EditorState) {
        let moved = (pointer - self.place).abs();
        if moved.max_elem() < DRAG_POINTS {
            // A press that has stayed on a hit for too long to be a click chooses it.
            let hold_seconds = response.ctx.options(|options| options.input_options.max_click_duration);
            if self.target != Target::Rest
                && response.is_pointer_button_down_on()
                && time - self.time >= hold_seconds
            {
                (self.is_used, editor.selection.is_chosen) = (true, true);
            }
            return response.ctx.request_repaint_after_secs(0.1);
        }
        editor.selection.is_chosen = self.was_chosen;
        let notes = editor.shown_pattern().tracks[self.row.part].notes_at(self.start());
        let is_long = self.row.among(notes).any(|(_, note)| note.values.gate > 1.0);
        let is_held =
            editor.session.sound.patch.is_gated(self.row.part) && (self.target != Target::Rest || is_long);
        self.drag = if moved.y > moved.x {
            Drag::Velocity(velocities(editor))
        } else if is_held {
            Drag::Stretch
        } else {
            Drag::Paint { is_adding: self.target == Target::Rest }
        };
        self.is_used |= !matches!(self.drag, Drag::Stretch);
    }

    /// Chooses the steps between the press and the pointer, on each row between the two.
    fn select(&self, pointer: Pos2, Surface { rows, timeline }: Surface, editor: &mut EditorState) {
        let Some(first) = rows.iter().position(|(row, _)| *row == self.row) else { return };
        let last = rows.iter().rposition(|(_, rect)| rect.min.y <= pointer.y).unwrap_or(0);
        let (row, rect) = rows[last];
        if (pointer - self.place).length() < DRAG_POINTS {
            editor.part = self.row.part;
            return editor.selection.choose(self.row, self.start(), Vec::new());
        }
        let [from, to] = [self.place.x.min(pointer.x), self.place.x.max(pointer.x)];
        let steps_of = |row: Row| -> Range<usize> {
            let [first, last] = [from, to].map(|x| timeline.step_at(rect, rate_of(row, editor), x));
            first..last + 1
        };
        let block =
            rows[first.min(last)..=first.max(last)].iter().map(|&(row, _)| (row, steps_of(row))).collect();
        let step = timeline.step_at(rect, rate_of(row, editor), pointer.x);
        editor.part = row.part;
        editor.selection.choose(row, step, block);
    }
}
