//! The host's side of CLAP, which checks the thread of every call.

use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use clack_extensions::audio_ports::{AudioPortRescanFlags, HostAudioPorts, HostAudioPortsImpl};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::note_name::{HostNoteName, HostNoteNameImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::preset_discovery::preset_data::Location;
use clack_extensions::preset_discovery::{HostPresetLoad, HostPresetLoadImpl};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_host::prelude::*;

use crate::calls::{Call, Calls, is_audio_thread};

pub const TIMER: TimerId = TimerId(7);

/// Something that the plugin has asked for.
#[derive(Default)]
pub struct Request(AtomicBool);

impl Request {
    fn make(&self) {
        self.0.store(true, Ordering::Release);
    }

    pub fn take(&self) -> bool {
        self.0.swap(false, Ordering::Acquire)
    }
}

/// A callback that resizes the host's frame, and returns whether the host agreed.
pub type OnResize = Box<dyn FnMut([u32; 2]) -> bool + Send>;

pub struct Handlers {
    pub calls: Arc<Calls>,
    pub callback: Request,
    pub process: Request,
    pub flush: Request,
    pub port_names: Request,
    pub has_timer: AtomicBool,
    pub on_resize: Mutex<Option<OnResize>>,
    /// Why the last preset could not be loaded.
    pub preset_error: Mutex<String>,
}

impl Handlers {
    pub fn new(calls: Arc<Calls>) -> Self {
        let [callback, process, flush, port_names] = Default::default();
        Self {
            calls,
            callback,
            process,
            flush,
            port_names,
            has_timer: false.into(),
            on_resize: Mutex::default(),
            preset_error: Mutex::default(),
        }
    }
}

pub struct MainThread<'a>(pub &'a Handlers);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostHandlers for Handlers {
    type Shared<'a> = Self;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Self) {
        builder
            .register::<HostAudioPorts>()
            .register::<HostGui>()
            .register::<HostNoteName>()
            .register::<HostParams>()
            .register::<HostTimer>();
        builder.register::<HostState>().register::<HostThreadCheck>().register::<HostPresetLoad>();
    }
}

impl SharedHandler<'_> for Handlers {
    fn request_restart(&self) {
        self.calls.require(false, "the plugin asked for a restart");
    }

    fn request_process(&self) {
        self.process.make();
    }

    fn request_callback(&self) {
        self.callback.make();
    }
}

impl HostAudioPortsImpl for MainThread<'_> {
    fn is_rescan_flag_supported(&self, flag: AudioPortRescanFlags) -> bool {
        flag == AudioPortRescanFlags::NAMES
    }

    fn rescan(&self, flags: AudioPortRescanFlags) {
        self.0
            .calls
            .require(flags == AudioPortRescanFlags::NAMES, "the plugin changed more than its ports' names");
        self.0.calls.require(self.0.calls.is_ui_thread(), "the ports were rescanned off the main thread");
        self.0.port_names.make();
    }
}

impl HostThreadCheckImpl for Handlers {
    fn is_main_thread(&self) -> bool {
        self.calls.is_ui_thread()
    }

    fn is_audio_thread(&self) -> bool {
        is_audio_thread()
    }
}

impl HostParamsImplShared for Handlers {
    fn request_flush(&self) {
        self.calls.require(!is_audio_thread(), "request_flush was called on the audio thread");
        self.flush.make();
    }
}

impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, flags: ParamRescanFlags) {
        let is_names = flags == ParamRescanFlags::INFO | ParamRescanFlags::TEXT;
        self.0.calls.require(
            is_names || flags == ParamRescanFlags::VALUES,
            "more than values or names were to be rescanned",
        );
        self.0.calls.add_from_ui_thread("rescan", if is_names { Call::RescanNames } else { Call::Rescan });
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.0.calls.require(false, "the plugin cleared a parameter's automation");
    }
}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        self.0.calls.add_from_ui_thread("mark_dirty", Call::MarkDirty);
    }
}

impl HostPresetLoadImpl for MainThread<'_> {
    fn on_error(&self, _: Location, _: Option<&CStr>, _: i32, message: Option<&CStr>) {
        self.0.calls.require_ui_thread("preset_load.on_error");
        *self.0.preset_error.lock().unwrap() = message.unwrap_or_default().to_string_lossy().into();
    }

    fn loaded(&self, _: Location, _: Option<&CStr>) {
        self.0.calls.add_from_ui_thread("preset_load.loaded", Call::PresetLoaded);
    }
}

impl HostNoteNameImpl for MainThread<'_> {
    fn changed(&self) {
        self.0.calls.add_from_ui_thread("note_name.changed", Call::NewNoteNames);
    }
}

impl HostTimerImpl for MainThread<'_> {
    fn register_timer(&self, _: u32) -> Result<TimerId, HostError> {
        self.0.calls.require_ui_thread("register_timer");
        self.0
            .calls
            .require(!self.0.has_timer.swap(true, Ordering::Relaxed), "a second timer was registered");
        Ok(TIMER)
    }

    fn unregister_timer(&self, timer: TimerId) -> Result<(), HostError> {
        self.0.calls.require_ui_thread("unregister_timer");
        let is_known = timer == TIMER && self.0.has_timer.swap(false, Ordering::Relaxed);
        self.0.calls.require(is_known, "an unknown timer was unregistered");
        Ok(())
    }
}

impl HostGuiImpl for Handlers {
    fn resize_hints_changed(&self) {}

    /// CLAP allows this request on any thread, but a host can answer it only on the main thread.
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        let size = [size.width, size.height];
        let is_agreed = self.calls.add_from_ui_thread("request_resize", Call::Resize(size))
            && self
                .on_resize
                .try_lock()
                .is_ok_and(|mut resize| resize.as_mut().is_some_and(|resize| resize(size)));
        if is_agreed { Ok(()) } else { Err(HostError::Message("refused")) }
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {
        self.calls.require(false, "the window closed by itself");
    }
}
