//! The streams and lists that a VST3 host passes to a plugin.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Write};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper, Interface};

/// The interface of an object that the caller keeps alive.
pub fn pointer<I: Interface, C: Class>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref::<I>().unwrap().as_ptr()
}

/// A stream that moves only `MAX_BYTES` at a time, and cannot seek.
pub struct Stream(pub RefCell<Cursor<Vec<u8>>>);

const MAX_BYTES: int32 = 1_000;

impl Stream {
    pub fn new(bytes: &[u8]) -> ComWrapper<Self> {
        ComWrapper::new(Self(RefCell::new(Cursor::new(bytes.to_vec()))))
    }
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: int32, count: *mut int32) -> tresult {
        let buffer = unsafe { std::slice::from_raw_parts_mut(buffer.cast(), length.min(MAX_BYTES) as usize) };
        unsafe { *count = self.0.borrow_mut().read(buffer).unwrap() as int32 };
        kResultOk
    }

    unsafe fn write(&self, bytes: *mut c_void, length: int32, count: *mut int32) -> tresult {
        let bytes = unsafe { std::slice::from_raw_parts(bytes.cast(), length.min(MAX_BYTES) as usize) };
        unsafe { *count = self.0.borrow_mut().write(bytes).unwrap() as int32 };
        kResultOk
    }

    unsafe fn seek(&self, _: int64, _: int32, _: *mut int64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut int64) -> tresult {
        kNotImplemented
    }
}

pub struct Events(pub RefCell<Vec<Event>>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> int32 {
        self.0.borrow().len() as int32
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        unsafe { *event = self.0.borrow()[index as usize] };
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        let mut events = self.0.borrow_mut();
        // The list must not grow on the audio thread.
        if events.len() == events.capacity() {
            return kOutOfMemory;
        }
        events.push(unsafe { *event });
        kResultOk
    }
}

/// One parameter's frames and values.
pub struct Points(pub ParamID, pub Vec<(usize, f64)>);

impl Class for Points {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Points {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.1.len() as int32
    }

    unsafe fn getPoint(&self, index: int32, frame: *mut int32, value: *mut ParamValue) -> tresult {
        let point = self.1[index as usize];
        unsafe {
            *frame = point.0 as int32;
            *value = point.1;
        }
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}

pub struct Changes(pub Vec<ComWrapper<Points>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.len() as int32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        pointer(&self.0[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }
}
