//! AccessKit's adapter for UI Automation.

use accesskit_windows::{HWND, SubclassingAdapter};
use baseview::WindowContext;
use egui::accesskit::TreeUpdate;

use super::requests::Requests;
use crate::panics;
use crate::plugin::platform::windows::handle_of;

pub struct Adapter(SubclassingAdapter);

impl Adapter {
    pub fn new(window: &WindowContext, requests: &Requests) -> Option<Self> {
        let handle = HWND(handle_of(window)?);
        // The adapter panics at a window that it cannot subclass, which is no reason to go without the window.
        let make = || SubclassingAdapter::new(handle, requests.clone(), requests.clone());
        panics::catch(make).ok().map(Self)
    }

    /// The adapter tracks the focus by itself.
    pub fn update(&mut self, _: &WindowContext, tree: TreeUpdate, _has_keys: bool) {
        if let Some(events) = self.0.update_if_active(|| tree) {
            events.raise();
        }
    }
}
