//! CLAP's note ports. The wrapper's ports do not declare MPE input, and a host may then merge the channels.

use clap_sys::ext::note_ports::{
    CLAP_EXT_NOTE_PORTS, CLAP_NOTE_DIALECT_MIDI_MPE, clap_note_port_info, clap_plugin_note_ports,
};
use clap_sys::plugin::clap_plugin;

use super::instance::adapter;

pub static NOTE_PORTS: clap_plugin_note_ports = clap_plugin_note_ports { count: Some(count), get: Some(get) };

/// # Safety
///
/// As for [`adapter`].
unsafe fn wrapper_ports(plugin: *const clap_plugin) -> Option<clap_plugin_note_ports> {
    // SAFETY: as the caller promises. This is the wrapper's own function, and the type is the id's.
    unsafe {
        let extension = adapter(plugin).wrapper_table.get_extension?(plugin, CLAP_EXT_NOTE_PORTS.as_ptr());
        extension.cast::<clap_plugin_note_ports>().as_ref().copied()
    }
}

unsafe extern "C" fn count(plugin: *const clap_plugin, is_input: bool) -> u32 {
    // SAFETY: the host passes our plugin, and its call is passed on.
    unsafe { wrapper_ports(plugin).and_then(|ports| ports.count).map_or(0, |count| count(plugin, is_input)) }
}

unsafe extern "C" fn get(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    // SAFETY: as in `count`. If the call succeeds, `info` has been filled in.
    unsafe {
        let is_given = wrapper_ports(plugin)
            .and_then(|ports| ports.get)
            .is_some_and(|get| get(plugin, index, is_input, info));
        if is_given && is_input {
            (*info).supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
        }
        is_given
    }
}
