//! The editor's window inside a host's, for either format.
//!
//! This module is for the host's UI thread. A host may call back from inside any call to it, so no lock is held during
//! one. The window never calls the host while it draws: it leaves a request, which the adapter passes on.

pub(crate) mod frame;
pub(crate) mod guard;
mod handler;
pub(crate) mod input;
mod keys;
pub(crate) mod redraw;
pub(crate) mod scale;
mod shared;
mod thread_end;

use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use baseview::dpi::LogicalSize;
use baseview::gl::GlConfig;
use baseview::{HandlerError, ParentWindowHandle, WindowContext, WindowSettings};
use fragile::Fragile;
use keyboard_types::KeyboardEvent;

pub use frame::Size;

use super::bridge::Bridge;
use super::platform::{SYSTEM, work_area};
use super::shared::Shared;
use crate::editor::GuardedEditor;
use crate::library::{self, Preferences};
use crate::panics;
use crate::threads::lock;
use frame::HostFrame;
use guard::Guard;
use handler::Handler;
use shared::WindowShared;
use thread_end::ThreadEnd;

struct Open {
    window: baseview::Window,
    /// This field comes after the window, so that the window is dropped first.
    _thread_end: ThreadEnd,
    parent: ParentWindowHandle,
    /// Whether the window replaces one that had stopped.
    is_restarted: bool,
}

pub struct Window {
    state: Arc<WindowShared>,
    /// The host's frame, which is read from the preferences when a host first asks.
    frame: Mutex<Option<HostFrame>>,
    open: Mutex<Option<Fragile<Rc<Open>>>>,
}

impl Window {
    pub fn new(shared: Arc<Shared>) -> Self {
        let editor = GuardedEditor::new(Bridge(Arc::clone(&shared)), library::user_folder());
        Self {
            state: Arc::new(WindowShared::new(shared, editor)),
            frame: Mutex::default(),
            open: Mutex::default(),
        }
    }

    fn with_frame<T>(&self, change: impl FnOnce(&mut HostFrame) -> T) -> T {
        let preferred = || HostFrame::preferred(&Preferences::load(&library::user_folder()), work_area());
        change(lock(&self.frame).get_or_insert_with(preferred))
    }

    /// Returns the open window, or `None` on any thread but the one that opened it.
    fn opened(&self) -> Option<Rc<Open>> {
        lock(&self.open).as_ref()?.try_get().ok().cloned()
    }

    fn on_window(&self, call: impl FnOnce(&baseview::Window) -> Result<(), baseview::Error>) -> bool {
        self.opened().is_some_and(|open| panics::catch(|| call(&open.window).is_ok()).unwrap_or(false))
    }

    fn create(&self, parent: Option<&ParentWindowHandle>) -> Option<(baseview::Window, ThreadEnd)> {
        let frame = self.with_frame(|frame| *frame);
        let [size, min_size] =
            [frame.points(), frame::min_points()].map(|size| LogicalSize::new(size.x, size.y));
        let mut settings = WindowSettings::new()
            .with_title(super::name(self.state.shared.is_effect))
            .with_size(size)
            .with_fallback_scale_factor(lock(&self.state.scales).host)
            .with_gl_config(GlConfig::default());
        settings.parent = parent.cloned();
        // In a host the frame enforces the minimum size, since the toolkit's scale may not be the one in use.
        settings.min_size = parent.is_none().then(|| min_size.into());
        *lock(&self.state.zoom) = frame.opening_zoom();
        let (running, thread_end) = thread_end::watch();
        let state = Arc::clone(&self.state);
        let is_hosted = parent.is_some();
        let build = move |window| {
            running.until_this_thread_ends();
            guarded_handler(window, state, is_hosted)
        };
        let window = panics::catch(|| baseview::Window::create(settings, build)).ok()?.ok()?;
        self.state.shared.is_window_open.store(true, Ordering::Relaxed);
        Some((window, thread_end))
    }

    /// Opens the window, and returns whether that succeeded. There is one window at a time.
    pub fn open(&self, parent: ParentWindowHandle) -> bool {
        self.open_as(parent, false)
    }

    fn open_as(&self, parent: ParentWindowHandle, is_restarted: bool) -> bool {
        if lock(&self.open).is_some() {
            return false;
        }
        let Some((window, _thread_end)) = self.create(Some(&parent)) else { return false };
        *lock(&self.open) = Some(Fragile::new(Rc::new(Open { window, _thread_end, parent, is_restarted })));
        self.sync_size_to_screen();
        // Under X11, showing also waits for the window's event loop, which would miss an earlier order to stop.
        self.set_visible(true);
        self.state.shared.wake_main_thread();
        true
    }

