//! The plugin's work on the host's main thread, once it has asked for a callback.
//!
//! Qtractor before 0.9.35 ignores the request. So while the window is open, a timer of the host's runs the work too.

use std::sync::atomic::Ordering;

use clap_sys::ext::timer_support::clap_plugin_timer_support;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;

use super::instance::{Adapter, adapter};

pub static TIMER_SUPPORT: clap_plugin_timer_support = clap_plugin_timer_support { on_timer: Some(on_timer) };

unsafe extern "C" fn on_timer(plugin: *const clap_plugin, _: clap_id) {
    // SAFETY: the host passes our plugin, on its main thread.
    unsafe {
        if adapter(plugin).wants_main_thread.load(Ordering::Relaxed) {
            on_main_thread(plugin);
        }
    }
}

pub unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes our plugin.
    let adapter = unsafe { adapter(plugin) };
    let Adapter { shared, host, .. } = adapter;
    adapter.wants_main_thread.store(false, Ordering::Relaxed);
    adapter.window.update(|size| host.request_resize(size));
    // A preset is no gesture, so the host records no automation and no steps of undo for it.
    if !shared.edits.take_batch().is_empty() {
        host.rescan_values();
    }
    if shared.edits.has_gestures() {
        host.request_flush();
    }
    let is_dirty = shared.edits.take_dirty();
    if adapter.has_new_names.swap(false, Ordering::Relaxed) | shared.params.take_names_moved() | is_dirty {
        adapter.report_names();
    }
    if is_dirty {
        host.mark_dirty();
    }
    // The window's pads must play, and its last edit may have switched the sequencer on.
    if shared.is_window_open.load(Ordering::Relaxed) || shared.params.has_changes() {
        adapter.wake();
    }
}
