//! The beats that the grid has room for. Each track is drawn on them at its own rate, so that all line up in time.

use std::ops::Range;

use egui::{Align2, Rect, Response, Ui, vec2};

use crate::editor::theme;
use crate::editor::widgets::Widgets;
use crate::sequencer::{Rate, Signature};

/// The width of the names to the left of the steps.
pub const NAME_WIDTH: f32 = 116.0;
/// A page has as many of these bars as leave each step wide enough to be hit.
const PAGE_BARS: [f64; 3] = [4.0, 2.0, 1.0];
const MIN_STEP_WIDTH: f32 = 12.0;
const TINY: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Timeline {
    pub page: usize,
    page_beats: f64,
    /// The beats of all the pages.
    pub beats: f64,
    pub metre: Signature,
}

impl Timeline {
    /// Lays some `beats` out in pages of a `width`, for steps no shorter than `step_beats`.
    pub fn new(beats: f64, step_beats: f64, metre: Signature, width: f32, page: usize) -> Self {
        let fits = |beats: &f64| (beats / step_beats) as f32 * MIN_STEP_WIDTH <= width;
        let lengths = PAGE_BARS.map(|bars| (bars * metre.beats()).min(beats));
        let page_beats = lengths.into_iter().find(fits).unwrap_or(lengths[2]);
        let timeline = Self { page, page_beats, beats, metre };
        Self { page: page.min(timeline.pages() - 1), ..timeline }
    }

    pub fn pages(self) -> usize {
        (self.beats / self.page_beats - TINY).ceil() as usize
    }

    pub fn page_of(self, beat: f64) -> usize {
        ((beat + TINY) % self.beats / self.page_beats) as usize
    }

    fn shown(self) -> Range<f64> {
        let start = self.page as f64 * self.page_beats;
        start..self.beats.min(start + self.page_beats)
    }

    /// The steps that are on show, wholly or in part.
    pub fn steps(self, rate: Rate) -> Range<usize> {
        let Range { start, end } = self.shown();
        (start / rate.beats() + TINY) as usize..(end / rate.beats() - TINY).ceil() as usize
    }

    /// The last step of the last page.
    pub fn last_step(self, rate: Rate) -> usize {
        (self.beats / rate.beats() - TINY).ceil() as usize - 1
    }

    pub fn x(self, row: Rect, beat: f64) -> f32 {
        row.min.x + ((beat - self.shown().start) / self.page_beats) as f32 * row.width()
    }

    pub fn beat_at(self, row: Rect, x: f32) -> f64 {
        let Range { start, end } = self.shown();
        (start + f64::from((x - row.min.x) / row.width()) * self.page_beats).clamp(start + TINY, end - TINY)
    }

    pub fn step_at(self, row: Rect, rate: Rate, x: f32) -> usize {
        (self.beat_at(row, x) / rate.beats()) as usize
    }

    /// The place of some steps in a row, with no gap after them.
    pub fn span(self, row: Rect, rate: Rate, steps: Range<usize>) -> Rect {
        let [left, right] =
            [steps.start, steps.end].map(|step| self.x(row, step as f64 * rate.beats()).round());
        Rect::from_x_y_ranges(left..=right, row.y_range())
    }

    pub fn cell(self, row: Rect, rate: Rate, step: usize) -> Rect {
        let span = self.span(row, rate, step..step + 1);
        span.with_max_x(span.max.x - if span.width() < 20.0 { 1.0 } else { 2.0 })
    }

    /// Returns a row's response as that of the steps on show, so that each of its columns is a step.
    pub fn over_steps(self, response: &Response, rate: Rate) -> Response {
        response.clone().with_new_rect(self.span(response.rect, rate, self.steps(rate)))
    }

    /// The length of a counted beat. A metre such as 6/8 is counted in threes.
    fn pulse_beats(self) -> f64 {
        let Signature { count, unit_power } = self.metre;
        if unit_power > 2 && count.is_multiple_of(3) {
            3.0 * self.metre.beats() / f64::from(count)
        } else {
            1.0
        }
    }

    /// Paints the steps of a row, which are lighter on every other beat.
    pub fn paint_steps(self, ui: &Ui, row: Rect, rate: Rate, opacity: f32) {
        let painter = ui.painter_at(row);
        for step in self.steps(rate) {
            let pulse =
                ((step as f64 * rate.beats() + TINY) % self.metre.beats() / self.pulse_beats()) as usize;
            let is_light = pulse.is_multiple_of(2) && rate.beats() <= self.pulse_beats();
            let colour = theme::tint(
                theme::RAISED.lerp_to_gamma(theme::LINE, if is_light { 0.4 } else { 0.0 }),
                opacity,
            );
            painter.rect_filled(self.cell(row, rate, step), 2.0, colour);
        }
    }

    fn bars(self) -> Range<usize> {
        let Range { start, end } = self.shown();
        (start / self.metre.beats() + TINY) as usize..(end / self.metre.beats() - TINY).ceil() as usize
    }

    pub fn paint_bar_lines(self, ui: &Ui, rect: Rect) {
        for bar in self.bars().skip(1) {
            let x = self.x(rect, bar as f64 * self.metre.beats()).round() - 0.5;
            ui.painter().vline(x, rect.y_range(), (1.0, theme::tint(theme::DIM, 0.6)));
        }
    }

    /// Paints the numbers of the bars and the beats.
    pub fn paint_ruler(self, ui: &Ui, ruler: Rect) {
        let pulses = (self.metre.beats() / self.pulse_beats() - TINY).ceil() as usize;
        let has_room = self.x(ruler, self.pulse_beats()) - self.x(ruler, 0.0) >= 30.0;
        for (bar, pulse) in
            self.bars().flat_map(|bar| (0..if has_room { pulses } else { 1 }).map(move |pulse| (bar, pulse)))
        {
            let beat = bar as f64 * self.metre.beats() + pulse as f64 * self.pulse_beats();
            let (text, ink) = match pulse {
                _ if beat > self.shown().end - TINY => break,
                0 => (format!("{}", bar + 1), theme::TEXT),
                _ => (format!("{}.{}", bar + 1, pulse + 1), theme::tint(theme::DIM, 0.7)),
            };
            let place = ruler.with_min_x(self.x(ruler, beat)).shrink2(vec2(2.0, 0.0));
            ui.caption(place, Align2::LEFT_CENTER, &text, theme::SMALL, ink);
        }
    }

    /// Returns a name for the page, such as "5–8 of 16".
    pub fn title(self) -> String {
        let (bars, count) = (self.bars(), (self.beats / self.metre.beats() - TINY).ceil());
        if bars.len() == 1 {
            format!("{} of {count}", bars.end)
        } else {
            format!("{}–{} of {count}", bars.start + 1, bars.end)
        }
    }
}
