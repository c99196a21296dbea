//! The plugin's entry points, and a thin layer between the host and nice-plug's wrappers.
//!
//! The wrappers describe the parameters and buses, and turn a host's block into events and buffers.
//! The adapter forwards those calls, and itself:
//!
//! - opens the window, and passes its edits to the host on the thread that each format asks for;
//! - saves and loads Squall's own state, which is checked whole before any of it is used;
//! - stands scratch buffers in for buses that the host disabled or left out, and hands the effect its input;
//! - corrects the wrappers where `docs/architecture.md` says.

mod buses;
mod clap;
pub(crate) mod vst3;

use std::ffi::c_void;
use std::ptr::NonNull;

use baseview::ParentWindowHandle;
use nice_plug::prelude::{ParamPtr, Params};
use raw_window_handle::{
    AppKitWindowHandle, RawWindowHandle, Win32WindowHandle, WindowHandle, XcbWindowHandle,
};

use super::params::HostParams;
use crate::kit::{ParamIndex, catalog};
use crate::panics;

/// Both formats pass this system's kind of window as one word.
fn parent_handle(parent: *mut c_void) -> Option<ParentWindowHandle> {
    let pointer = NonNull::new(parent)?;
    let raw: RawWindowHandle = if cfg!(windows) {
        Win32WindowHandle::new((parent as isize).try_into().ok()?).into()
    } else if cfg!(target_os = "macos") {
        AppKitWindowHandle::new(pointer).into()
    } else {
        // X11's ids have 32 bits, and a CLAP host may leave the rest of the word unset.
        XcbWindowHandle::new((parent as usize as u32).try_into().ok()?).into()
    };
    // SAFETY: the host keeps its window until it has closed ours.
    let handle = unsafe { WindowHandle::borrow_raw(raw) };
    panics::catch(|| ParentWindowHandle::from_window(&handle)).ok()
}

// SAFETY: the pointers lead into a boxed slice that `self` owns and never changes.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let params = catalog().host_params().iter().enumerate();
        params.map(|(index, param)| (param.id.clone(), self.pointer(index), param.unit.to_owned())).collect()
    }
}

impl HostParams {
    /// Sets a parameter as the wrappers do, but at once: the wrappers would wait for the host to process.
    pub(crate) fn set_normalized(&self, index: ParamIndex, normalized: f32) {
        // SAFETY: the pointer leads into `self`, and the parameter's values are atomics.
        unsafe { self.pointer(index)._internal_set_normalized_value(normalized) };
    }
}
