//! What a drag has done in this frame.

use egui::{Response, Vec2};

/// How far a drag has gone in this frame. egui would add the way to the press, if that was in it too,
/// as it is with a pen or a slow screen.
pub fn dragged_by(response: &Response) -> Vec2 {
    let press =
        response.ctx.input(|input| input.pointer.press_origin().filter(|_| input.pointer.any_pressed()));
    match (press, response.interact_pointer_pos()) {
        (Some(press), Some(now)) if response.dragged() => now - press,
        _ => response.drag_delta(),
    }
}

/// The columns that a drag has crossed in this frame, each with a height from 0 to 1.
pub fn dragged_columns(response: &Response, columns: usize) -> Vec<(usize, f32)> {
    let (rect, Some(end)) = (response.rect, response.interact_pointer_pos()) else { return Vec::new() };
    let column_at =
        |x: f32| (((x - rect.min.x) / rect.width() * columns as f32) as usize).min(columns.saturating_sub(1));
    let start = end - dragged_by(response);
    let (first, last) = (column_at(start.x), column_at(end.x));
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

/// A curve from -1 to 1 with this frame's stroke in it, if there is one. `value` gives the curve as it was, and
/// `start` is the share of it that lies at the left edge.
pub fn redrawn(response: &Response, start: f32, value: impl Fn(f32) -> f32) -> Option<Vec<f32>> {
    const POINTS: usize = 64;
    let touched = Some(dragged_columns(response, POINTS)).filter(|touched| !touched.is_empty())?;
    let mut points: Vec<_> = (0..POINTS).map(|point| value(point as f32 / POINTS as f32)).collect();
    for (point, height) in touched {
        points[(point + (start * POINTS as f32) as usize) % POINTS] =
            (1_000.0 * (2.0 * height - 1.0)).round() / 1_000.0;
    }
    Some(points)
}
