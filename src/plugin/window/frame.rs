//! The size of the host's frame around the window.

use baseview::dpi::{LogicalSize, NativeSize};

use crate::editor;
use crate::library::{self, Preferences};

/// As hosts count it: in points on macOS, and in pixels elsewhere.
pub type Size = NativeSize<u32>;

/// More than any screen, and less than the largest surface that OpenGL drivers draw on.
const MOST_PIXELS: u32 = 16_384;

#[derive(Clone, Copy)]
pub struct HostFrame {
    pub size: Size,
    /// How often the size has been set.
    pub resizes: u64,
    /// The zoom that the next window opens with.
    pub zoom: f32,
    /// The units of `size` in a point, without the zoom.
    scale: f64,
}

impl HostFrame {
    pub fn preferred() -> Self {
        let (points, zoom) = editor::size_and_zoom(&Preferences::load(&library::user_folder()));
        let size = NativeSize::new(points.x * zoom, points.y * zoom).cast();
        Self { size, resizes: 0, zoom, scale: 1.0 }
    }

    pub fn least_points() -> LogicalSize<f32> {
        let least = editor::LEAST_SIZE * editor::ZOOMS[0];
        LogicalSize::new(least.x, least.y)
    }

    /// The size before the screen's scale.
    pub fn logical_size(&self) -> LogicalSize<f64> {
        let [width, height] = [self.size.width, self.size.height].map(|side| f64::from(side) / self.scale);
        LogicalSize::new(width, height)
    }

    pub fn constrain(&self, size: Size) -> Size {
        let least = Self::least_points().to_physical::<u32>(self.scale);
        Size::new(size.width.clamp(least.width, MOST_PIXELS), size.height.clamp(least.height, MOST_PIXELS))
    }

    pub fn set_size(&mut self, size: Size) {
        (self.size, self.resizes) = (self.constrain(size), self.resizes + 1);
    }

    /// Takes a new scale, and returns the size that holds as many points as before.
    pub fn rescale(&mut self, scale: f64) -> Size {
        let ratio = scale / std::mem::replace(&mut self.scale, scale);
        let [width, height] = [self.size.width, self.size.height].map(|side| f64::from(side) * ratio);
        self.constrain(NativeSize::new(width, height).cast())
    }
}
