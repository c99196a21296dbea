//! The host's context and component handler, which check the thread of every call.

use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr};

use super::lists::{Stream, pointer};
use crate::calls::{Call, Calls};

/// Edits on their way from the UI thread to the processor.
pub type Relay = Arc<Mutex<Vec<(ParamID, ParamValue)>>>;

pub struct Handler {
    pub calls: Arc<Calls>,
    pub relay: Relay,
    pub has_group_edits: AtomicBool,
    /// The plugin. Hosts call the plugin from inside its calls to them, and so does this host.
    pub plugin: Mutex<Option<(ComPtr<IComponent>, ComPtr<IEditController>)>>,
}

impl Class for Handler {
    type Interfaces = (IHostApplication, IComponentHandler, IComponentHandler2);
}

impl Handler {
    fn record(
        &self,
        function: &str,
        call: Call,
        then: impl FnOnce(&ComPtr<IComponent>, &ComPtr<IEditController>),
    ) -> tresult {
        let plugin = self.plugin.lock().unwrap().clone();
        if self.calls.add_from_ui_thread(function, call)
            && self.calls.require(plugin.is_some(), "the plugin called the host after its end")
            && let Some((component, controller)) = plugin
        {
            then(&component, &controller);
        }
        kResultOk
    }

    /// Saves the state, as a host does for a step of undo.
    fn save(&self, component: &ComPtr<IComponent>) {
        let result = unsafe { component.getState(pointer(&Stream::new(&[]))) };
        self.calls.require(result == kResultOk, "the state could not be saved from inside a call");
    }
}

impl IHostApplicationTrait for Handler {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        unsafe {
            (*name).iter_mut().zip("Squall's tests\0".encode_utf16()).for_each(|(to, from)| *to = from)
        };
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.record("beginEdit", Call::Begin(id), |_, _| ())
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.calls.require((0.0..=1.0).contains(&value), "an edit's value is not normalized");
        self.relay.lock().unwrap().push((id, value));
        self.record("performEdit", Call::Value(id, value), |_, controller| unsafe {
            controller.setParamNormalized(id, value);
        })
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.record("endEdit", Call::End(id), |component, _| self.save(component))
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        let names = RestartFlags_::kParamTitlesChanged | RestartFlags_::kIoTitlesChanged;
        let call =
            if flags & RestartFlags_::kParamValuesChanged == 0 { Call::RescanNames } else { Call::Rescan };
        self.calls.require(
            flags != 0 && flags & !(names | RestartFlags_::kParamValuesChanged) == 0,
            "more than values or names were to be read",
        );
        self.record("restartComponent", call, |component, _| self.save(component))
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        self.record("setDirty", Call::MarkDirty, |component, _| self.save(component))
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        if !self.has_group_edits.load(Ordering::Relaxed) {
            return kNotImplemented;
        }
        self.record("startGroupEdit", Call::StartGroup, |_, _| ())
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        self.record("finishGroupEdit", Call::FinishGroup, |_, _| ())
    }
}
