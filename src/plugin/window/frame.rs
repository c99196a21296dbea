//! The size of the host's frame around the window.

use baseview::dpi::NativeSize;
use egui::{Vec2, vec2};

use crate::editor;
use crate::library::Preferences;

/// A size as hosts count it: in points on macOS, and in pixels elsewhere.
pub type Size = NativeSize<u32>;

/// The limit is more than any screen, and less than the largest surface that OpenGL drivers draw on.
const MAX_PIXELS: f32 = 16_384.0;
/// The points of the screen that are left for the host's borders, title bar and row of tools.
const HOSTS_MARGIN: Vec2 = vec2(16.0, 80.0);

#[derive(Clone, Copy)]
pub struct HostFrame {
    pub size: Size,
    /// How often the size has been set.
    pub resizes: u64,
    /// The zoom that the next window opens with, if it fits.
    pub zoom: f32,
    /// The units of `size` in a point, without the zoom.
    pub scale: f32,
}

impl HostFrame {
    /// A work area, here and below, is the part of a monitor that windows may cover, in the units of the frame.
    pub fn preferred(preferences: &Preferences, work_area: Option<Vec2>) -> Self {
        let (points, zoom) = editor::size_and_zoom(preferences);
        Self { size: size_for(points * zoom, 1.0, work_area), resizes: 0, zoom, scale: 1.0 }
    }

    /// The size before the screen's scale.
    pub fn points(&self) -> Vec2 {
        self.points_in(self.size)
    }

    fn points_in(&self, size: Size) -> Vec2 {
        vec2(size.width as f32, size.height as f32) / self.scale
    }

    pub fn opening_zoom(&self) -> f32 {
        editor::zoom_that_fits(self.points(), self.zoom)
    }

    pub fn constrain(&self, size: Size) -> Size {
        size_for(self.points_in(size), self.scale, None)
    }

    pub fn set_size(&mut self, size: Size) {
        self.size = self.constrain(size);
        self.resizes += 1;
    }

    /// Sets a new scale, and returns the size that holds as many points as `size` did, or as many as fit.
    pub fn rescale(&mut self, size: Size, scale: f32, work_area: Option<Vec2>) -> Size {
        let size = size_for(self.points_in(size), scale, work_area);
        self.scale = scale;
        size
    }
}

pub fn min_points() -> Vec2 {
    editor::MIN_SIZE * editor::ZOOMS[0]
}

/// The size that is nearest to these points, holds the whole page, and keeps the corner and the zoom on the screen.
pub fn size_for(points: Vec2, scale: f32, work_area: Option<Vec2>) -> Size {
    let room = work_area.map_or(Vec2::INFINITY, |area| area / scale - HOSTS_MARGIN);
    let size = (points.min(room).max(min_points()) * scale).min(Vec2::splat(MAX_PIXELS));
    NativeSize::new(size.x, size.y).cast()
}
