//! What a drag, or the keys in its place, have done in this frame.

use egui::{LayerId, Order, Rect, Response, StrokeKind, Vec2};

use super::{Nudging, RectCut, arrow_presses};
use crate::editor::theme;

/// How far a key moves a column, as a share of its height.
const KEY_SHARE: f32 = 0.05;

/// How far a drag has gone in this frame. egui would add the way to the press, if the press was in the same frame, as
/// it is with a pen or a slow screen.
pub fn dragged_by(response: &Response) -> Vec2 {
    let press =
        response.ctx.input(|input| input.pointer.press_origin().filter(|_| input.pointer.any_pressed()));
    match (press, response.interact_pointer_pos()) {
        (Some(press), Some(now)) if response.dragged() => now - press,
        _ => response.drag_delta(),
    }
}

pub fn column_at(rect: Rect, x: f32, columns: usize) -> usize {
    (((x - rect.min.x) / rect.width() * columns as f32) as usize).min(columns.saturating_sub(1))
}

/// The columns that a drag has crossed in this frame, each with a height from 0 to 1.
fn dragged_columns(response: &Response, columns: usize) -> Vec<(usize, f32)> {
    let (rect, Some(end)) = (response.rect, response.interact_pointer_pos()) else { return Vec::new() };
    let start = end - dragged_by(response);
    let (first, last) = (column_at(rect, start.x, columns), column_at(rect, end.x, columns));
    let crossed = |column: usize| {
        let y = if first == last {
            end.y
        } else {
            egui::remap(column as f32, first as f32..=last as f32, start.y..=end.y)
        };
        (column, ((rect.max.y - y) / rect.height()).clamp(0.0, 1.0))
    };
    (first.min(last)..=first.max(last)).map(crossed).collect()
}

/// Returns the columns that a drag has crossed, or the column that the keys have moved. `height` gives a column's
/// height as it was, and `min_step` is for columns that have few heights.
pub fn stroked_columns(
    response: &Response,
    columns: usize,
    min_step: f32,
    height: impl Fn(usize) -> f32,
) -> Vec<(usize, f32)> {
    if !response.has_focus() || response.interact_pointer_pos().is_some() {
        return dragged_columns(response, columns);
    }
    let context = &response.ctx;
    let presses = arrow_presses(response, true);
    let column = context.data_mut(|data| {
        let column = data.get_temp_mut_or(response.id, 0_usize);
        *column = column.saturating_add_signed(presses.x as isize).min(columns - 1);
        *column
    });
    let mark = response.rect.column(column, columns, 0.0);
    context.layer_painter(LayerId::new(Order::Tooltip, response.id)).rect_stroke(
        mark,
        0.0,
        (1.0, theme::FOCUS),
        StrokeKind::Inside,
    );
    if presses.y == 0.0 {
        return Vec::new();
    }
    Nudging::record(response);
    vec![(column, (height(column) + presses.y * KEY_SHARE.max(min_step)).clamp(0.0, 1.0))]
}

/// A curve from -1 to 1 with this frame's stroke in it, if there is one. `value` gives the curve as it was, and
/// `start` is the share of it that lies at the left edge.
pub fn redrawn(response: &Response, start: f32, value: impl Fn(f32) -> f32) -> Option<Vec<f32>> {
    const POINTS: usize = 64;
    let height = |point: usize| 0.5 + 0.5 * value((start + point as f32 / POINTS as f32).fract());
    let touched =
        Some(stroked_columns(response, POINTS, 0.0, height)).filter(|touched| !touched.is_empty())?;
    let mut points: Vec<_> = (0..POINTS).map(|point| value(point as f32 / POINTS as f32)).collect();
    for (point, height) in touched {
        points[(point + (start * POINTS as f32) as usize) % POINTS] =
            (1_000.0 * (2.0 * height - 1.0)).round() / 1_000.0;
    }
    Some(points)
}
