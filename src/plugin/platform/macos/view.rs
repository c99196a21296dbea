//! What AppKit knows of the toolkit's view.

use baseview::WindowContext;
use egui::{Pos2, Rect, pos2, vec2};
use objc2::rc::Retained;
use objc2_app_kit::{NSEvent, NSEventType, NSView};
use objc2_foundation::NSPoint;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use crate::plugin::platform::placement::Placement;

pub fn view_of(window: &WindowContext) -> Option<Retained<NSView>> {
    let RawWindowHandle::AppKit(handle) = window.window_handle().ok()?.as_raw() else { return None };
    // SAFETY: the handle is that of a live view.
    unsafe { Retained::retain(handle.ns_view.as_ptr().cast()) }
}

fn pos(point: NSPoint) -> Pos2 {
    pos2(point.x as f32, point.y as f32)
}

/// Returns where the view and the pointer are. The result holds only while AppKit delivers a mouse event.
pub fn placement(window: &WindowContext) -> Option<Placement> {
    let view = view_of(window)?;
    let hosts_window = view.window()?;
    let rect = view.convertRect_toView(view.bounds(), None);
    let is_own = |event: &Retained<NSEvent>| {
        [NSEventType::LeftMouseDown, NSEventType::RightMouseDown, NSEventType::ScrollWheel]
            .contains(&event.r#type())
            && event.windowNumber() == hosts_window.windowNumber()
    };
    // The event says where the press was, though the pointer may have moved on since.
    let pointer = match hosts_window.currentEvent().filter(is_own) {
        Some(event) => event.locationInWindow(),
        None => hosts_window.mouseLocationOutsideOfEventStream(),
    };
    let view = Rect::from_min_size(pos(rect.origin), vec2(rect.size.width as f32, rect.size.height as f32));
    view.is_positive().then_some(Placement { view, pointer: pos(pointer) })
}
