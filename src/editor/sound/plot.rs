//! A picture's frame: its two axes and their grids.

use egui::{Align2, Color32, Painter, Pos2, Rect, Ui, pos2, vec2};

use crate::editor::theme;

/// The room around the axes, so that a point at the end of an axis is not cut off.
const MARGIN: f32 = 9.0;

#[derive(Clone, Copy, PartialEq)]
enum AxisUnit {
    Seconds,
    /// A decay time. This unit and `Hertz` are logarithmic.
    DecaySeconds,
    Hertz,
    Decibels,
    Share,
}

#[derive(Clone, Copy)]
pub struct Axis {
    unit: AxisUnit,
    min: f32,
    max: f32,
}

impl Axis {
    pub const SHARE: Self = Self { unit: AxisUnit::Share, min: 0.0, max: 1.0 };
    pub const HERTZ: Self = Self::hertz(20.0, 20_000.0);
    pub const DECAY: Self = Self { unit: AxisUnit::DecaySeconds, min: 0.003, max: 60.0 };

    pub fn seconds(max: f32) -> Self {
        Self { unit: AxisUnit::Seconds, min: 0.0, max: max.max(1e-3) }
    }

    pub fn seconds_between(min: f32, max: f32) -> Self {
        Self { unit: AxisUnit::Seconds, min, max: max.max(min + 1e-4) }
    }

    pub const fn hertz(min: f32, max: f32) -> Self {
        Self { unit: AxisUnit::Hertz, min, max }
    }

    pub const fn decibels(min: f32, max: f32) -> Self {
        Self { unit: AxisUnit::Decibels, min, max }
    }

    fn is_logarithmic(self) -> bool {
        matches!(self.unit, AxisUnit::DecaySeconds | AxisUnit::Hertz)
    }

    /// Returns a value's position, which is from 0 to 1 if the value lies on the axis.
    pub fn share(self, value: f32) -> f32 {
        if self.is_logarithmic() {
            (value.max(1e-9) / self.min).ln() / (self.max / self.min).ln()
        } else {
            (value - self.min) / (self.max - self.min)
        }
    }

    pub fn value(self, share: f32) -> f32 {
        if self.is_logarithmic() {
            self.min * (self.max / self.min).powf(share)
        } else {
            self.min + share * (self.max - self.min)
        }
    }

    fn seconds_step(self) -> f32 {
        let span = self.max - self.min;
        let decade = 10_f32.powf((span / 6.0).log10().floor());
        [1.0, 2.0, 5.0]
            .map(|step| step * decade)
            .into_iter()
            .find(|step| span / step < 7.0)
            .unwrap_or(10.0 * decade)
    }

    /// Round values, with their shares and their names.
    fn ticks(self) -> Vec<(f32, String)> {
        let values = match self.unit {
            AxisUnit::Seconds => {
                let step = self.seconds_step();
                (1..8).map(|tick| ((self.min / step).floor() + tick as f32) * step).collect()
            }
            AxisUnit::DecaySeconds => vec![0.01, 0.1, 1.0, 10.0],
            AxisUnit::Hertz => vec![50.0, 200.0, 1e3, 5e3],
            AxisUnit::Decibels => vec![-72.0, -48.0, -24.0, 0.0],
            AxisUnit::Share => Vec::new(),
        };
        let ticks = values.into_iter().map(|value| (self.share(value), self.text(value)));
        ticks.filter(|(share, _)| (0.05..0.94).contains(share)).collect()
    }

    pub fn text(self, value: f32) -> String {
        let tenths = |value: f32| (10.0 * value).round() / 10.0;
        match self.unit {
            AxisUnit::Seconds if value >= 1.0 && self.seconds_step() < 0.1 => {
                format!("{value:.*} s", (-self.seconds_step().log10() - 0.01).ceil() as usize)
            }
            AxisUnit::Seconds | AxisUnit::DecaySeconds if value < 1.0 => {
                format!("{} ms", tenths(1e3 * value))
            }
            AxisUnit::Seconds | AxisUnit::DecaySeconds => format!("{} s", tenths(value)),
            AxisUnit::Hertz if value < 1e3 => format!("{value:.0} Hz"),
            AxisUnit::Hertz => format!("{} kHz", tenths(value / 1e3)),
            AxisUnit::Decibels => format!("{value:.0} dB"),
            AxisUnit::Share => String::new(),
        }
    }
}

pub struct Plot {
    pub painter: Painter,
    pub rect: Rect,
    /// What the axes span.
    pub inner: Rect,
    pub colour: Color32,
    /// The horizontal and the vertical axis.
    pub axes: [Axis; 2],
}

impl Plot {
    /// Paints the plot's background and its grid.
    pub fn new(ui: &Ui, rect: Rect, colour: Color32, axes: [Axis; 2]) -> Self {
        ui.painter().rect_filled(rect, theme::CORNER, theme::BACKGROUND);
        let names_width = if axes[1].unit == AxisUnit::Share { 0.0 } else { 42.0 };
        let inner = rect.with_max_x(rect.max.x - names_width).shrink2(vec2(MARGIN, 0.6 * MARGIN));
        let plot = Self { painter: ui.painter_at(rect), rect, inner, colour, axes };
        for (share, text) in axes[0].ticks() {
            let x = plot.at(share, 0.0).x;
            plot.painter.vline(x, rect.y_range(), (1.0, theme::PANEL));
            plot.label(pos2(x + 3.0, rect.max.y - 2.0), Align2::LEFT_BOTTOM, &text);
        }
        for (share, text) in axes[1].ticks() {
            let y = plot.at(0.0, share).y;
            plot.painter.hline(rect.min.x..=inner.max.x, y, (1.0, theme::PANEL));
            plot.label(pos2(rect.max.x - 4.0, y), Align2::RIGHT_CENTER, &text);
        }
        plot
    }

    /// Returns the point at two shares of the way from the bottom left.
    pub fn at(&self, x: f32, y: f32) -> Pos2 {
        self.inner.lerp_inside(vec2(x, 1.0 - y))
    }

    /// Returns the point for two values, even if it is off the picture.
    pub fn place_unclamped(&self, values: [f32; 2]) -> Pos2 {
        self.at(self.axes[0].share(values[0]), self.axes[1].share(values[1]))
    }

    pub fn place(&self, values: [f32; 2]) -> Pos2 {
        self.inner.clamp(self.place_unclamped(values))
    }

    pub fn values_at(&self, place: Pos2) -> [f32; 2] {
        let shares = (place - self.inner.min) / self.inner.size();
        [self.axes[0].value(shares.x), self.axes[1].value(1.0 - shares.y)]
    }

    pub fn label(&self, place: Pos2, align: Align2, text: &str) {
        self.painter.text(place, align, text, theme::SMALL, theme::DIM);
    }

    pub fn hint(&self, text: &str) {
        self.label(self.rect.left_top() + vec2(MARGIN, 4.0), Align2::LEFT_TOP, text);
    }
}
