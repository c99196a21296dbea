//! Painting a knob, a field or a fader, with the reach of its routes.

use std::f32::consts::PI;

use egui::{Color32, Painter, Pos2, Rect, Shape, Vec2, pos2, vec2};

use crate::editor::theme;

#[derive(Clone, Copy, PartialEq)]
pub enum WidgetStyle {
    /// A knob, with its caption above and its value below.
    Knob,
    /// A field of one line.
    Field,
    Fader,
}

/// The reach of a control's routes and their present offset, in shares of its travel from where it is set.
#[derive(Clone, Copy)]
pub struct RouteMarks {
    pub reach: [f32; 2],
    pub now: f32,
}

/// The painted part of a control. Places are shares of its travel.
pub struct Face {
    pub style: WidgetStyle,
    pub colour: Color32,
    /// The place where the bar starts.
    pub origin: f32,
    pub position: f32,
    pub marks: Option<RouteMarks>,
    pub is_hot: bool,
}

impl Face {
    pub fn paint(&self, painter: &Painter, rect: Rect) {
        let position = self.position;
        let fill = if self.is_hot { theme::LINE } else { theme::RAISED };
        let bar = [position.min(self.origin), position.max(self.origin)];
        match self.style {
            WidgetStyle::Knob => {
                let radius = 0.5 * rect.size().min_elem() - 2.0;
                let width = (radius / 7.0).max(2.5);
                let at = |share: f32, reach: f32| {
                    rect.center() + vec2(0.0, 2.0) + reach * Vec2::angled(PI * (0.75 + 1.5 * share))
                };
                stroke(painter, [0.0, 1.0], width, theme::LINE, |share| at(share, radius));
                stroke(painter, bar, width, self.colour, |share| at(share, radius));
                painter.circle_filled(at(0.0, 0.0), radius - 1.6 * width, fill);
                painter.line_segment(
                    [at(position, 0.25 * radius), at(position, radius - 1.6 * width)],
                    (2.0, theme::TEXT),
                );
                self.paint_marks(painter, 0.7 * width, |share| at(share, radius - 1.3 * width));
            }
            WidgetStyle::Field => {
                let at = |share: f32, y: f32| pos2(rect.min.x + 3.0 + share * (rect.width() - 6.0), y);
                painter.rect_filled(rect, theme::CORNER, fill);
                painter.line_segment(bar.map(|share| at(share, rect.max.y - 1.5)), (2.0, self.colour));
                self.paint_marks(painter, 1.8, |share| at(share, rect.min.y + 1.5));
            }
            WidgetStyle::Fader => {
                let at =
                    |share: f32| pos2(rect.center().x, rect.max.y - 5.0 - share * (rect.height() - 10.0));
                painter.vline(rect.center().x, rect.y_range(), (3.0, theme::LINE));
                painter.vline(rect.center().x, at(position).y..=rect.max.y, (3.0, self.colour));
                let cap = Rect::from_center_size(at(position), vec2(22.0, 9.0));
                painter.rect_filled(cap, 2.0, if self.is_hot { theme::TEXT } else { theme::DIM });
                self.paint_marks(painter, 2.0, |share| at(share) - vec2(16.0, 0.0));
            }
        }
    }

    /// A line for the reach, and a dot where the control is now.
    fn paint_marks(&self, painter: &Painter, width: f32, at: impl Fn(f32) -> Pos2) {
        let Some(RouteMarks { reach, now }) = self.marks else { return };
        let place = |offset: f32| (self.position + offset).clamp(0.0, 1.0);
        stroke(painter, reach.map(place), width, theme::MODULATION, &at);
        painter.circle(at(place(now)), 1.0 + width, theme::TEXT, (1.0, theme::BACKGROUND));
    }
}

fn stroke(painter: &Painter, [from, to]: [f32; 2], width: f32, colour: Color32, at: impl Fn(f32) -> Pos2) {
    if to - from > 0.002 {
        let points = (0..=32).map(|point| at(from + (to - from) * point as f32 / 32.0));
        painter.add(Shape::line(points.collect(), (width, colour)));
    }
}
