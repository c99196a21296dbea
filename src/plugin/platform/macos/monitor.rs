//! The work area of the monitor whose window has the keys, on macOS.

use egui::{Vec2, vec2};
use objc2::MainThreadMarker;
use objc2_app_kit::NSScreen;

pub fn work_area() -> Option<Vec2> {
    let size = NSScreen::mainScreen(MainThreadMarker::new()?)?.visibleFrame().size;
    Some(vec2(size.width as f32, size.height as f32))
}
