//! The keyboard's focus on macOS.

use baseview::WindowContext;

/// On macOS the toolkit passes on the keys that the window does not capture, so the focus is never given back.
#[derive(Default)]
pub struct KeyboardFocus {
    wanted_keys: bool,
}

impl KeyboardFocus {
    /// Updates the focus for one frame.
    pub fn update(&mut self, window: &WindowContext, wants_keys: bool, has_click: bool) {
        let is_new = !std::mem::replace(&mut self.wanted_keys, wants_keys);
        if wants_keys && (is_new || has_click) {
            let _ = window.focus();
        }
    }
}
