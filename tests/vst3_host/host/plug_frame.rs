//! The host's side of a view: its frame, and on Linux its run loop.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use crate::calls::{Call, Calls};
use crate::daw::{Frame, Resizing};

struct Timer {
    handler: ComPtr<ITimerHandler>,
    period: Duration,
    due: Instant,
}

pub struct PlugFrame {
    calls: Arc<Calls>,
    pub frame: Rc<Frame>,
    resizing: Resizing,
    /// A size that was agreed to, and is yet to be applied.
    pending_size: Cell<Option<[u32; 2]>>,
    timers: RefCell<Vec<Timer>>,
    files: RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl Class for PlugFrame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

pub fn rect([width, height]: [u32; 2]) -> ViewRect {
    ViewRect { left: 0, top: 0, right: width as int32, bottom: height as int32 }
}

pub fn size_of(rect: ViewRect) -> [u32; 2] {
    [(rect.right - rect.left) as u32, (rect.bottom - rect.top) as u32]
}

impl PlugFrame {
    pub fn new(calls: Arc<Calls>, frame: Rc<Frame>, resizing: Resizing) -> Self {
        Self {
            calls,
            frame,
            resizing,
            pending_size: Cell::default(),
            timers: RefCell::default(),
            files: RefCell::default(),
        }
    }

    pub fn set_size(&self, view: ComRef<IPlugView>, size: [u32; 2]) {
        self.frame.resize(size);
        self.calls.require(unsafe { view.onSize(&mut rect(size)) } == kResultOk, "onSize failed");
    }

    pub fn has_handlers(&self) -> bool {
        !self.timers.borrow().is_empty() || !self.files.borrow().is_empty()
    }

    /// One turn of the run loop.
    pub fn turn(&self, view: ComRef<IPlugView>) {
        if let Some(size) = self.pending_size.take() {
            self.set_size(view, size);
        }
        let now = Instant::now();
        let mut due = Vec::new();
        for timer in self.timers.borrow_mut().iter_mut().filter(|timer| timer.due <= now) {
            timer.due = now + timer.period;
            due.push(timer.handler.clone());
        }
        due.iter().for_each(|handler| unsafe { handler.onTimer() });

        #[cfg(target_os = "linux")]
        for (handler, file) in self.files.clone().into_inner() {
            use rustix::event::{PollFd, PollFlags, Timespec, poll};
            let mut polled = [PollFd::from_borrowed_fd(
                unsafe { std::os::fd::BorrowedFd::borrow_raw(file) },
                PollFlags::IN,
            )];
            if poll(&mut polled, Some(&Timespec::default())) == Ok(1) {
                unsafe { handler.onFDIsSet(file) };
            }
        }
    }

    fn unregister<T>(&self, list: &RefCell<Vec<T>>, is_it: impl Fn(&T) -> bool) -> tresult {
        if self.calls.require_ui_thread("IRunLoop") {
            let removed: Vec<_> = list.borrow_mut().extract_if(.., |entry| is_it(entry)).collect();
            self.calls.require(!removed.is_empty(), "a handler was unregistered that was not registered");
        }
        kResultOk
    }
}

impl IPlugFrameTrait for PlugFrame {
    unsafe fn resizeView(&self, view: *mut IPlugView, rect: *mut ViewRect) -> tresult {
        let (view, size) = unsafe { (ComRef::from_raw(view).unwrap(), size_of(*rect)) };
        match self.calls.add_from_ui_thread("resizeView", Call::Resize(size)).then_some(self.resizing) {
            Some(Resizing::AtOnce) => self.set_size(view, size),
            Some(Resizing::Later) => self.pending_size.set(Some(size)),
            Some(Resizing::Refused) | None => return kResultFalse,
        }
        kResultOk
    }
}

impl IRunLoopTrait for PlugFrame {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, file: FileDescriptor) -> tresult {
        if self.calls.require_ui_thread("IRunLoop") {
            self.files.borrow_mut().push((unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr(), file));
        }
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.unregister(&self.files, |(own, _)| own.as_ptr() == handler)
    }

    unsafe fn registerTimer(&self, handler: *mut ITimerHandler, milliseconds: TimerInterval) -> tresult {
        if self.calls.require_ui_thread("IRunLoop") {
            let handler = unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr();
            self.timers.borrow_mut().push(Timer {
                handler,
                period: Duration::from_millis(milliseconds),
                due: Instant::now(),
            });
        }
        kResultOk
    }

    unsafe fn unregisterTimer(&self, handler: *mut ITimerHandler) -> tresult {
        self.unregister(&self.timers, |timer| timer.handler.as_ptr() == handler)
    }
}
