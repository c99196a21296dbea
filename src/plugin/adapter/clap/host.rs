//! The calls that the adapter makes to a CLAP host.

use std::ffi::{CStr, c_char};

use clap_sys::ext::audio_ports::{
    CLAP_AUDIO_PORTS_RESCAN_NAMES, CLAP_EXT_AUDIO_PORTS, clap_host_audio_ports,
};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::note_name::{CLAP_EXT_NOTE_NAME, clap_host_note_name};
use clap_sys::ext::params::{
    CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_INFO, CLAP_PARAM_RESCAN_TEXT, CLAP_PARAM_RESCAN_VALUES,
    clap_host_params, clap_param_rescan_flags,
};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT, clap_host_preset_load};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support};
use clap_sys::factory::preset_discovery::clap_preset_discovery_location_kind;
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;

use crate::plugin::window::Size;

/// A CLAP host. Its methods are for the main thread, unless they say otherwise. Each does nothing in a host that lacks
/// the extension.
#[derive(Clone, Copy)]
pub struct Host(*const clap_host);

// SAFETY: the host's table never changes, and CLAP says which threads may make each call.
unsafe impl Send for Host {}

impl Host {
    /// # Safety
    ///
    /// `host` must outlive every use of the result, which CLAP promises for as long as the plugin lives.
    pub unsafe fn new(host: *const clap_host) -> Self {
        Self(host)
    }

    fn table(&self) -> &clap_host {
        // SAFETY: as `new` was promised.
        unsafe { &*self.0 }
    }

    /// # Safety
    ///
    /// `T` must be the table of the extension called `id`.
    unsafe fn extension<T>(&self, id: &CStr) -> Option<&T> {
        // SAFETY: as the caller promises. A host's extensions live as long as it does.
        unsafe { self.table().get_extension?(self.0, id.as_ptr()).cast::<T>().as_ref() }
    }

    fn notify(&self, function: Option<unsafe extern "C" fn(*const clap_host)>) {
        // SAFETY: the host's own function, given the host.
        function.inspect(|function| unsafe { function(self.0) });
    }

    fn params(&self) -> Option<&clap_host_params> {
        // SAFETY: the type is the id's.
        unsafe { self.extension(CLAP_EXT_PARAMS) }
    }

    /// Asks for a callback on the main thread. Any thread may ask.
    pub fn request_callback(&self) {
        self.notify(self.table().request_callback);
    }

    /// Wakes a plugin that the host has put to sleep. Any thread may ask.
    pub fn request_process(&self) {
        self.notify(self.table().request_process);
    }

    pub fn request_flush(&self) {
        self.notify(self.params().and_then(|params| params.request_flush));
    }

    pub fn rescan_values(&self) {
        self.rescan(CLAP_PARAM_RESCAN_VALUES);
    }

    pub fn rescan_names(&self) {
        self.rescan(CLAP_PARAM_RESCAN_INFO | CLAP_PARAM_RESCAN_TEXT);
    }

    fn rescan(&self, flags: clap_param_rescan_flags) {
        if let Some(rescan) = self.params().and_then(|params| params.rescan) {
            // SAFETY: the host's own function, given the host.
            unsafe { rescan(self.0, flags) };
        }
    }

    pub fn mark_dirty(&self) {
        // SAFETY: the type is the id's.
        let state = unsafe { self.extension::<clap_host_state>(CLAP_EXT_STATE) };
        self.notify(state.and_then(|state| state.mark_dirty));
    }

    pub fn announce_note_names(&self) {
        // SAFETY: the type is the id's.
        let names = unsafe { self.extension::<clap_host_note_name>(CLAP_EXT_NOTE_NAME) };
        self.notify(names.and_then(|names| names.changed));
    }

    pub fn announce_port_names(&self) {
        // SAFETY: the type is the id's, and the host's own functions are given the host.
        unsafe {
            let ports = self.extension::<clap_host_audio_ports>(CLAP_EXT_AUDIO_PORTS);
            if let Some((is_supported, rescan)) =
                ports.and_then(|ports| ports.is_rescan_flag_supported.zip(ports.rescan))
                && is_supported(self.0, CLAP_AUDIO_PORTS_RESCAN_NAMES)
            {
                rescan(self.0, CLAP_AUDIO_PORTS_RESCAN_NAMES);
            }
        }
    }

    /// Answers the host's request to load a preset.
    ///
    /// # Safety
    ///
    /// `location` and `key` must be those of the request.
    pub unsafe fn report_preset_load(
        &self,
        kind: clap_preset_discovery_location_kind,
        [location, key]: [*const c_char; 2],
        error: Option<&CStr>,
    ) {
        // SAFETY: the type is that of both ids, and the host's own functions are given its own strings.
        unsafe {
            let ids = [CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT];
            let Some(table) = ids.iter().find_map(|id| self.extension::<clap_host_preset_load>(id)) else {
                return;
            };
            match (error, table.on_error, table.loaded) {
                (Some(error), Some(on_error), _) => on_error(self.0, kind, location, key, 0, error.as_ptr()),
                (None, _, Some(loaded)) => loaded(self.0, kind, location, key),
                _ => (),
            }
        }
    }

    fn timers(&self) -> Option<&clap_host_timer_support> {
        // SAFETY: the type is the id's.
        unsafe { self.extension(CLAP_EXT_TIMER_SUPPORT) }
    }

    pub fn register_timer(&self, milliseconds: u32) -> Option<clap_id> {
        let register = self.timers()?.register_timer?;
        let mut timer = 0;
        // SAFETY: the host's own function, given the host and a place for the answer.
        unsafe { register(self.0, milliseconds, &mut timer) }.then_some(timer)
    }

    pub fn unregister_timer(&self, timer: clap_id) {
        if let Some(unregister) = self.timers().and_then(|timers| timers.unregister_timer) {
            // SAFETY: the host's own function, given the host.
            unsafe { unregister(self.0, timer) };
        }
    }

    /// Asks the host to resize the window, and returns whether it agreed.
    pub fn request_resize(&self, size: Size) -> bool {
        // SAFETY: the type is the id's, and the host's own function is given the host.
        unsafe {
            let request = self.extension::<clap_host_gui>(CLAP_EXT_GUI).and_then(|gui| gui.request_resize);
            request.is_some_and(|request| request(self.0, size.width, size.height))
        }
    }
}
