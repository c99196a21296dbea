//! Layout by cutting slices off a rectangle, which is known as RectCut.

use egui::Rect;

use crate::editor::theme::GAP;

/// Cuts a slice off one side of a rectangle, and a gap after it.
pub trait RectCut {
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    /// One of `count` equal columns.
    fn column(&self, index: usize, count: usize, gap: f32) -> Rect;
    fn row(&self, index: usize, count: usize, gap: f32) -> Rect;
}

impl RectCut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let slice = self.with_max_x(self.min.x + width);
        self.min.x += width + GAP;
        slice
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let slice = self.with_min_x(self.max.x - width);
        self.max.x -= width + GAP;
        slice
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let slice = self.with_max_y(self.min.y + height);
        self.min.y += height + GAP;
        slice
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let slice = self.with_min_y(self.max.y - height);
        self.max.y -= height + GAP;
        slice
    }

    fn column(&self, index: usize, count: usize, gap: f32) -> Rect {
        let edge = |index: usize| (self.min.x + index as f32 * (self.width() + gap) / count as f32).round();
        self.with_min_x(edge(index)).with_max_x(edge(index + 1) - gap)
    }

    fn row(&self, index: usize, count: usize, gap: f32) -> Rect {
        let edge = |index: usize| (self.min.y + index as f32 * (self.height() + gap) / count as f32).round();
        self.with_min_y(edge(index)).with_max_y(edge(index + 1) - gap)
    }
}