    #[cfg(feature = "standalone")]
    pub fn run_until_closed(&self) -> bool {
        self.create(None).is_some_and(|(window, _thread_end)| {
            let _ = window.resize(self.size_on_screen());
            window.run_until_closed().is_ok()
        })
    }

    pub fn close(&self) {
        let Some(open) = lock(&self.open).take() else { return };
        // If the window's own thread has panicked, dropping the window raises that panic.
        let outcome = panics::catch(|| drop(open));
        let zoom = *lock(&self.state.zoom);
        self.with_frame(|frame| frame.zoom = zoom);
        self.state.close(outcome.err());
    }

    pub fn set_visible(&self, is_visible: bool) -> bool {
        self.state.shared.repaint.raise();
        self.on_window(|window| if is_visible { window.show() } else { window.hide() })
    }

    /// The size of the host's frame, as the host gave it or was told it.
    pub fn size(&self) -> Size {
        self.with_frame(|frame| frame.size)
    }

    /// The nearest size that the window can have.
    pub fn constrain(&self, size: Size) -> Size {
        self.with_frame(|frame| frame.constrain(size))
    }

    /// Records the size that the host has given its frame. A host may resize the frame before the window opens.
    pub fn set_size(&self, size: Size) {
        self.with_frame(|frame| frame.set_size(size));
        self.fill_frame();
    }

    fn fill_frame(&self) {
        self.on_window(|window| window.resize(self.size()));
    }

    /// Sets the host's idea of the screen's scale, and returns whether the scale was accepted.
    pub fn set_scale(&self, scale: f64) -> bool {
        // A host that repeats its scale must not undo the size that the user gave its frame.
        if lock(&self.state.scales).host == Some(scale) {
            return true;
        }
        if !lock(&self.state.scales).suggest(SYSTEM, scale) {
            return false;
        }
        if self.opened().is_some() {
            self.on_window(|window| window.suggest_fallback_scale_factor(scale));
            self.state.shared.repaint.raise();
            self.sync_size_to_screen();
        } else {
            self.with_frame(|frame| frame.size = frame.rescale(frame.size, scale as f32, work_area()));
        }
        true
    }

    /// Hosts ask for the size before there is a window to learn the screen's scale from.
    fn size_on_screen(&self) -> Size {
        let scale = lock(&self.state.scales).frame_units(SYSTEM);
        // The frame may not have the size for the last scale yet.
        let awaited = self.state.take_size_request();
        self.with_frame(|frame| frame.rescale(awaited.unwrap_or(frame.size), scale, work_area()))
    }

    fn sync_size_to_screen(&self) {
        let wanted = self.size_on_screen();
        if wanted == self.size() {
            self.fill_frame();
        } else {
            self.state.request_size(wanted);
        }
    }

    /// Passes on the window's request for another size. `ask` returns whether the host agreed.
    pub fn update(&self, ask: impl FnOnce(Size) -> bool) {
        self.restart_if_stopped();
        let Some(wanted) = self.state.take_size_request().filter(|_| self.opened().is_some()) else { return };
        let (before, wanted) = self.with_frame(|frame| (*frame, frame.constrain(wanted)));
        if wanted != before.size && ask(wanted) {
            // The host may have answered with a size of its own, from inside that call.
            self.with_frame(|frame| (frame.resizes == before.resizes).then(|| frame.set_size(wanted)));
        }
        self.fill_frame();
    }

    /// The window stops at a fault outside the editor, such as in the renderer. Under X11 it also stops if the
    /// toolkit's thread ends. On macOS the toolkit's `is_open` gives the opposite of the truth.
    fn restart_if_stopped(&self) {
        let has_ended = |open: &Open| cfg!(target_os = "linux") && !open.window.is_open();
        let has_stopped =
            |open: &Rc<Open>| !open.is_restarted && (self.state.has_failed() || has_ended(open));
        if let Some(parent) = self.opened().filter(has_stopped).map(|open| open.parent.clone()) {
            self.close();
            self.open_as(parent, true);
        }
    }

    /// Offers a key from a host that keeps the keyboard, and returns whether the window took the key.
    pub fn offer_key(&self, press: KeyboardEvent) -> bool {
        self.state.offer_key(press)
    }

    pub fn wants_keys(&self) -> bool {
        self.state.wants_keys.load(Ordering::Relaxed)
    }
}

fn guarded_handler(
    window: WindowContext,
    state: Arc<WindowShared>,
    is_hosted: bool,
) -> Result<Guard<Handler>, HandlerError> {
    let make = || Handler::new(window.clone(), Arc::clone(&state), is_hosted);
    let handler = panics::catch(make).map_err(std::io::Error::other)??;
    Ok(Guard::new(handler, move |fault| if is_hosted { state.fail(fault) } else { window.request_close() }))
}

impl Drop for Window {
    fn drop(&mut self) {
        self.close();
    }
}
