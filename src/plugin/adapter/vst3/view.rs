//! The window as a VST3 view.
//!
//! While the view is attached, a timer on the host's UI thread passes on the window's edits and its requests for
//! another size. A host may hold several views of one instance, or keep one after the instance has gone, but only one
//! is attached at a time.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::controller::{Controller, result};
use super::keys::key_press;
#[cfg(target_os = "linux")]
use super::run_loop::Timer;
use crate::plugin::adapter::parent_handle;
use crate::plugin::platform::SYSTEM;
#[cfg(not(target_os = "linux"))]
use crate::plugin::platform::Timer;
use crate::plugin::window::Size;

const PLATFORM: FIDString = if cfg!(windows) {
    kPlatformTypeHWND
} else if cfg!(target_os = "macos") {
    kPlatformTypeNSView
} else {
    kPlatformTypeX11EmbedWindowID
};

pub struct View {
    controller: Arc<Controller>,
    /// The view as the host knows it. The pointer is no counted reference, or the view would never be dropped.
    this: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    timer: RefCell<Option<Timer>>,
    is_attached: Cell<bool>,
    /// A host may run its timers from inside a call that one of them made.
    is_updating: Cell<bool>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn create(controller: Arc<Controller>) -> Option<ComPtr<IPlugView>> {
        let view = ComWrapper::new(Self {
            controller,
            this: Cell::new(std::ptr::null_mut()),
            frame: RefCell::default(),
            timer: RefCell::default(),
            is_attached: Cell::new(false),
            is_updating: Cell::new(false),
        });
        view.to_com_ptr::<IPlugView>().inspect(|this| view.this.set(this.as_ptr()))
    }

    /// Hosts set the frame before or after they attach the view, and clear it before or after they remove the view.
    fn restart_timer(&self) {
        drop(self.timer.take());
        if !self.is_attached.get() {
            return;
        }
        let view = std::ptr::from_ref(self);
        let this = self.this.get();
        // SAFETY: the view never moves, and its timer ends with it. The new reference keeps it alive
        // if the host releases it from inside the call.
        let callback = Rc::new(move || unsafe {
            let _alive = ComRef::from_raw(this).map(|this| this.to_com_ptr());
            (*view).update();
        });
        #[cfg(target_os = "linux")]
        let timer = self.run_loop().and_then(|run_loop| Timer::start(run_loop, callback));
        #[cfg(not(target_os = "linux"))]
        let timer = Timer::start(callback);
        self.timer.replace(timer);
    }

    /// Older hosts offer the run loop through the frame, and newer ones may offer it through their context alone.
    #[cfg(target_os = "linux")]
    fn run_loop(&self) -> Option<ComPtr<Linux::IRunLoop>> {
        self.frame().and_then(|frame| frame.cast()).or_else(|| self.controller.host.context()?.cast())
    }

    fn frame(&self) -> Option<ComPtr<IPlugFrame>> {
        self.frame.borrow().clone()
    }

    fn update(&self) {
        if self.is_updating.replace(true) {
            return;
        }
        self.controller.send_edits();
        self.controller.window.update(|size| {
            let mut rect = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
            set_size(&mut rect, size);
            // SAFETY: the reference keeps the frame alive, and the view is this one.
            self.frame()
                .is_some_and(|frame| unsafe { frame.resizeView(self.this.get(), &mut rect) } == kResultOk)
        });
        self.is_updating.set(false);
    }

    fn detach(&self) -> bool {
        let was_attached = self.is_attached.replace(false);
        if was_attached {
            self.restart_timer();
            self.controller.close_window();
        }
        was_attached
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.detach();
    }
}

fn size_of(rect: &ViewRect) -> Size {
    let length = |from: int32, to: int32| to.saturating_sub(from).max(0) as u32;
    Size::new(length(rect.left, rect.right), length(rect.top, rect.bottom))
}

fn set_size(rect: &mut ViewRect, size: Size) {
    rect.right = rect.left.saturating_add_unsigned(size.width);
    rect.bottom = rect.top.saturating_add_unsigned(size.height);
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        // SAFETY: `platform` and `PLATFORM` are C strings.
        result(!platform.is_null() && unsafe { CStr::from_ptr(platform) == CStr::from_ptr(PLATFORM) })
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        // SAFETY: the host's string, passed on.
        let is_supported = unsafe { self.isPlatformTypeSupported(platform) } == kResultOk;
        if !(is_supported && parent_handle(parent).is_some_and(|parent| self.controller.window.open(parent)))
        {
            return kResultFalse;
        }
        self.is_attached.set(true);
        self.restart_timer();
        kResultOk
    }

    unsafe fn removed(&self) -> tresult {
        result(self.detach())
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host's frame is null or valid.
        let _old = self.frame.replace(unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr()));
        self.restart_timer();
        kResultOk
    }

    unsafe fn getSize(&self, rect: *mut ViewRect) -> tresult {
        if rect.is_null() {
            return kInvalidArgument;
        }
        let mut answer = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        set_size(&mut answer, self.controller.window.size());
        // SAFETY: the host gives a place for the answer.
        unsafe { rect.write(answer) };
        kResultOk
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host's rectangle is null or valid.
        let size = unsafe { rect.as_ref() }.map(size_of).filter(|size| size.width > 0 && size.height > 0);
        result(size.map(|size| self.controller.window.set_size(size)).is_some())
    }

    unsafe fn canResize(&self) -> tresult {
        kResultTrue
    }

    unsafe fn checkSizeConstraint(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host's rectangle is null or valid.
        let Some(rect) = (unsafe { rect.as_mut() }) else { return kInvalidArgument };
        set_size(rect, self.controller.window.constrain(size_of(rect)));
        kResultTrue
    }

    unsafe fn onKeyDown(&self, character: char16, code: int16, modifiers: int16) -> tresult {
        let press = key_press(SYSTEM, character, code, modifiers);
        result(press.is_some_and(|press| self.controller.window.offer_key(press)))
    }

    unsafe fn onKeyUp(&self, character: char16, code: int16, modifiers: int16) -> tresult {
        result(key_press(SYSTEM, character, code, modifiers).is_some() && self.controller.window.wants_keys())
    }

    unsafe fn onWheel(&self, _distance: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _state: TBool) -> tresult {
        kResultOk
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        result(self.controller.window.set_scale(scale.into()))
    }
}
