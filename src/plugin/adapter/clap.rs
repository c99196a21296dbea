//! The CLAP entry point and adapter.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use atomic_refcell::AtomicRefCell;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::note_name::CLAP_EXT_NOTE_NAME;
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state, clap_plugin_state};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::stream::{clap_istream, clap_ostream};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

use super::buses::{BUSES, Scratch, channels};
use super::clap_events::InputEvents;
use super::clap_names;
use super::clap_streams::Stream;
use crate::plugin::shared::HostCall;
use crate::plugin::{Shared, Squall};

#[unsafe(no_mangle)]
#[allow(non_upper_case_globals, reason = "CLAP fixes the name")]
static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(get_plugin_count),
    get_plugin_descriptor: Some(get_plugin_descriptor),
    create_plugin: Some(create_plugin),
};

static STATE: clap_plugin_state = clap_plugin_state { save: Some(save_state), load: Some(load_state) };

static DESCRIPTOR: LazyLock<PluginDescriptor> = LazyLock::new(PluginDescriptor::for_plugin::<Squall>);

/// What the host holds a pointer to.
///
/// `table` is the wrapper's own with six functions replaced. Its `plugin_data` still leads to
/// the wrapper, so all the wrapper's other functions and extensions work on it unchanged.
#[repr(C)]
pub(super) struct Adapter {
    table: clap_plugin,
    wrapper_table: clap_plugin,
    wrapper: Arc<Wrapper<Squall>>,
    pub shared: Arc<Shared>,
    /// Replaced at activation, used by the audio thread.
    scratch: AtomicRefCell<Scratch>,
    /// The bits of the sample rate.
    rate: AtomicU64,
    host: *const clap_host,
    /// Whether the main thread has yet to tell the host of new names for the keys.
    has_new_names: AtomicBool,
}

impl Adapter {
    /// Safe on the audio thread.
    fn follow_keys(&self) {
        if self.shared.params.take_keys_moved() && !self.has_new_names.swap(true, Ordering::Relaxed) {
            // SAFETY: a CLAP host outlives its plugins, and takes this call on any thread.
            unsafe { (*self.host).request_callback.inspect(|request| request(self.host)) };
        }
    }
}

/// # Safety
///
/// `plugin` must come from [`create_plugin`] and not be destroyed yet. CLAP requires that of the
/// first argument of every plugin function.
pub(super) unsafe fn adapter<'a>(plugin: *const clap_plugin) -> &'a Adapter {
    // SAFETY: `table` is the first field of a `repr(C)` struct.
    unsafe { &*plugin.cast() }
}

/// # Safety
///
/// `id` must be null or a C string.
unsafe fn is_id(id: *const c_char, expected: &CStr) -> bool {
    // SAFETY: as the caller promises.
    !id.is_null() && unsafe { CStr::from_ptr(id) } == expected
}

extern "C" fn init(_path: *const c_char) -> bool {
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: CLAP's ids are C strings.
    if unsafe { is_id(id, CLAP_PLUGIN_FACTORY_ID) } { (&raw const FACTORY).cast() } else { null() }
}

extern "C" fn get_plugin_count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn get_plugin_descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

pub(super) unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: CLAP's ids are C strings.
    if host.is_null() || !unsafe { is_id(id, DESCRIPTOR.clap_id()) } {
        return null();
    }
    // SAFETY: a CLAP host outlives its plugins.
    let Some((wrapper, shared)) = Shared::capture(|| unsafe { Wrapper::<Squall>::new(host) }) else {
        return null();
    };
    let wrapper_table = *wrapper.clap_plugin.borrow();
    let table = clap_plugin {
        init: Some(init_plugin),
        destroy: Some(destroy),
        activate: Some(activate),
        process: Some(process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
        ..wrapper_table
    };
    Box::into_raw(Box::new(Adapter {
        table,
        wrapper_table,
        wrapper,
        shared,
        scratch: AtomicRefCell::default(),
        rate: AtomicU64::default(),
        host,
        has_new_names: AtomicBool::new(false),
    }))
    .cast()
}

