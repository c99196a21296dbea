//! A timer in AppKit's run loop, which also runs while a menu is open or the mouse is tracked.

use std::ffi::c_void;
use std::rc::Rc;

use core_foundation::base::TCFType;
use core_foundation::date::CFAbsoluteTimeGetCurrent;
use core_foundation::runloop::{
    CFRunLoop, CFRunLoopTimer, CFRunLoopTimerContext, CFRunLoopTimerInvalidate, CFRunLoopTimerRef,
    kCFRunLoopCommonModes,
};

use crate::plugin::platform::TIMER_MILLISECONDS;

/// Runs on the thread that starts it, until it is dropped.
pub struct Timer {
    timer: CFRunLoopTimer,
    /// The system's timer points into this box.
    _callback: Box<Rc<dyn Fn()>>,
}

impl Timer {
    pub fn start(callback: Rc<dyn Fn()>) -> Option<Self> {
        let callback = Box::new(callback);
        let seconds = f64::from(TIMER_MILLISECONDS) / 1_000.0;
        let info = (&raw const *callback).cast_mut().cast();
        let mut context =
            CFRunLoopTimerContext { version: 0, info, retain: None, release: None, copyDescription: None };
        // SAFETY: the call only reads the clock, and the modes are a constant.
        let (now, modes) = unsafe { (CFAbsoluteTimeGetCurrent(), kCFRunLoopCommonModes) };
        let timer = CFRunLoopTimer::new(now + seconds, seconds, 0, 0, on_timer, &mut context);
        CFRunLoop::get_current().add_timer(&timer, modes);
        Some(Self { timer, _callback: callback })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: the timer is alive, and never fires after this.
        unsafe { CFRunLoopTimerInvalidate(self.timer.as_concrete_TypeRef()) };
    }
}

extern "C" fn on_timer(_: CFRunLoopTimerRef, info: *mut c_void) {
    // SAFETY: `info` points into the box of a timer that is still running. The copy lets the callback
    // drop that timer.
    let callback = Rc::clone(unsafe { &*info.cast::<Rc<dyn Fn()>>() });
    callback();
}
