//! CLAP's GUI extension. The window is made only once it has a parent.

use std::ffi::{CStr, c_char};

use clap_sys::ext::gui::*;
use clap_sys::plugin::clap_plugin;

use super::instance::{adapter, is_id};
use crate::plugin::adapter::parent_handle;
use crate::plugin::window::{Size, Window};

pub static GUI: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(is_api_supported),
    get_preferred_api: Some(get_preferred_api),
    create: Some(is_api_supported),
    destroy: Some(destroy),
    set_scale: Some(set_scale),
    get_size: Some(get_size),
    can_resize: Some(can_resize),
    get_resize_hints: Some(get_resize_hints),
    adjust_size: Some(adjust_size),
    set_size: Some(set_size),
    set_parent: Some(set_parent),
    set_transient: Some(set_transient),
    suggest_title: Some(suggest_title),
    show: Some(show),
    hide: Some(hide),
};

const API: &CStr = if cfg!(windows) {
    CLAP_WINDOW_API_WIN32
} else if cfg!(target_os = "macos") {
    CLAP_WINDOW_API_COCOA
} else {
    CLAP_WINDOW_API_X11
};

/// # Safety
///
/// As for [`adapter`].
unsafe fn window<'a>(plugin: *const clap_plugin) -> &'a Window {
    // SAFETY: as the caller promises.
    &unsafe { adapter(plugin) }.window
}

unsafe extern "C" fn is_api_supported(_: *const clap_plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: CLAP's ids are C strings.
    !is_floating && unsafe { is_id(api, API) }
}

unsafe extern "C" fn get_preferred_api(
    _: *const clap_plugin,
    api: *mut *const c_char,
    is_floating: *mut bool,
) -> bool {
    if api.is_null() || is_floating.is_null() {
        return false;
    }
    // SAFETY: the host gives places for the answer.
    unsafe {
        *api = API.as_ptr();
        *is_floating = false;
    }
    true
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes our plugin.
    unsafe { adapter(plugin) }.close_window();
}

unsafe extern "C" fn set_scale(plugin: *const clap_plugin, scale: f64) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { window(plugin) }.set_scale(scale)
}

unsafe extern "C" fn get_size(plugin: *const clap_plugin, width: *mut u32, height: *mut u32) -> bool {
    if width.is_null() || height.is_null() {
        return false;
    }
    // SAFETY: the host passes our plugin, and places for the answer.
    unsafe { Size { width: *width, height: *height } = window(plugin).size() };
    true
}

extern "C" fn can_resize(_: *const clap_plugin) -> bool {
    true
}

unsafe extern "C" fn get_resize_hints(_: *const clap_plugin, hints: *mut clap_gui_resize_hints) -> bool {
    if hints.is_null() {
        return false;
    }
    let any_shape = clap_gui_resize_hints {
        can_resize_horizontally: true,
        can_resize_vertically: true,
        preserve_aspect_ratio: false,
        aspect_ratio_width: 1,
        aspect_ratio_height: 1,
    };
    // SAFETY: the host gives a place for the answer.
    unsafe { hints.write(any_shape) };
    true
}

unsafe extern "C" fn adjust_size(plugin: *const clap_plugin, width: *mut u32, height: *mut u32) -> bool {
    if width.is_null() || height.is_null() {
        return false;
    }
    // SAFETY: the host passes our plugin, and a size to read and overwrite.
    unsafe { Size { width: *width, height: *height } = window(plugin).constrain(Size::new(*width, *height)) };
    true
}

unsafe extern "C" fn set_size(plugin: *const clap_plugin, width: u32, height: u32) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { window(plugin) }.set_size(Size::new(width, height));
    true
}

unsafe extern "C" fn set_parent(plugin: *const clap_plugin, parent: *const clap_window) -> bool {
    // SAFETY: the host passes our plugin, and a window whose `api` says what its handle is.
    unsafe {
        let parent = parent.as_ref().filter(|parent| is_id(parent.api, API));
        let handle = parent.and_then(|parent| parent_handle(parent.specific.ptr));
        handle.is_some_and(|handle| adapter(plugin).open_window(handle))
    }
}

extern "C" fn set_transient(_: *const clap_plugin, _: *const clap_window) -> bool {
    false
}

extern "C" fn suggest_title(_: *const clap_plugin, _: *const c_char) {}

unsafe extern "C" fn show(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { window(plugin) }.set_visible(true)
}

unsafe extern "C" fn hide(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { window(plugin) }.set_visible(false)
}
