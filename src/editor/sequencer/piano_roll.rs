//! A track's steps by pitch.

use egui::{Align2, Rect, Response, Sense, StrokeKind, Ui, vec2};

use super::columns::Columns;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{Icon, RectCut, Widgets, wheel_notches};
use crate::engine::Action;
use crate::kit::PARTS;
use crate::params::note_name;
use crate::sequencer::{Note, StepValues, Track};

const ROW_HEIGHT: f32 = 11.0;
const BLACK_KEYS: [i32; 5] = [1, 3, 6, 8, 10];

/// A note that the mouse holds.
#[derive(Clone, Copy)]
struct Held {
    step: usize,
    /// The column in which the note was grabbed.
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
        Self { part, centre: None, held: None }
    }

    /// Returns the step that is being worked on, if one is.
    pub fn show(
        &mut self,
        ui: &Ui,
        mut keys: Rect,
        rect: Rect,
        columns: Columns,
        editor: &mut EditorState,
    ) -> Option<usize> {
        let colour = editor.colour(self.part);
        let response =
            ui.labelled(rect, &format!("{} notes", PARTS[self.part].name), Sense::CLICK | Sense::DRAG);
        let sound = &mut editor.session.sound;
        let root = sound.patch.family(self.part).root(&sound.patch);
        let track = &mut sound.song.patterns[editor.pattern].tracks[self.part];
        let pitches = self.scroll(
            ui,
            keys.cut_left(22.0),
            (rect.height() / ROW_HEIGHT) as usize,
            wheel_notches(&response),
            track,
        );
        let played = self.edit(&response, pitches, columns, track);
        paint_keys(ui, keys, rect, pitches, root.key_at(0).into(), columns, track);
        paint_notes(ui, rect, pitches, columns, track, colour);
        if let Some(pitch) = played {
            let stroke = root.stroke_at(pitch as i16);
            editor.held_note.hold(self.part, Action::Play { part: self.part, stroke });
        }
        self.held.map(|held| held.step)
    }

    fn scroll(&mut self, ui: &Ui, buttons: Rect, count: usize, notches: f32, track: &Track) -> Pitches {
        let count = count.clamp(1, 37);
        let max_pitch = StepValues::pitch.control().max;
        let used = track.steps.iter().flatten().map(|step| step.values.pitch);
        let (lowest, highest) = (used.clone().reduce(f32::min), used.reduce(f32::max));
        let centre = self.centre.get_or_insert(
            0.5 * (lowest.unwrap_or(0.0) + highest.unwrap_or(12.0).max(lowest.unwrap_or(0.0) + 7.0)),
        );
        for (row, (name, icon, semitones)) in
            [("Higher notes", Icon::Up, 6.0), ("Lower notes", Icon::Down, -6.0)].into_iter().enumerate()
        {
            *centre += semitones * f32::from(ui.icon(buttons.row(row, 2, 2.0), name, icon).clicked());
        }
        let reach = 0.5 * (count - 1) as f32;
        *centre = (*centre + 2.0 * notches).clamp(reach - max_pitch, max_pitch - reach);
        Pitches { lowest: (*centre - reach).round() as i32, count }
    }

    /// A click places a note or removes it. A drag moves it up or down, and to the right lengthens it. Returns the
    /// pitch that is to sound.
    fn edit(
        &mut self,
        response: &Response,
        pitches: Pitches,
        columns: Columns,
        track: &mut Track,
    ) -> Option<i32> {
        let (is_pressed, is_down) =
            response.ctx.input(|input| (input.pointer.primary_pressed(), input.pointer.primary_down()));
        let Some(pointer) = response.interact_pointer_pos() else { return self.held.take().and(None) };
        let (column, pitch) =
            (columns.step_at(response.rect, pointer.x), pitches.at(response.rect, pointer.y));
        if is_pressed {
            let covers = |index: &usize| {
                let note = track.steps.get(*index).and_then(|step| step.first());
                note.is_some_and(|Note { values, .. }| {
                    values.pitch == pitch as f32 && ((column - index) as f32) < values.gate
                })
            };
            let under = (0..=column).rfind(covers);
            self.held = Some(Held {
                step: under.unwrap_or(column),
                column,
                is_untouched: under.is_some(),
                is_stretched: false,
                is_sounding: false,
            });
        }
        let held = self.held.as_mut()?;
        if held.step >= track.steps.len() {
            track.set_length(columns.length);
        }
        let step = track.steps.get_mut(held.step)?;
        let is_new = step.first().is_none_or(|step| step.values.pitch != pitch as f32);
        step.resize(1, track.usual.clone());
        let values = &mut step[0].values;
        values.pitch = pitch as f32;
        held.is_stretched |= column != held.column;
        if held.is_stretched {
            values.set_gate(
                column.saturating_sub(held.step) as f64 + f64::from(StepValues::gate.control().default),
            );
        }
        held.is_untouched &= !is_new && !held.is_stretched;
        if !is_down && held.is_untouched {
            step.clear();
        }
        held.is_sounding |= is_new;
        held.is_sounding.then_some(pitch)
    }
}

fn paint_keys(ui: &Ui, keys: Rect, rect: Rect, pitches: Pitches, root: i32, columns: Columns, track: &Track) {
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
        for step in columns.steps() {
            let background = columns.background(step, track.values.rate).gamma_multiply(if is_black {
                0.35
            } else {
                0.75
            });
            ui.painter().rect_filled(columns.cell(row, step), 0.0, background);
        }
    }
    columns.paint_bar_lines(ui, rect, track.values.rate);
}

/// A note that lies above or below the pitches on show is a line at that edge.
fn paint_notes(
    ui: &Ui,
    rect: Rect,
    pitches: Pitches,
    columns: Columns,
    track: &Track,
    colour: egui::Color32,
) {
    let painter = ui.painter_at(rect);
    let step_width = (rect.width() + 2.0) / columns.count as f32;
    for (index, Note { values, .. }) in
        track.steps.iter().enumerate().filter_map(|(index, step)| Some((index, step.first()?)))
    {
        let start = rect.min.x + (index as f32 - columns.first as f32) * step_width;
        let span = start..=start + (values.gate * step_width).max(4.0);
        match pitches.row(rect, values.pitch as i32) {
            Some(row) => {
                let (note, fill) = (
                    Rect::from_x_y_ranges(span, row.y_range()),
                    theme::tint(colour, 0.4 + 0.6 * f32::from(values.velocity) / 127.0),
                );
                painter.rect(note, 2.0, fill, (1.0, theme::BACKGROUND), StrokeKind::Outside)
            }
            None => painter.hline(
                span,
                if (values.pitch as i32) < pitches.lowest { rect.max.y } else { rect.min.y },
                (4.0, colour),
            ),
        };
    }
}
