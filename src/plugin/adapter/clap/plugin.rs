//! The functions of a CLAP plugin: its life cycle, its processing and its state.

use std::ffi::{c_char, c_void};
use std::ptr::{null, null_mut};
use std::sync::atomic::Ordering;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::note_name::CLAP_EXT_NOTE_NAME;
use clap_sys::ext::note_ports::CLAP_EXT_NOTE_PORTS;
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::timer_support::CLAP_EXT_TIMER_SUPPORT;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::stream::{clap_istream, clap_ostream};

use super::events::InputEvents;
use super::instance::{Adapter, adapter, is_id};
use super::main_thread::{TIMER_SUPPORT, on_main_thread};
use super::preset_load::PRESET_LOAD;
use super::streams::Stream;
use super::{gui, names, note_ports};
use crate::plugin::adapter::buses::{BUSES, Scratch, channels};
use crate::plugin::platform;

static STATE: clap_plugin_state = clap_plugin_state { save: Some(save_state), load: Some(load_state) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail_frames) };

/// The wrapper's table, with some functions replaced.
pub fn table(wrapper_table: clap_plugin) -> clap_plugin {
    clap_plugin {
        destroy: Some(destroy),
        activate: Some(activate),
        deactivate: Some(deactivate),
        start_processing: Some(start_processing),
        stop_processing: Some(stop_processing),
        process: Some(process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
        ..wrapper_table
    }
}

/// The wrapper's own `destroy` only drops the `Arc` that the adapter holds.
unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `plugin` is the factory's box, and the host never uses it again.
    let adapter = unsafe { Box::from_raw(plugin.cast::<Adapter>().cast_mut()) };
    adapter.shared.set_waker(None);
    adapter.close_window();
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate: f64,
    min_frames: u32,
    max_frames: u32,
) -> bool {
    // SAFETY: the host passes our plugin.
    let adapter = unsafe { adapter(plugin) };
    let Ok(mut scratch) = adapter.scratch.try_borrow_mut() else {
        return false;
    };
    *scratch = Scratch::new(max_frames as usize);
    adapter.rate.store(rate.to_bits(), Ordering::Relaxed);
    // SAFETY: the host's call, passed on.
    let is_active = adapter
        .wrapper_table
        .activate
        .is_some_and(|activate| unsafe { activate(plugin, rate, min_frames, max_frames) });
    adapter.is_active.store(is_active, Ordering::Relaxed);
    is_active
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: the host passes our plugin, and its call is passed on.
    unsafe {
        let adapter = adapter(plugin);
        adapter.is_active.store(false, Ordering::Relaxed);
        adapter.wrapper_table.deactivate.inspect(|deactivate| deactivate(plugin));
    }
}

/// Does nothing. Hosts start processing whenever they wake the plugin, and the wrapper would reset the plugin then, and
/// so lose the pedals and a frozen cloud.
extern "C" fn start_processing(_: *const clap_plugin) -> bool {
    true
}

extern "C" fn stop_processing(_: *const clap_plugin) {}

