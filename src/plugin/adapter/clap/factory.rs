//! The CLAP entry point.

use std::ffi::{c_char, c_void};
use std::ptr::null;
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;

use super::instance::{Adapter, is_id};
use super::{params, plugin, preset_discovery};
use crate::panics;
use crate::plugin::{Effect, Instrument};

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

/// The instrument stays first, since some hosts load only that one.
static DESCRIPTORS: LazyLock<[PluginDescriptor; 2]> = LazyLock::new(|| {
    [PluginDescriptor::for_plugin::<Instrument>(), PluginDescriptor::for_plugin::<Effect>()]
});

extern "C" fn init(_path: *const c_char) -> bool {
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: CLAP's ids are C strings.
    let is = |expected| unsafe { is_id(id, expected) };
    if is(CLAP_PLUGIN_FACTORY_ID) {
        (&raw const FACTORY).cast()
    } else if is(CLAP_PRESET_DISCOVERY_FACTORY_ID) || is(CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT) {
        (&raw const preset_discovery::FACTORY).cast()
    } else {
        null()
    }
}

extern "C" fn get_plugin_count(_: *const clap_plugin_factory) -> u32 {
    DESCRIPTORS.len() as u32
}

extern "C" fn get_plugin_descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    DESCRIPTORS.get(index as usize).map_or(null(), |descriptor| descriptor.clap_plugin_descriptor())
}

unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: CLAP's ids are C strings.
    let new = match DESCRIPTORS.iter().position(|descriptor| unsafe { is_id(id, descriptor.clap_id()) }) {
        Some(0) if !host.is_null() => Adapter::new::<false>,
        Some(_) if !host.is_null() => Adapter::new::<true>,
        _ => return null(),
    };
    // SAFETY: a CLAP host outlives its plugins.
    let adapter = panics::catch(|| unsafe { new(host, plugin::table, params::table) }).ok().flatten();
    adapter.map_or(null(), |adapter| Box::into_raw(Box::new(adapter)).cast())
}
