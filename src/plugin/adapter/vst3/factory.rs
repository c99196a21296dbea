//! The VST3 entry points.

use std::ffi::c_void;
use std::ptr::null_mut;

use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};

use super::Adapter;
use crate::panics;
use crate::plugin::{Effect, Instrument};

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut c_void {
    let factory = ComWrapper::new(Factory([
        PluginInfo::for_plugin::<Instrument>(),
        PluginInfo::for_plugin::<Effect>(),
    ]));
    factory.to_com_ptr::<IPluginFactory>().map_or(null_mut(), |factory| factory.into_raw().cast())
}

/// Each platform names the calls that load and unload a module differently. Squall needs neither.
macro_rules! module_hooks {
    ($platform:meta, $enter:ident($($handle:ty)?), $exit:ident) => {
        #[cfg($platform)]
        #[unsafe(no_mangle)]
        extern "system" fn $enter($(_: $handle)?) -> bool {
            true
        }

        #[cfg($platform)]
        #[unsafe(no_mangle)]
        extern "system" fn $exit() -> bool {
            true
        }
    };
}

module_hooks!(all(unix, not(target_os = "macos")), ModuleEntry(*mut c_void), ModuleExit);
module_hooks!(target_os = "macos", bundleEntry(*mut c_void), bundleExit);
module_hooks!(windows, InitDll(), ExitDll);

/// The instrument stays first, since some hosts load only that one.
struct Factory([PluginInfo; 2]);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl Factory {
    /// Answers a question about the class at `index`.
    ///
    /// # Safety
    ///
    /// `answer` must be null or valid for writing.
    unsafe fn describe<T>(&self, index: int32, answer: *mut T, info: fn(&PluginInfo) -> T) -> tresult {
        let Some(class) = self.0.get(index as usize).filter(|_| !answer.is_null()) else {
            return kInvalidArgument;
        };
        // SAFETY: as the caller promises.
        unsafe { answer.write(info(class)) };
        kResultOk
    }
}

fn create<const IS_EFFECT: bool>() -> Option<ComPtr<FUnknown>> {
    ComWrapper::new(panics::catch(Adapter::<IS_EFFECT>::new).ok()?).to_com_ptr()
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { self.describe(0, info, PluginInfo::create_factory_info) }
    }

    unsafe fn countClasses(&self) -> int32 {
        self.0.len() as int32
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { self.describe(index, info, PluginInfo::create_class_info) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        instance: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: a class id is 16 bytes.
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        let create = match self.0.iter().position(|info| class == Some(info.cid)) {
            _ if interface.is_null() || instance.is_null() => return kInvalidArgument,
            Some(0) => create::<false>,
            Some(_) => create::<true>,
            None => return kInvalidArgument,
        };
        let Some(adapter) = create() else { return kInternalError };
        // SAFETY: the adapter is alive, and on success this gives the host a reference of its own.
        unsafe { ((*(*adapter.as_ptr()).vtbl).queryInterface)(adapter.as_ptr(), interface.cast(), instance) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { self.describe(index, info, PluginInfo::create_class_info_2) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { self.describe(index, info, PluginInfo::create_class_info_unicode) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
