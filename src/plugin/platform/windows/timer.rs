//! A timer in the message loop of Windows.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ptr::null_mut;
use std::rc::Rc;

use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::WindowsAndMessaging::{KillTimer, SetTimer};

use crate::plugin::platform::TIMER_MILLISECONDS;

thread_local! {
    /// The callback of each of this thread's timers, by the timer's id.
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
            // SAFETY: the id is that of one of this thread's timers.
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
