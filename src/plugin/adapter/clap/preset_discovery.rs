//! CLAP's preset discovery, which lists the factory's presets in a host's browser.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;

use clap_sys::factory::preset_discovery::*;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;
use nice_plug::prelude::ClapPlugin;

use super::instance::is_id;
use super::names::c_string;
use crate::editor::{preset_folder, preset_title};
use crate::plugin::{Effect, Instrument};
use crate::preset::Preset;
use crate::{library, panics};

const PROVIDER_ID: &CStr = c"squall.presets";
const VENDOR: &CStr = c"Squall";

pub static FACTORY: clap_preset_discovery_factory = clap_preset_discovery_factory {
    count: Some(count),
    get_descriptor: Some(get_descriptor),
    create: Some(create),
};

static DESCRIPTOR: clap_preset_discovery_provider_descriptor = clap_preset_discovery_provider_descriptor {
    clap_version: CLAP_VERSION,
    id: PROVIDER_ID.as_ptr(),
    name: c"Squall presets".as_ptr(),
    vendor: VENDOR.as_ptr(),
};

/// The presets are inside the plugin, so their location has no path.
static LOCATION: clap_preset_discovery_location = clap_preset_discovery_location {
    flags: CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT,
    name: c"Factory".as_ptr(),
    kind: CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
    location: null(),
};

extern "C" fn count(_: *const clap_preset_discovery_factory) -> u32 {
    1
}

extern "C" fn get_descriptor(
    _: *const clap_preset_discovery_factory,
    index: u32,
) -> *const clap_preset_discovery_provider_descriptor {
    if index == 0 { &DESCRIPTOR } else { null() }
}

/// The provider's only data is the host's indexer.
unsafe extern "C" fn create(
    _: *const clap_preset_discovery_factory,
    indexer: *const clap_preset_discovery_indexer,
    id: *const c_char,
) -> *const clap_preset_discovery_provider {
    // SAFETY: CLAP's ids are C strings.
    if indexer.is_null() || !unsafe { is_id(id, PROVIDER_ID) } {
        return null();
    }
    Box::into_raw(Box::new(clap_preset_discovery_provider {
        desc: &DESCRIPTOR,
        provider_data: indexer.cast_mut().cast(),
        init: Some(init),
        destroy: Some(destroy),
        get_metadata: Some(get_metadata),
        get_extension: Some(get_extension),
    }))
}

unsafe extern "C" fn init(provider: *const clap_preset_discovery_provider) -> bool {
    // SAFETY: the host passes our provider, and its indexer outlives the provider.
    unsafe {
        let indexer = (*provider).provider_data.cast::<clap_preset_discovery_indexer>();
        (*indexer).declare_location.is_some_and(|declare| declare(indexer, &LOCATION))
    }
}

unsafe extern "C" fn destroy(provider: *const clap_preset_discovery_provider) {
    // SAFETY: `provider` is the box from `create`, and the host never uses it again.
    drop(unsafe { Box::from_raw(provider.cast_mut()) });
}

extern "C" fn get_extension(_: *const clap_preset_discovery_provider, _: *const c_char) -> *const c_void {
    null()
}

unsafe extern "C" fn get_metadata(
    _: *const clap_preset_discovery_provider,
    kind: clap_preset_discovery_location_kind,
    _location: *const c_char,
    receiver: *const clap_preset_discovery_metadata_receiver,
) -> bool {
    // SAFETY: the host's receiver is null, or valid for this call.
    let Some(receiver) = unsafe { receiver.as_ref() }.filter(|_| kind == LOCATION.kind) else { return false };
    let presets =
        library::factory_entries().into_iter().filter_map(|entry| Some((entry.load().ok()?, entry.name)));
    panics::catch(|| {
        for (preset, name) in presets {
            // SAFETY: as above.
            if !unsafe { describe(receiver, &name, &preset) } {
                break;
            }
        }
    })
    .is_ok()
}

/// Describes one preset to the host, and returns whether the host wants more.
///
/// # Safety
///
/// `receiver` must be the one that the host passed to the present call of `get_metadata`.
unsafe fn describe(receiver: &clap_preset_discovery_metadata_receiver, name: &str, preset: &Preset) -> bool {
    // Hosts show one flat list, in which a title alone may not say what the sound is.
    let title = [preset_folder(name), preset_title(name)].join(": ");
    let title = c_string(title.trim_start_matches(": "));
    let key = c_string(name);
    let id = c_string(if preset.is_for_effect() { Effect::CLAP_ID } else { Instrument::CLAP_ID });
    let description = c_string(&preset.description);
    let category = c_string(&preset.category);
    let texts = [
        (receiver.add_creator, VENDOR),
        (receiver.set_description, &description),
        (receiver.add_feature, &category),
    ];
    let tags = Vec::from_iter(preset.tags.iter().map(|tag| c_string(tag)));
    let texts = texts.into_iter().chain(tags.iter().map(|tag| (receiver.add_feature, tag.as_c_str())));
    // SAFETY: the host's own functions, given its receiver and strings that outlive each call.
    unsafe {
        if !receiver.begin_preset.is_some_and(|begin| begin(receiver, title.as_ptr(), key.as_ptr())) {
            return false;
        }
        receiver.add_plugin_id.inspect(|add| {
            add(receiver, &clap_universal_plugin_id { abi: c"clap".as_ptr(), id: id.as_ptr() })
        });
        receiver.set_flags.inspect(|set| set(receiver, LOCATION.flags));
        for (function, text) in texts {
            function.inspect(|function| function(receiver, text.as_ptr()));
        }
    }
    true
}
