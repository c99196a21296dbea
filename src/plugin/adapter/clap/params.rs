//! CLAP's parameters extension, and the window's gestures as events.

use clap_sys::events::*;
use clap_sys::ext::params::{clap_param_info, clap_plugin_params};
use clap_sys::plugin::clap_plugin;

use super::instance::{Adapter, adapter};
use super::names::c_name;
use crate::plugin::edits::Gesture;
use crate::plugin::params::pattern_param;
use crate::threads::lock;

/// The wrapper's extension, with two functions replaced.
pub fn table(wrappers: clap_plugin_params) -> clap_plugin_params {
    clap_plugin_params { get_info: Some(get_info), flush: Some(flush), ..wrappers }
}

/// The wrapper panics at the first index past the end, and does not know the names of the macros and the knobs.
unsafe extern "C" fn get_info(plugin: *const clap_plugin, index: u32, info: *mut clap_param_info) -> bool {
    // SAFETY: the host passes our plugin, and its call is passed on. If that succeeds, `info` has been filled in.
    let (adapter, info) = unsafe {
        let adapter = adapter(plugin);
        if index as usize >= adapter.param_ids.len()
            || !adapter.params.wrappers.get_info.is_some_and(|get_info| get_info(plugin, index, info))
        {
            return false;
        }
        (adapter, &mut *info)
    };
    let names = lock(&adapter.names);
    if let Some(name) = names.macros.get(&(index as usize)).or(names.knobs.get(&(index as usize))) {
        info.name = c_name(name);
    }
    true
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: the host passes our plugin, and lists that are null or valid for this call.
    let adapter = unsafe {
        let adapter = adapter(plugin);
        adapter.params.wrappers.flush.inspect(|flush| flush(plugin, input, output));
        adapter.repeat_pattern_if_given(input);
        output.as_ref().inspect(|output| adapter.send_gestures(output));
        adapter
    };
    adapter.check_names_soon();
    // A new value may have switched the sequencer on.
    if adapter.shared.params.has_changes() {
        adapter.wake();
    }
}

impl Adapter {
    /// Tells the host, on the main thread, what the state or the preset that it loaded has changed.
    pub fn report_load(&self) {
        self.report_names();
        self.host.rescan_values();
        self.wake();
    }

    /// # Safety
    ///
    /// `events` must be null or valid.
    pub unsafe fn repeat_pattern_if_given(&self, events: *const clap_input_events) {
        // SAFETY: as the caller promises. An event is null or valid, and its header tells its type.
        let is_given = unsafe {
            let Some((size, get)) = events.as_ref().and_then(|list| list.size.zip(list.get)) else { return };
            (0..size(events)).map(|index| get(events, index)).any(|event| {
                event.as_ref().is_some_and(|header| {
                    (header.space_id, header.type_) == (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_VALUE)
                }) && (*event.cast::<clap_event_param_value>()).param_id == self.param_ids[pattern_param()]
            })
        };
        if is_given {
            self.shared.params.repeat_pattern();
        }
    }

    /// Sends the window's gestures as the first events of a block. The callers, `process` and `flush`, never run
    /// together.
    pub(super) fn send_gestures(&self, output: &clap_output_events) {
        let Some(try_push) = output.try_push else { return };
        let header = |type_, size: usize| clap_event_header {
            size: size as u32,
            time: 0,
            space_id: CLAP_CORE_EVENT_SPACE_ID,
            type_,
            flags: CLAP_EVENT_IS_LIVE,
        };
        self.shared.edits.take_gestures(|param, gesture| {
            let param_id = self.param_ids[param];
            if let Gesture::Set(normalized) = gesture {
                let event = clap_event_param_value {
                    header: header(CLAP_EVENT_PARAM_VALUE, size_of::<clap_event_param_value>()),
                    param_id,
                    cookie: std::ptr::null_mut(),
                    note_id: -1,
                    port_index: -1,
                    channel: -1,
                    key: -1,
                    value: self.shared.params.clap_value(param, normalized),
                };
                // SAFETY: the host's own function copies a whole event into the host's own list.
                unsafe { try_push(output, (&raw const event).cast()) };
            } else {
                let is_begin = gesture == Gesture::Begin;
                let type_ =
                    if is_begin { CLAP_EVENT_PARAM_GESTURE_BEGIN } else { CLAP_EVENT_PARAM_GESTURE_END };
                let header = header(type_, size_of::<clap_event_param_gesture>());
                let event = clap_event_param_gesture { header, param_id };
                // SAFETY: the host's own function copies a whole event into the host's own list.
                unsafe { try_push(output, (&raw const event).cast()) };
            }
        });
    }
}