unsafe extern "C" fn init_plugin(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes our plugin, and outlives it. So do its extensions, which it may now be asked for.
    let (adapter, state) = unsafe {
        let adapter = adapter(plugin);
        let state = (*adapter.host).get_extension.map(|get| get(adapter.host, CLAP_EXT_STATE.as_ptr()));
        (adapter, state.and_then(|state| state.cast::<clap_host_state>().as_ref()))
    };
    // SAFETY: as above.
    let (mark_dirty, request_process) =
        (state.and_then(|state| state.mark_dirty), unsafe { (*adapter.host).request_process });
    let host = AtomicPtr::new(adapter.host.cast_mut());
    adapter.shared.set_host(Some(Arc::new(move |call| {
        if let Some(function) = if call == HostCall::MarkDirty { mark_dirty } else { request_process } {
            // SAFETY: `destroy` takes this closure away, so the host is alive whenever it runs.
            unsafe { function(host.load(Ordering::Relaxed)) };
        }
    })));
    // SAFETY: the host's call, passed on.
    adapter.wrapper_table.init.is_some_and(|init| unsafe { init(plugin) })
}

/// The wrapper's own `destroy` only drops the `Arc` that the adapter holds.
unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: this is the box from `create_plugin`, and the host never uses it again.
    unsafe { Box::from_raw(plugin.cast::<Adapter>().cast_mut()) }.shared.set_host(None);
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate: f64,
    least_frames: u32,
    most_frames: u32,
) -> bool {
    // SAFETY: the host passes our plugin.
    let adapter = unsafe { adapter(plugin) };
    let Ok(mut scratch) = adapter.scratch.try_borrow_mut() else {
        return false;
    };
    *scratch = Scratch::new(most_frames as usize);
    adapter.rate.store(rate.to_bits(), Ordering::Relaxed);
    // SAFETY: the host's call, passed on.
    adapter
        .wrapper_table
        .activate
        .is_some_and(|activate| unsafe { activate(plugin, rate, least_frames, most_frames) })
}

unsafe extern "C" fn process(plugin: *const clap_plugin, block: *const clap_process) -> clap_process_status {
    // SAFETY: the host passes our plugin, and a block that is valid for this call.
    let (adapter, block) = unsafe { (adapter(plugin), block.as_ref()) };
    let (Some(block), Some(process), Ok(mut scratch)) =
        (block, adapter.wrapper_table.process, adapter.scratch.try_borrow_mut())
    else {
        return CLAP_PROCESS_ERROR;
    };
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
    adapter.shared.begin_block(connections.connected);
    let mut outputs = connections.buses.each_mut().map(|channels| clap_audio_buffer {
        data32: channels.as_mut_ptr(),
        data64: null_mut(),
        channel_count: 2,
        latency: 0,
        constant_mask: 0,
    });
    // SAFETY: the host's list is null, or valid for this call.
    let events = unsafe { block.in_events.as_ref() }
        .map(|list| InputEvents::new(list, f64::from_bits(adapter.rate.load(Ordering::Relaxed))));
    let block = clap_process {
        audio_outputs: outputs.as_mut_ptr(),
        audio_outputs_count: BUSES as u32,
        in_events: events.as_ref().map_or(null(), InputEvents::as_list),
        ..*block
    };
    // SAFETY: the host's block, with buffers that are long enough and outlive the call.
    let status = unsafe { process(plugin, &block) };
    adapter.follow_keys();
    status
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes our plugin, on its main thread.
    unsafe {
        let adapter = adapter(plugin);
        adapter.wrapper_table.on_main_thread.inspect(|callback| callback(plugin));
        if adapter.has_new_names.swap(false, Ordering::Relaxed) | adapter.shared.params.take_keys_moved() {
            clap_names::announce_change(adapter.host);
        }
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes our plugin, which it outlives, and a C string.
    unsafe {
        if is_id(id, CLAP_EXT_STATE) {
            return (&raw const STATE).cast();
        }
        if is_id(id, CLAP_EXT_NOTE_NAME) {
            return (&raw const clap_names::NOTE_NAMES).cast();
        }
        // The wrapper aborts if it opens a window for a host without its own side of the extension.
        let host = adapter(plugin).host;
        if is_id(id, CLAP_EXT_GUI) && (*host).get_extension.is_none_or(|get| get(host, id).is_null()) {
            return null();
        }
        adapter(plugin).wrapper_table.get_extension.map_or(null(), |get_extension| get_extension(plugin, id))
    }
}

unsafe extern "C" fn save_state(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host passes our plugin, and a stream that is valid for this call.
    let (adapter, stream) = unsafe { (adapter(plugin), stream.as_ref()) };
    stream.is_some_and(|stream| adapter.shared.save_state(Stream(stream)))
}

unsafe extern "C" fn load_state(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host passes our plugin, and a stream that is valid for this call.
    let (adapter, stream) = unsafe { (adapter(plugin), stream.as_ref()) };
    let is_loaded = stream.is_some_and(|stream| {
        adapter.shared.load_state(Stream(stream), |mut state| adapter.wrapper.set_state_inner(&mut state))
    });
    adapter.follow_keys();
    is_loaded
}
