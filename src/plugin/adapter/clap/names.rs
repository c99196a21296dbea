//! CLAP's note names, which the framework lacks, and text as CLAP takes it.

use std::ffi::{CString, c_char};

use clap_sys::ext::note_name::{clap_note_name, clap_plugin_note_name};
use clap_sys::plugin::clap_plugin;
use clap_sys::string_sizes::CLAP_NAME_SIZE;

use super::instance::adapter;
use crate::engine::{KeyLayout, KitKey};

pub static NOTE_NAMES: clap_plugin_note_name = clap_plugin_note_name { count: Some(count), get: Some(get) };

/// CLAP's way to say "on any".
const ANY: i16 = -1;

/// Converts text to a CLAP name, cut short if it is too long.
pub fn c_name(text: &str) -> [c_char; CLAP_NAME_SIZE] {
    let mut name = [0; CLAP_NAME_SIZE];
    name[..CLAP_NAME_SIZE - 1]
        .iter_mut()
        .zip(text.bytes())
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
    match KeyLayout::of(&unsafe { adapter(plugin) }.shared.params.saved_patch()) {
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
