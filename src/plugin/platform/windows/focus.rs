//! The keyboard's focus on Windows.

use std::cell::Cell;
use std::rc::Rc;

use baseview::WindowContext;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::GetParent;

use super::timer::Timer;
use super::window::handle_of;

/// While the window has the focus, the toolkit takes every key before the host's message loop sees it.
///
/// Moving the focus runs the host's code, which must not happen inside a frame. So a timer does it.
#[derive(Default)]
pub struct KeyboardFocus {
    wanted_keys: bool,
    timer: Option<Timer>,
}

impl KeyboardFocus {
    /// Updates the focus for one frame.
    pub fn update(&mut self, window: &WindowContext, wants_keys: bool, has_click: bool) {
        let Some(own) = handle_of(window) else { return };
        if std::mem::replace(&mut self.wanted_keys, wants_keys) == wants_keys
            && self.timer.is_some()
            && !has_click
        {
            return;
        }
        let wants_focus = Cell::new(wants_keys);
        // SAFETY: these functions check their handles, and the timer ends with the window.
        self.timer = Timer::start(Rc::new(move || unsafe {
            if wants_focus.take() {
                SetFocus(own);
            } else if !wants_keys && GetFocus() == own {
                SetFocus(GetParent(own));
            }
        }));
    }
}
