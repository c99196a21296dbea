//! The few symbols on buttons. They are painted, since the typeface has none.

use std::f32::consts::TAU;

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};

#[derive(Clone, Copy)]
pub enum Icon {
    Left,
    Right,
    Up,
    Down,
    Dice,
    Star,
    Cross,
    Lock,
    /// Piano keys.
    Keys,
    /// An arrow, for arming a source.
    Route,
}

impl Icon {
    pub fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let line = |points: &mut dyn Iterator<Item = Vec2>| {
            painter.add(Shape::line(points.map(|point| centre + point).collect(), Stroke::new(1.4, colour)))
        };
        let chevron = |way: f32| [vec2(-way, -4.5), vec2(way, 0.0), vec2(-way, 4.5)].into_iter();
        match self {
            Self::Left => line(&mut chevron(-2.5)),
            Self::Right => line(&mut chevron(2.5)),
            Self::Up => line(&mut chevron(-2.5).map(Vec2::yx)),
            Self::Down => line(&mut chevron(2.5).map(Vec2::yx)),
            Self::Cross => {
                line(&mut [vec2(-3.5, -3.5), vec2(3.5, 3.5)].into_iter());
                line(&mut [vec2(-3.5, 3.5), vec2(3.5, -3.5)].into_iter())
            }
            Self::Lock => {
                painter.rect_filled(
                    Rect::from_center_size(centre + vec2(0.0, 2.0), vec2(8.0, 5.5)),
                    1.0,
                    colour,
                );
                let arch =
                    (0..=6).map(|point| vec2(0.0, -2.0) - 2.4 * Vec2::angled(TAU * point as f32 / 12.0));
                line(&mut [vec2(-2.4, 0.0)].into_iter().chain(arch).chain([vec2(2.4, 0.0)]))
            }
            Self::Keys => {
                for x in [-1.8, 1.8] {
                    painter.vline(centre.x + x, centre.y - 4.0..=centre.y + 1.0, (2.0, colour));
                }
                painter.rect_stroke(
                    Rect::from_center_size(centre, vec2(11.0, 8.0)),
                    1.0,
                    (1.0, colour),
                    StrokeKind::Middle,
                )
            }
            Self::Route => {
                painter.circle_filled(centre - vec2(4.5, 0.0), 2.0, colour);
                line(&mut [vec2(-4.5, 0.0), vec2(5.0, 0.0)].into_iter());
                line(&mut [vec2(2.0, -3.0), vec2(5.0, 0.0), vec2(2.0, 3.0)].into_iter())
            }
            Self::Star => line(
                &mut (0..=10)
                    .map(|point| Vec2::angled(TAU * (point as f32 / 10.0 - 0.25)) * [6.5, 2.8][point % 2]),
            ),
            Self::Dice => {
                for pip in [-3.3, 0.0, 3.3] {
                    painter.circle_filled(centre + Vec2::splat(pip), 1.3, colour);
                }
                painter.rect_stroke(
                    Rect::from_center_size(centre, Vec2::splat(14.0)),
                    3.0,
                    (1.2, colour),
                    StrokeKind::Middle,
                )
            }
        };
    }
}
