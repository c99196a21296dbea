//! Keys and timers on Windows.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ptr::null_mut;
use std::rc::Rc;

use baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, KillTimer, SetTimer};

use super::TIMER_MILLISECONDS;

thread_local! {
    /// What each of this thread's timers calls, by its id.
    static CALLBACKS: RefCell<BTreeMap<usize, Rc<dyn Fn()>>> = const { RefCell::new(BTreeMap::new()) };
}

/// Runs on the thread that starts it, until it is dropped there.
pub struct Timer(usize);

impl Timer {
    pub fn start(callback: Rc<dyn Fn()>) -> Option<Self> {
        // SAFETY: a timer needs no window, and `drop` stops it.
        let id = unsafe { SetTimer(null_mut(), 0, TIMER_MILLISECONDS, Some(on_timer)) };
        (id != 0).then(|| {
            CALLBACKS.with_borrow_mut(|callbacks| callbacks.insert(id, callback));
            Self(id)
        })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // A host that releases its plugins as it exits may do so after this thread's storage has gone.
        if let Ok(Some(_)) = CALLBACKS.try_with(|callbacks| callbacks.borrow_mut().remove(&self.0)) {
            // SAFETY: this is one of this thread's timers.
            unsafe { KillTimer(null_mut(), self.0) };
        }
    }
}

extern "system" fn on_timer(_: HWND, _: u32, id: usize, _: u32) {
    // The callback may drop its own timer.
    if let Ok(Some(callback)) = CALLBACKS.try_with(|callbacks| callbacks.borrow().get(&id).cloned()) {
        callback();
    }
}

/// While the window has the focus, the toolkit takes every key before the host's message loop sees it.
///
/// Moving the focus runs the host's code, which must not happen inside a frame. So a timer does it.
#[derive(Default)]
pub struct KeyboardFocus {
    wanted_keys: bool,
    timer: Option<Timer>,
}

impl KeyboardFocus {
    /// For each frame.
    pub fn follow(&mut self, window: &WindowContext, wants_keys: bool, has_click: bool) {
        let Ok(RawWindowHandle::Win32(handle)) = window.window_handle().map(|handle| handle.as_raw()) else {
            return;
        };
        if std::mem::replace(&mut self.wanted_keys, wants_keys) == wants_keys
            && self.timer.is_some()
            && !has_click
        {
            return;
        }
        let (own, wants_focus) = (handle.hwnd.get() as HWND, std::cell::Cell::new(wants_keys));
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