unsafe extern "C" fn process(plugin: *const clap_plugin, block: *const clap_process) -> clap_process_status {
    // SAFETY: the host passes our plugin, and a block that is valid for this call.
    let (adapter, block) = unsafe { (adapter(plugin), block.as_ref()) };
    let (Some(block), Some(process), Ok(mut scratch)) =
        (block, adapter.wrapper_table.process, adapter.scratch.try_borrow_mut())
    else {
        return CLAP_PROCESS_ERROR;
    };
    if !adapter.is_active.load(Ordering::Relaxed) {
        return CLAP_PROCESS_ERROR;
    }
    let host_bus = |bus: usize| {
        if block.audio_outputs.is_null() || bus >= block.audio_outputs_count as usize {
            return [null_mut(); 2];
        }
        // SAFETY: the host's array has this bus, and the bus says how many channels it has.
        unsafe {
            let buffer = &mut *block.audio_outputs.add(bus);
            buffer.constant_mask = 0;
            channels(buffer.data32, buffer.channel_count as usize)
        }
    };
    let Some(mut connections) = scratch.connect(block.frames_count as usize, host_bus) else {
        return CLAP_PROCESS_ERROR;
    };
    if adapter.shared.is_effect {
        // SAFETY: the host's array has its first bus, whose channels each hold the block.
        unsafe {
            let input = if block.audio_inputs_count > 0 { block.audio_inputs.as_ref() } else { None };
            let input =
                input.map_or([null_mut(); 2], |input| channels(input.data32, input.channel_count as usize));
            connections.copy_input(input, block.frames_count as usize);
        }
    }
    adapter.shared.begin_block(connections.connected);
    let mut outputs = connections.buses.each_mut().map(|channels| clap_audio_buffer {
        data32: channels.as_mut_ptr(),
        data64: null_mut(),
        channel_count: adapter.shared.channels().into(),
        latency: 0,
        constant_mask: 0,
    });
    // SAFETY: the host's list is null, or valid for this call.
    let events = unsafe { block.in_events.as_ref() }
        .map(|list| InputEvents::new(list, f64::from_bits(adapter.rate.load(Ordering::Relaxed))));
    // SAFETY: as above.
    unsafe { adapter.repeat_pattern_if_given(block.in_events) };
    let block = clap_process {
        audio_inputs: null(),
        audio_inputs_count: 0,
        audio_outputs: outputs.as_mut_ptr(),
        audio_outputs_count: BUSES as u32,
        in_events: events.as_ref().map_or(null(), InputEvents::as_list),
        ..*block
    };
    // SAFETY: the host's list is null, or valid for this call.
    unsafe { block.out_events.as_ref() }.inspect(|output| adapter.send_gestures(output));
    // SAFETY: the host's block, with buffers that are long enough and outlive the call.
    let status = unsafe { process(plugin, &block) };
    adapter.check_names_soon();
    status
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes our plugin, and a C string.
    unsafe {
        let adapter = adapter(plugin);
        let own: [(_, *const c_void); _] = [
            (CLAP_EXT_AUDIO_PORTS, (&raw const names::AUDIO_PORTS).cast()),
            (CLAP_EXT_GUI, if platform::can_open_window() { (&raw const gui::GUI).cast() } else { null() }),
            (CLAP_EXT_NOTE_NAME, (&raw const names::NOTE_NAMES).cast()),
            (CLAP_EXT_NOTE_PORTS, (&raw const note_ports::NOTE_PORTS).cast()),
            (CLAP_EXT_PARAMS, (&raw const adapter.params.own).cast()),
            (CLAP_EXT_PRESET_LOAD, (&raw const PRESET_LOAD).cast()),
            (CLAP_EXT_PRESET_LOAD_COMPAT, (&raw const PRESET_LOAD).cast()),
            (CLAP_EXT_STATE, (&raw const STATE).cast()),
            (CLAP_EXT_TAIL, (&raw const TAIL).cast()),
            (CLAP_EXT_TIMER_SUPPORT, (&raw const TIMER_SUPPORT).cast()),
        ];
        match own.into_iter().find(|(name, _)| is_id(id, name)) {
            Some((_, extension)) => extension,
            None => {
                adapter.wrapper_table.get_extension.map_or(null(), |get_extension| get_extension(plugin, id))
            }
        }
    }
}

/// Returns CLAP's infinite tail, since the sequencer plays with no input. `process` says when the plugin can sleep.
extern "C" fn tail_frames(_: *const clap_plugin) -> u32 {
    u32::MAX
}

unsafe extern "C" fn save_state(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host passes our plugin, and a stream that is valid for this call.
    let (adapter, stream) = unsafe { (adapter(plugin), stream.as_ref()) };
    stream.is_some_and(|stream| adapter.shared.save_state(Stream(stream)))
}

unsafe extern "C" fn load_state(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host passes our plugin, and a stream that is valid for this call.
    let (adapter, stream) = unsafe { (adapter(plugin), stream.as_ref()) };
    let is_loaded = stream.is_some_and(|stream| adapter.shared.load_state(Stream(stream)));
    if is_loaded {
        adapter.report_load();
    }
    is_loaded
}
