//! The work area of the monitor under the pointer, under X11.

use egui::{Rect, Vec2, pos2, vec2};
use x11rb::connection::Connection;
use x11rb::protocol::randr::ConnectionExt as _;
use x11rb::protocol::xproto::{AtomEnum, ConnectionExt as _, Window};

/// Finds the work area on a connection of its own, since hosts ask for a size before there is a window.
pub fn work_area() -> Option<Vec2> {
    let (x11, screen) = x11rb::connect(None).ok()?;
    let root = x11.setup().roots.get(screen)?.root;
    let pointer = x11.query_pointer(root).ok()?.reply().ok()?;
    let monitors = x11.randr_get_monitors(root, true).ok()?.reply().ok()?.monitors;
    let monitor = monitors
        .iter()
        .map(|own| {
            Rect::from_min_size(pos2(own.x.into(), own.y.into()), vec2(own.width.into(), own.height.into()))
        })
        .find(|monitor| monitor.contains(pos2(pointer.root_x.into(), pointer.root_y.into())))?;
    let free = without_panels(&x11, root).map(|desktop| desktop.intersect(monitor)).filter(Rect::is_positive);
    Some(free.unwrap_or(monitor).size())
}

/// A window manager gives one rectangle for all monitors together.
fn without_panels(x11: &impl Connection, root: Window) -> Option<Rect> {
    let name = x11.intern_atom(false, b"_NET_WORKAREA").ok()?.reply().ok()?.atom;
    let property = x11.get_property(false, root, name, AtomEnum::CARDINAL, 0, 4).ok()?.reply().ok()?;
    let [x, y, width, height] =
        Vec::from_iter(property.value32()?.map(|value| value as f32)).try_into().ok()?;
    Some(Rect::from_min_size(pos2(x, y), vec2(width, height)))
}
