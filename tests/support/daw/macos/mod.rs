//! The DAW's desktop on macOS, for the main thread. It has windows and clicks, but no keys.
#![allow(unsafe_code, reason = "it calls the window system")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each call is given live objects, on the main thread")]

mod opengl;

use std::cell::Cell;
use std::ffi::c_void;
use std::process::Command;
use std::rc::Rc;

use objc2::rc::{Retained, autoreleasepool};
use objc2::{MainThreadMarker, MainThreadOnly};
use objc2_app_kit::*;
use objc2_foundation::{NSDate, NSDefaultRunLoopMode, NSPoint, NSProcessInfo, NSRect, NSSize};

/// Only one test opens windows here.
pub struct Display;

impl Display {
    pub fn reserve_for(_: &mut Command) -> Self {
        Self
    }
}

/// Returns no counts, since resources are counted on Linux only.
pub fn resources_in_use() -> [usize; 0] {
    []
}

pub struct Desktop {
    application: Retained<NSApplication>,
    /// A window's number, and the pointer's place in it. No event reports the pointer's move, as in a window that lacks
    /// the keys.
    pointer: Cell<(isize, NSPoint)>,
}

impl Desktop {
    pub fn new() -> Self {
        let main_thread = MainThreadMarker::new().expect("AppKit needs the main thread");
        let application = NSApplication::sharedApplication(main_thread);
        application.setActivationPolicy(NSApplicationActivationPolicy::Regular);
        application.finishLaunching();
        opengl::watch();
        Self { application, pointer: Cell::new((0, NSPoint::ZERO)) }
    }

    /// Dispatches the pending events. Timers and display links run during the wait for an event.
    pub fn dispatch(&self) {
        autoreleasepool(|_| {
            let until = NSDate::dateWithTimeIntervalSinceNow(0.01);
            let mode = unsafe { NSDefaultRunLoopMode };
            let next = || {
                self.application.nextEventMatchingMask_untilDate_inMode_dequeue(
                    NSEventMask::Any,
                    Some(&until),
                    mode,
                    true,
                )
            };
            std::iter::from_fn(next).take(20).for_each(|event| self.application.sendEvent(&event));
            self.application.updateWindows();
        });
    }

    pub fn set_button(&self, is_down: bool) {
        let (window, point) = self.pointer.get();
        let event = NSEvent::mouseEventWithType_location_modifierFlags_timestamp_windowNumber_context_eventNumber_clickCount_pressure(
            if is_down { NSEventType::LeftMouseDown } else { NSEventType::LeftMouseUp },
            point,
            NSEventModifierFlags::empty(),
            NSProcessInfo::processInfo().systemUptime(),
            window,
            None,
            0,
            1,
            f32::from(is_down),
        );
        self.application.postEvent_atStart(&event.unwrap(), false);
    }
}

/// One of the DAW's windows, for the plugin to put its view in. Its pixels are points, whatever the screen.
pub struct Frame {
    desktop: Rc<Desktop>,
    window: Retained<NSWindow>,
    view: Retained<NSView>,
}

fn rounded(size: NSSize) -> [u32; 2] {
    [size.width, size.height].map(|side| side.round() as u32)
}

impl Frame {
    pub fn new(desktop: &Rc<Desktop>) -> Self {
        let rect = NSRect::new(NSPoint::ZERO, NSSize::new(100.0, 100.0));
        let style = NSWindowStyleMask::Borderless;
        let window = NSWindow::alloc(desktop.application.mtm());
        let window = unsafe {
            NSWindow::initWithContentRect_styleMask_backing_defer(
                window,
                rect,
                style,
                NSBackingStoreType::Buffered,
                false,
            )
        };
        unsafe { window.setReleasedWhenClosed(false) };
        window.orderFrontRegardless();
        Self { desktop: Rc::clone(desktop), view: window.contentView().unwrap(), window }
    }

    pub fn handle(&self) -> *mut c_void {
        Retained::as_ptr(&self.view).cast_mut().cast()
    }

    pub fn size(&self) -> [u32; 2] {
        rounded(self.view.frame().size)
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        self.window.setContentSize(NSSize::new(width.into(), height.into()));
        self.window.center();
    }

    pub fn raise(&self) {
        self.window.orderFrontRegardless();
    }

    pub fn hide(&self) {
        self.window.orderOut(None);
    }

    pub fn hold_back_child(&self) {
        self.hide();
    }

    pub fn show_child(&self) {
        self.raise();
    }

    /// The size of the plugin's view, if there is one.
    pub fn child_size(&self) -> Option<[u32; 2]> {
        autoreleasepool(|_| Some(rounded(self.view.subviews().firstObject()?.frame().size)))
    }

    /// The colours of the view's last frame, from a point downwards.
    pub fn column(&self, [x, y]: [i32; 2], height: u16) -> Vec<u32> {
        let points = (y..y + i32::from(height)).map(|y| [x, y]);
        opengl::colours(self.window.windowNumber(), points)
    }

    pub fn move_pointer(&self, [x, y]: [i32; 2]) {
        let point = NSPoint::new(x.into(), self.view.frame().size.height - f64::from(y));
        self.desktop.pointer.set((self.window.windowNumber(), point));
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        opengl::forget(self.window.windowNumber());
        self.window.close();
    }
}
