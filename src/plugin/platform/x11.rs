//! Keys, the first frame and the graphics libraries under X11.
//!
//! A key goes to the window under the pointer if that is inside the focused one, and from there up to
//! the first that listens for keys, but never past the focus. So the host gets its keys, as real
//! events, when our window neither listens nor has the focus.

use std::sync::LazyLock;

use baseview::WindowContext;
use libloading::Library;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11_dl::xlib::Display;
use x11_dl::xlib_xcb::Xlib_xcb;
use x11_dl::xshm::Xext;
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus, MAP_NOTIFY_EVENT,
    MapNotifyEvent, Window,
};
use x11rb::xcb_ffi::XCBConnection;

/// Prepares the window while the host's UI thread waits for it to open.
pub fn prepare_window(window: &WindowContext) {
    keep_egl_loaded();
    register_with_xext(window);
    report_mapped(window);
}

/// The toolkit unloads libEGL with the last window. Each load then takes more of the process's 1,024 keys for
/// thread-local storage, and never gives them back.
fn keep_egl_loaded() {
    // SAFETY: the toolkit has just loaded the same library, or found that there is none.
    static EGL: LazyLock<Option<Library>> = LazyLock::new(|| unsafe { Library::new("libEGL.so.1") }.ok());
    LazyLock::force(&EGL);
}

/// libXext frees its list of displays with the last one, and takes no lock to do so. A graphics driver
/// that adds ours at the first frame could write to that list just as another window closes.
fn register_with_xext(window: &WindowContext) {
    static XEXT: LazyLock<Option<Xext>> = LazyLock::new(|| Xext::open().ok());
    if let Some((xext, display)) = XEXT.as_ref().zip(display_of(window)) {
        // SAFETY: the display stays open while `window` is borrowed.
        unsafe { (xext.XShmQueryExtension)(display) };
    }
}

/// The toolkit listens for the screen's refresh only once its window is mapped, and never draws again
/// if it has asked for one sooner. A host or a window manager may take its time over the mapping.
fn report_mapped(window: &WindowContext) {
    on_connection(window, |x11, id| {
        let event =
            MapNotifyEvent { response_type: MAP_NOTIFY_EVENT, event: id, window: id, ..Default::default() };
        x11.send_event(false, id, EventMask::NO_EVENT, event)?.check()
    });
}

#[derive(Default)]
pub struct KeyboardFocus {
    wanted_keys: Option<bool>,
}

impl KeyboardFocus {
    /// Updates the focus for one frame. The requests fail only when the window is hidden or gone, and then do not
    /// matter.
    pub fn update(&mut self, window: &WindowContext, wants_keys: bool, has_click: bool) {
        let has_changed = self.wanted_keys.replace(wants_keys) != Some(wants_keys);
        on_connection(window, |x11, id| {
            if has_changed {
                listen_for(x11, id, EventMask::KEY_PRESS | EventMask::KEY_RELEASE, wants_keys)?;
            }
            if wants_keys && (has_changed || has_click) {
                focus(x11, id)
            } else if !wants_keys && x11.get_input_focus()?.reply()?.focus == id {
                focus(x11, top_level_of(x11, id)?)
            } else {
                Ok(())
            }
        });
    }
}

fn display_of(window: &WindowContext) -> Option<*mut Display> {
    let RawDisplayHandle::Xlib(handle) = window.display_handle().ok()?.as_raw() else { return None };
    Some(handle.display?.as_ptr().cast())
}

pub fn id_of(window: &WindowContext) -> Option<Window> {
    let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else { return None };
    Some(handle.window as Window)
}

/// The position of the window's top left corner on the screen.
pub fn origin_of(window: &WindowContext) -> Option<[f64; 2]> {
    on_connection(window, |x11, id| {
        let place = x11.translate_coordinates(id, x11.query_tree(id)?.reply()?.root, 0, 0)?.reply()?;
        Ok([place.dst_x.into(), place.dst_y.into()])
    })
}

/// Runs `work` on the toolkit's own connection, since each connection has its own choice of events.
fn on_connection<T>(
    window: &WindowContext,
    work: impl FnOnce(&XCBConnection, Window) -> Result<T, ReplyError>,
) -> Option<T> {
    static XLIB_XCB: LazyLock<Option<Xlib_xcb>> = LazyLock::new(|| Xlib_xcb::open().ok());
    // SAFETY: the display stays open while `window` is borrowed, and `false` leaves it to its owner.
    let x11 = unsafe {
        let connection = (XLIB_XCB.as_ref()?.XGetXCBConnection)(display_of(window)?);
        XCBConnection::from_raw_xcb_connection(connection, false).ok()?
    };
    work(&x11, id_of(window)?).ok()
}

fn listen_for(
    x11: &XCBConnection,
    window: Window,
    some: EventMask,
    should_listen: bool,
) -> Result<(), ReplyError> {
    let events = x11.get_window_attributes(window)?.reply()?.your_event_mask;
    let events = if should_listen { events | some } else { events.remove(some) };
    x11.change_window_attributes(window, &ChangeWindowAttributesAux::new().event_mask(events))?.check()
}

fn focus(x11: &XCBConnection, window: Window) -> Result<(), ReplyError> {
    x11.set_input_focus(InputFocus::PARENT, window, CURRENT_TIME)?.check()
}

/// The host's outermost window. A window manager marks it with `WM_STATE`, and puts its own around it.
pub fn top_level_of(x11: &impl Connection, mut window: Window) -> Result<Window, ReplyError> {
    let wm_state = x11.intern_atom(false, b"WM_STATE")?.reply()?.atom;
    loop {
        let tree = x11.query_tree(window)?.reply()?;
        let is_managed = x11.get_property(false, window, wm_state, AtomEnum::ANY, 0, 0)?.reply()?.type_ != 0;
        if is_managed || tree.parent == tree.root {
            return Ok(window);
        }
        window = tree.parent;
    }
}
