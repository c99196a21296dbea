//! CLAP's note names, which the framework lacks, the names of the outputs, and text as CLAP takes it.

use std::ffi::{CString, c_char};

use clap_sys::ext::audio_ports::{CLAP_EXT_AUDIO_PORTS, clap_audio_port_info, clap_plugin_audio_ports};
use clap_sys::ext::note_name::{clap_note_name, clap_plugin_note_name};
use clap_sys::plugin::clap_plugin;
use clap_sys::string_sizes::CLAP_NAME_SIZE;

use super::instance::{Adapter, adapter};
use crate::engine::{KeyLayout, KitKey};
use crate::threads::lock;

pub static NOTE_NAMES: clap_plugin_note_name = clap_plugin_note_name { count: Some(count), get: Some(get) };

pub static AUDIO_PORTS: clap_plugin_audio_ports =
    clap_plugin_audio_ports { count: Some(count_ports), get: Some(get_port) };

/// CLAP's way to say "on any".
const ANY: i16 = -1;

/// Converts text to a CLAP name, cut short if it is too long.
pub fn c_name(text: &str) -> [c_char; CLAP_NAME_SIZE] {
    let mut name = [0; CLAP_NAME_SIZE];
    name[..CLAP_NAME_SIZE - 1]
        .iter_mut()
        .zip(text[..text.floor_char_boundary(CLAP_NAME_SIZE - 1)].bytes())
        .for_each(|(letter, byte)| *letter = byte as c_char);
    name
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "")).unwrap_or_default()
}

/// The channel and the keys that have names.
///
/// # Safety
///
/// As for [`adapter`].
unsafe fn named_keys(plugin: *const clap_plugin) -> (i16, Vec<KitKey>) {
    // SAFETY: as the caller promises.
    match unsafe { adapter(plugin) }.shared.names().keys {
        KeyLayout::Kit { channel, keys } => (channel.map_or(ANY, i16::from), keys),
        KeyLayout::Part(_) => (ANY, Vec::new()),
    }
}

unsafe extern "C" fn count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes our plugin.
    unsafe { named_keys(plugin) }.1.len() as u32
}

unsafe extern "C" fn get(plugin: *const clap_plugin, index: u32, answer: *mut clap_note_name) -> bool {
    // SAFETY: the host passes our plugin.
    let (channel, keys) = unsafe { named_keys(plugin) };
    let Some(key) = keys.get(index as usize).filter(|_| !answer.is_null()) else { return false };
    let name = c_name(&key.name);
    // SAFETY: the host gives a place for the answer.
    unsafe { answer.write(clap_note_name { name, port: ANY, key: key.key.into(), channel }) };
    true
}

/// # Safety
///
/// As for [`adapter`].
unsafe fn wrappers_ports(plugin: *const clap_plugin) -> Option<clap_plugin_audio_ports> {
    // SAFETY: as the caller promises. This is the wrapper's own function, and the type is the id's.
    unsafe {
        let extension = adapter(plugin).wrapper_table.get_extension?(plugin, CLAP_EXT_AUDIO_PORTS.as_ptr());
        extension.cast::<clap_plugin_audio_ports>().as_ref().copied()
    }
}

unsafe extern "C" fn count_ports(plugin: *const clap_plugin, is_input: bool) -> u32 {
    // SAFETY: the host passes our plugin, and its call is passed on.
    unsafe { wrappers_ports(plugin).and_then(|ports| ports.count).map_or(0, |count| count(plugin, is_input)) }
}

unsafe extern "C" fn get_port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    // SAFETY: the host passes our plugin, and its call is passed on. If that succeeds, `info` has been filled in.
    unsafe {
        let is_found = wrappers_ports(plugin)
            .and_then(|ports| ports.get)
            .is_some_and(|get| get(plugin, index, is_input, info));
        if let Some(name) =
            lock(&adapter(plugin).names).of_bus(index as usize).filter(|_| is_found && !is_input)
        {
            (*info).name = c_name(name);
        }
        is_found
    }
}

impl Adapter {
    /// Tells the host, on the main thread, which names have changed.
    pub fn report_names(&self) {
        let new = self.shared.names();
        let mut told = lock(&self.names);
        let has_new_params = (&told.macros, &told.knobs) != (&new.macros, &new.knobs);
        let (has_new_outputs, has_new_keys) = (told.outputs != new.outputs, told.keys != new.keys);
        *told = new;
        // The host may ask for the names from inside these calls.
        drop(told);
        if has_new_params {
            self.host.rescan_names();
        }
        if has_new_outputs {
            self.host.announce_port_names();
        }
        if has_new_keys {
            self.host.announce_note_names();
        }
    }
}
