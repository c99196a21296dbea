//! The steps that the grid has room for, and where its beats and bars fall.

use std::ops::Range;

use egui::{Rect, Ui};

use crate::editor::theme;
use crate::editor::widgets::{RectCut, column_at};
use crate::sequencer::Rate;

/// The most steps on show at once. A longer pattern has pages.
pub const PAGE_STEPS: usize = 32;
const GAP: f32 = 2.0;

#[derive(Clone, Copy)]
pub struct Columns {
    /// The first step on show.
    pub first: usize,
    pub count: usize,
    /// The steps of the whole pattern.
    pub length: usize,
    pub bar_beats: f64,
}

/// The bar and the beat that a step lies in, from 0, and whether the step is the first of that beat.
pub struct Place {
    pub bar: usize,
    pub beat: usize,
    pub starts_beat: bool,
}

impl Columns {
    pub fn steps(self) -> Range<usize> {
        self.first..(self.first + self.count).min(self.length)
    }

    pub fn cell(self, row: Rect, step: usize) -> Rect {
        row.column(step - self.first, self.count, GAP)
    }

    pub fn step_at(self, row: Rect, x: f32) -> usize {
        (self.first + column_at(row, x, self.count)).min(self.length - 1)
    }

    pub fn place(self, step: usize, rate: Rate) -> Place {
        let beats = step as f64 * rate.beats() + 1e-9;
        let in_bar = beats % self.bar_beats;
        Place {
            bar: (beats / self.bar_beats) as usize,
            beat: in_bar as usize,
            starts_beat: in_bar.fract() < rate.beats() - 1e-6,
        }
    }

    /// Returns the colour behind a step, which is lighter on every other beat.
    pub fn background(self, step: usize, rate: Rate) -> egui::Color32 {
        theme::RAISED.lerp_to_gamma(
            theme::LINE,
            if self.place(step, rate).beat.is_multiple_of(2) { 0.55 } else { 0.0 },
        )
    }

    pub fn paint_bar_lines(self, ui: &Ui, row: Rect, rate: Rate) {
        for step in
            self.steps().skip(1).filter(|&step| self.place(step, rate).bar != self.place(step - 1, rate).bar)
        {
            ui.painter().vline(
                self.cell(row, step).min.x - 0.5 * GAP,
                row.y_range().expand(1.0),
                (GAP, theme::DIM),
            );
        }
    }
}
