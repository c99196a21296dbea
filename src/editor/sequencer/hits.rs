//! Painting the hits of one row.

use std::ops::RangeInclusive;

use egui::{Color32, Painter, Rect, StrokeKind, Ui, pos2, vec2};

use super::timeline::Timeline;
use crate::editor::selection::Row;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::widgets::{RectCut, display_name};
use crate::kit::catalog;
use crate::preset::condition_text;
use crate::sequencer::{Condition, MAX_STEPS, Note, Rate, Track};
use crate::voices::Articulation;

/// How much of the colour a repeat of a short track has.
const REPEAT_SHARE: f32 = 0.8;

/// Returns what a note has, in words.
pub fn describe(note: &Note) -> String {
    let Note { values, condition, .. } = note;
    let remarks = [
        Some(format!("Velocity {}", values.velocity)),
        values.instrument.map(|own| own.instrument().name.to_owned()),
        (values.articulation != Articulation::Plain)
            .then(|| display_name(Articulation::NAMES[values.articulation as usize])),
        (*condition != Condition::Always).then(|| condition_text(*condition)),
        (values.probability < 1.0).then(|| format!("{:.0}%", 100.0 * values.probability)),
        (values.pitch != 0.0).then(|| format!("{:+}", values.pitch)),
        (values.ratchets > 1).then(|| format!("×{}", values.ratchets)),
    ];
    let locks = note.locks().iter().map(|lock| {
        let control = catalog().control(lock.param);
        format!("{} {}", control.name, control.display(lock.value))
    });
    Vec::from_iter(remarks.into_iter().flatten().chain(locks)).join(", ")
}

/// How the notes of a track are painted, in its row and in its piano roll.
pub struct NoteStyle<'a> {
    track: &'a Track,
    timeline: Timeline,
    colour: Color32,
    /// Whether the notes are as long as their gates.
    is_gated: bool,
    /// The condition of the notes that the Fill switch keeps from playing.
    left_out: Condition,
    /// The step that is playing.
    pub playing: Option<usize>,
}

impl<'a> NoteStyle<'a> {
    pub fn new(part: usize, timeline: Timeline, editor: &'a EditorState) -> Self {
        let (track, patch) = (&editor.shown_pattern().tracks[part], &editor.session.sound.patch);
        let playheads = editor.activity.playheads.filter(|playheads| playheads.pattern == editor.pattern);
        let playing = playheads.and_then(|playheads| playheads.steps[part]).map(|playhead| {
            // A track whose length does not divide the pattern's is elsewhere on each pass.
            let number =
                playhead.number.rem_euclid(timeline.last_step(track.values.rate) as i64 + 1) as usize;
            if track.index_of(number) == Some(playhead.index) { number } else { playhead.index }
        });
        let left_out = Condition::Fill { holds: !patch.sequencer().fill };
        Self {
            track,
            timeline,
            colour: editor.colour(part),
            is_gated: patch.is_gated(part),
            left_out,
            playing,
        }
    }

    /// Returns the notes that may reach the page, each with its step.
    pub fn notes(&self, row: Row) -> impl Iterator<Item = (usize, &'a Note)> {
        let (track, steps) = (self.track, self.timeline.steps(self.track.values.rate));
        let reach = if self.is_gated { MAX_STEPS } else { 0 };
        (steps.start.saturating_sub(reach)..steps.end)
            .flat_map(move |number| row.among(track.notes_at(number)).map(move |(_, note)| (number, note)))
    }

