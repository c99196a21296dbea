//! AccessKit's adapter for UI Automation.

use accesskit_windows::{HWND, SubclassingAdapter};
use baseview::WindowContext;
use egui::accesskit::TreeUpdate;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::requests::Requests;
use crate::panics;

pub struct Adapter(SubclassingAdapter);

impl Adapter {
    pub fn new(window: &WindowContext, requests: &Requests) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else { return None };
        // It panics at a window that it cannot take, which is no reason to go without the window.
        let make =
            || SubclassingAdapter::new(HWND(handle.hwnd.get() as _), requests.clone(), requests.clone());
        panics::catch(make).ok().map(Self)
    }

    /// The adapter follows the focus by itself.
    pub fn update(&mut self, _: &WindowContext, tree: TreeUpdate, _has_keys: bool) {
        if let Some(events) = self.0.update_if_active(|| tree) {
            events.raise();
        }
    }
}
