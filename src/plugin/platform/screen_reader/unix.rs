//! AccessKit's adapter for AT-SPI. Its thread never ends, which is safe since the library is never unloaded.

use baseview::WindowContext;
use egui::accesskit::{Rect, TreeUpdate};

use super::requests::Requests;
use crate::plugin::platform::x11::origin_of;

pub struct Adapter(accesskit_unix::Adapter);

impl Adapter {
    pub fn new(_: &WindowContext, requests: &Requests) -> Option<Self> {
        Some(Self(accesskit_unix::Adapter::new(requests.clone(), requests.clone(), requests.clone())))
    }

    pub fn update(&mut self, window: &WindowContext, tree: TreeUpdate, has_keys: bool) {
        if let Some([x, y]) = origin_of(window) {
            let size = window.size().physical.cast::<f64>();
            let bounds = Rect::new(x, y, x + size.width, y + size.height);
            self.0.set_root_window_bounds(bounds, bounds);
        }
        self.0.update_if_active(|| tree);
        self.0.update_window_focus_state(has_keys);
    }
}
