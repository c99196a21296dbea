//! The stretch of a waveform that is on show.

use egui::{Rect, Sense, Ui};

use crate::editor::theme;
use crate::editor::widgets::{RectCut, Widgets, arrow_presses, dragged_by, wheel_notches};

const HELP: &str = "Turn the wheel to zoom, drag to scroll, and double-click to see it all.";
/// The fewest frames on show. Shares of a long sample have too few digits for less than the other limit.
const MIN_FRAMES: f32 = 64.0;
const MIN_WIDTH: f32 = 1e-4;
const NOTCHES_PER_DOUBLING: f32 = 2.0;

/// The start and the width of the stretch, as shares of the sample.
#[derive(Clone, Copy, PartialEq)]
pub struct Zoom {
    pub start: f32,
    pub width: f32,
}

impl Default for Zoom {
    fn default() -> Self {
        Self { start: 0.0, width: 1.0 }
    }
}

impl Zoom {
    /// Returns where a share of the sample lies, as a share of the picture.
    pub fn place_of(self, share: f32) -> f32 {
        (share - self.start) / self.width
    }

    /// Narrows the stretch by a factor, and keeps one share of the picture where it is.
    fn scale(&mut self, factor: f32, fixed: f32, frames: usize) {
        let width = (self.width / factor).max(MIN_FRAMES / frames as f32).clamp(MIN_WIDTH, 1.0);
        *self = Self { start: (self.start + fixed * (self.width - width)).clamp(0.0, 1.0 - width), width };
    }

    /// Follows the wheel, a drag and the arrow keys on a waveform of some frames.
    pub fn handle_input(&mut self, ui: &Ui, rect: Rect, frames: usize) {
        let response = ui.labelled(rect, "Waveform", Sense::click_and_drag()).on_hover_text(HELP);
        let keys = arrow_presses(&response, true);
        self.start += self.width * (0.1 * keys.x - dragged_by(&response).x / rect.width());
        let pointer = response.hover_pos().map_or(0.0, |pointer| (pointer.x - rect.min.x) / rect.width());
        self.scale(((wheel_notches(&response) + keys.y) / NOTCHES_PER_DOUBLING).exp2(), pointer, frames);
        if response.double_clicked() {
            *self = Self::default();
        }
    }

    /// Shows the buttons, which zoom around one share of the sample, and a bar for the stretch on show.
    pub fn show_buttons(&mut self, ui: &Ui, rect: Rect, share: f32, frames: usize) {
        let mut row = rect.shrink2(egui::vec2(22.0, 4.0)).cut_top(18.0);
        let fixed = Some(self.place_of(share)).filter(|place| (0.0..=1.0).contains(place)).unwrap_or(0.5);
        for (name, text, factor) in [("Zoom in", "+", 2.0), ("Zoom out", "−", 0.5)] {
            if ui.push_button(row.cut_right(20.0), name, text).clicked() {
                self.scale(factor, fixed, frames);
            }
            row.max.x += 4.0;
        }
        if self.width < 1.0 {
            let left = rect.min.x + self.start * (rect.width() - 4.0);
            let ends = left..=left + 4.0 + self.width * (rect.width() - 4.0);
            ui.painter().hline(ends, rect.max.y - 1.0, (2.0, theme::DIM));
        }
    }
}
