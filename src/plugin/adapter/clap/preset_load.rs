//! CLAP's preset load. The key of a preset is its name in the factory library.

use std::ffi::{CStr, c_char};

use clap_sys::ext::preset_load::clap_plugin_preset_load;
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN, clap_preset_discovery_location_kind,
};
use clap_sys::plugin::clap_plugin;

use super::instance::adapter;
use super::names::c_string;
use crate::files::Error;
use crate::library;

pub static PRESET_LOAD: clap_plugin_preset_load =
    clap_plugin_preset_load { from_location: Some(from_location) };

unsafe extern "C" fn from_location(
    plugin: *const clap_plugin,
    kind: clap_preset_discovery_location_kind,
    location: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: the host passes our plugin, and a key that is null or a C string.
    let (adapter, name) = unsafe { (adapter(plugin), (!key.is_null()).then(|| CStr::from_ptr(key))) };
    let outcome = adapter.shared.load_for_host(|| match name {
        Some(name) if kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN => {
            let mut preset = library::factory_preset(&name.to_string_lossy())?;
            library::prepare_to_replace(&mut preset, &adapter.shared.preset());
            Ok(preset)
        }
        _ => Err(Error::new("a host can load only the factory's presets; open a file in Squall's window")),
    });
    let error = outcome.inspect(|()| adapter.report_load()).err().map(|error| c_string(&error.to_string()));
    // SAFETY: `location` and `key` are the request's own strings.
    unsafe { adapter.host.report_preset_load(kind, [location, key], error.as_deref()) };
    error.is_none()
}
