//! AccessKit's adapter for VoiceOver.

use accesskit_macos::SubclassingAdapter;
use baseview::WindowContext;
use egui::accesskit::TreeUpdate;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::requests::Requests;
use crate::panics;

pub struct Adapter(SubclassingAdapter);

impl Adapter {
    pub fn new(window: &WindowContext, requests: &Requests) -> Option<Self> {
        let RawWindowHandle::AppKit(handle) = window.window_handle().ok()?.as_raw() else { return None };
        // SAFETY: the handle is that of a live view, which the adapter retains.
        let make = || unsafe {
            SubclassingAdapter::new(handle.ns_view.as_ptr(), requests.clone(), requests.clone())
        };
        // It panics at a view that it cannot take, which is no reason to go without the window.
        panics::catch(make).ok().map(Self)
    }

    pub fn update(&mut self, _: &WindowContext, tree: TreeUpdate, has_keys: bool) {
        let events = [self.0.update_if_active(|| tree), self.0.update_view_focus_state(has_keys)];
        events.into_iter().flatten().for_each(|events| events.raise());
    }
}
