//! An edit reaches each format's host. The hosts here offer nothing else.

use std::ffi::{CStr, c_char, c_void};
use std::sync::atomic::{AtomicU32, Ordering};

use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::host::clap_host;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};

use super::{clap, vst3};
use crate::plugin::shared::HostCall;

#[test]
fn a_bare_clap_host_is_told_of_an_edit_and_offered_no_window() {
    static MARKS: AtomicU32 = AtomicU32::new(0);
    static STATE: clap_host_state = clap_host_state { mark_dirty: Some(mark_dirty) };
    extern "C" fn mark_dirty(_: *const clap_host) {
        MARKS.fetch_add(1, Ordering::Relaxed);
    }
    unsafe extern "C" fn get_extension(_: *const clap_host, id: *const c_char) -> *const c_void {
        // SAFETY: CLAP's ids are C strings.
        if unsafe { CStr::from_ptr(id) } == CLAP_EXT_STATE {
            (&raw const STATE).cast()
        } else {
            std::ptr::null()
        }
    }
    // SAFETY: every field of a host may be null, and this one outlives its plugin.
    unsafe {
        let host = clap_host { get_extension: Some(get_extension), ..std::mem::zeroed() };
        let plugin = clap::create_plugin(std::ptr::null(), &host, c"squall.instrument".as_ptr());
        assert!((*plugin).init.unwrap()(plugin));
        clap::adapter(plugin).shared.call_host(HostCall::MarkDirty);
        assert!((*plugin).get_extension.unwrap()(plugin, c"clap.gui".as_ptr()).is_null());
        (*plugin).destroy.unwrap()(plugin);
    }
    assert_eq!(MARKS.load(Ordering::Relaxed), 1);
}

#[derive(Default)]
struct Handler(AtomicU32);

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

macro_rules! accept {
    ($($name:ident($($type:ty),*)),*) => {
        $(unsafe fn $name(&self, $(_: $type),*) -> tresult { kResultOk })*
    };
}

impl IComponentHandlerTrait for Handler {
    accept!(beginEdit(ParamID), performEdit(ParamID, ParamValue), endEdit(ParamID), restartComponent(int32));
}

impl IComponentHandler2Trait for Handler {
    accept!(requestOpenEditor(FIDString), startGroupEdit(), finishGroupEdit());

    unsafe fn setDirty(&self, state: TBool) -> tresult {
        self.0.fetch_add(state.into(), Ordering::Relaxed);
        kResultOk
    }
}

#[test]
fn an_edit_marks_a_vst3_project_dirty() {
    let (handler, adapter) = (ComWrapper::new(Handler::default()), vst3::Adapter::new().unwrap());
    // SAFETY: the handler is alive, and the adapter takes its own reference.
    unsafe { adapter.setComponentHandler(handler.as_com_ref::<IComponentHandler>().unwrap().as_ptr()) };
    adapter.shared.call_host(HostCall::MarkDirty);
    assert_eq!(handler.0.load(Ordering::Relaxed), 1);
}
