//! A timer in a Linux host's run loop, which is the only way to its UI thread.

use std::cell::RefCell;
use std::rc::Rc;

use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::{
    IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};

use crate::plugin::platform::TIMER_MILLISECONDS;

/// The host may keep the handler, and even call it, after the timer has been dropped.
struct Handler(RefCell<Option<Rc<dyn Fn()>>>);

impl Class for Handler {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Handler {
    unsafe fn onTimer(&self) {
        // The callback may drop its own timer.
        let callback = self.0.borrow().clone();
        callback.inspect(|callback| callback());
    }
}

pub struct Timer {
    run_loop: ComPtr<IRunLoop>,
    handler: ComWrapper<Handler>,
}

impl Timer {
    pub fn start(run_loop: ComPtr<IRunLoop>, callback: Rc<dyn Fn()>) -> Option<Self> {
        let handler = ComWrapper::new(Handler(RefCell::new(Some(callback))));
        let pointer = handler.as_com_ref::<ITimerHandler>()?.as_ptr();
        // SAFETY: the run loop and the handler are alive, and the handler stays so until `drop` has unregistered it.
        let result = unsafe { run_loop.registerTimer(pointer, TIMER_MILLISECONDS.into()) };
        (result == kResultOk).then(|| Self { run_loop, handler })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        self.handler.0.take();
        if let Some(handler) = self.handler.as_com_ref::<ITimerHandler>() {
            // SAFETY: the run loop and the handler are alive.
            unsafe { self.run_loop.unregisterTimer(handler.as_ptr()) };
        }
    }
}
