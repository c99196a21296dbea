//! Passing the widgets to screen readers through AccessKit, and their requests back.

#[cfg_attr(target_os = "linux", path = "unix.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod adapter;
mod requests;

use baseview::WindowContext;
use egui::accesskit::TreeUpdate;
use egui::{Context, Event, RawInput};

use crate::threads::RepaintFlag;
use adapter::Adapter;
use requests::Requests;

pub struct ScreenReader {
    requests: Requests,
    adapter: Option<Adapter>,
}

impl ScreenReader {
    /// Connects the window, which must not have been shown yet.
    pub fn new(window: &WindowContext, repaint: RepaintFlag) -> Self {
        let requests = Requests::new(repaint);
        Self { adapter: Adapter::new(window, &requests), requests }
    }

    /// egui describes its widgets only while a screen reader is asking.
    pub fn add_requests(&self, egui: &Context, input: &mut RawInput) {
        if self.requests.is_active() {
            egui.enable_accesskit()
        } else {
            egui.disable_accesskit()
        }
        input.events.extend(self.requests.take_actions().into_iter().map(Event::AccessKitActionRequest));
    }

    pub fn update(&mut self, window: &WindowContext, tree: TreeUpdate, has_keys: bool) {
        if let Some(adapter) = &mut self.adapter {
            adapter.update(window, tree, has_keys);
        }
    }
}