    /// Paints a note across the height of a `band` of its row. A note that does not always play is hollow, and one that
    /// Fill keeps from playing is only a faint line.
    pub fn paint(&self, painter: &Painter, band: Rect, number: usize, note: &Note) {
        let (rate, values) = (self.track.values.rate, &note.values);
        let cell = self.timeline.cell(band, rate, number);
        let step_width = self.timeline.x(band, rate.beats()) - self.timeline.x(band, 0.0);
        let cell = cell.translate(vec2(values.nudge * step_width, 0.0));
        let share = if number < self.track.steps.len() { 1.0 } else { REPEAT_SHARE };
        let colour = match self.playing {
            Some(playing) if playing == number => theme::TEXT,
            _ => theme::tint(self.colour, share * (0.55 + 0.45 * f32::from(values.velocity) / 127.0)),
        };
        let ratchets = usize::from(values.ratchets.min(8));
        for piece in (0..ratchets).map(|ratchet| cell.column(ratchet, ratchets, 1.0)) {
            let head = piece.with_max_x(
                piece.max.x.min(piece.min.x + self.timeline.cell(band, Rate::SIXTEENTH, 0).width()),
            );
            let held = if self.is_gated { values.gate * step_width / ratchets as f32 - 1.0 } else { 0.0 };
            let body = head.with_max_x(head.max.x.max(head.min.x + held));
            if note.condition == self.left_out {
                painter.hline(body.x_range(), body.max.y - 1.0, (2.0, theme::tint(self.colour, 0.4)));
            } else if note.condition != Condition::Always || values.probability < 1.0 {
                painter.rect(
                    body,
                    2.0,
                    colour.gamma_multiply(0.5 * values.probability),
                    (1.5, colour),
                    StrokeKind::Inside,
                );
            } else {
                painter.rect(body, 2.0, theme::tint(colour, 0.6), (1.0, theme::PANEL), StrokeKind::Outside);
                painter.rect_filled(head, 2.0, colour);
            }
        }
    }

    /// Marks a step whose note has locks, in the corner of a `band`.
    pub fn paint_lock(&self, painter: &Painter, band: Rect, number: usize, note: &Note) {
        if !note.locks().is_empty() {
            let corner = self.timeline.cell(band, self.track.values.rate, number).left_top();
            painter.circle(corner + vec2(4.5, 4.5), 3.0, theme::LOCK, (1.5, theme::BACKGROUND));
        }
    }
}

/// Paints a row's steps and hits. A hit is as tall as its velocity or, in a row with several pitches, as high as its pitch.
pub fn paint(ui: &Ui, rect: Rect, row: Row, timeline: Timeline, editor: &EditorState) {
    let style = NoteStyle::new(row.part, timeline, editor);
    let (track, painter) = (style.track, ui.painter_at(rect));
    timeline.paint_steps(ui, rect, track.values.rate, 1.0);
    if let Some(step) = style.playing {
        painter.rect_filled(
            timeline.cell(rect, track.values.rate, step),
            2.0,
            theme::TEXT.gamma_multiply(0.2),
        );
    }
    let pitches = pitch_range(track, row).filter(|pitches| pitches.start() != pitches.end());
    for (number, note) in style.notes(row) {
        let band = match &pitches {
            Some(pitches) => {
                let height = (0.4 * rect.height()).max(4.0);
                let top = egui::remap(
                    note.values.pitch,
                    pitches.clone(),
                    rect.max.y - height - 1.0..=rect.min.y + 1.0,
                );
                rect.with_min_y(top).with_max_y(top + height)
            }
            None => rect.with_min_y(
                rect.min.y + 0.85 * (1.0 - f32::from(note.values.velocity) / 127.0) * rect.height(),
            ),
        };
        style.paint(&painter, band, number, note);
    }
    style.notes(row).for_each(|(number, note)| style.paint_lock(&painter, rect, number, note));
    if !track.steps.is_empty() && track.steps.len() <= timeline.last_step(track.values.rate) {
        paint_repeat_sign(&painter, rect, timeline.x(rect, track.beats()).round());
    }
}

/// Returns the lowest and the highest pitch of a row, if it has notes.
pub fn pitch_range(track: &Track, row: Row) -> Option<RangeInclusive<f32>> {
    let pitches = track.steps.iter().flat_map(|step| row.among(step)).map(|(_, note)| note.values.pitch);
    Some(pitches.clone().reduce(f32::min)?..=pitches.reduce(f32::max)?)
}

/// Paints the two dots that mark where a short track starts again.
fn paint_repeat_sign(painter: &Painter, row: Rect, x: f32) {
    for side in [-1.0, 1.0] {
        let place = pos2(x - 5.0, row.center().y + side * (0.16 * row.height()).max(2.0));
        painter.circle(place, 1.6, theme::DIM, (0.8, theme::PANEL));
    }
}
