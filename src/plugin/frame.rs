//! Asking the host to resize its frame around the window.
//!
//! The framework resizes the window first, and asks the host once that has happened. Under X11,
//! Ardour and JUCE hosts hold a window to its frame, so it never does.

use std::error::Error;
use std::sync::{Arc, Mutex, Weak};

use fragile::Fragile;
use nice_plug::editor::dpi::{LogicalSize, Size};
use nice_plug::editor::{HostCallbacks, HostMethods};

/// They may be used on the main thread only.
type Callbacks = Mutex<Fragile<Box<dyn HostCallbacks>>>;

/// The open window owns the host's callbacks, so they end with it.
#[derive(Default)]
pub struct HostFrame(Mutex<Weak<Callbacks>>);

impl HostFrame {
    /// Returns what to give to the window in place of `host`.
    pub fn share(&self, host: HostMethods) -> HostMethods {
        let callbacks = Arc::new(Mutex::new(Fragile::new(host.callbacks)));
        if let Ok(mut own) = self.0.lock() {
            *own = Arc::downgrade(&callbacks);
        }
        HostMethods { callbacks: Box::new(SharedCallbacks(callbacks)), ..host }
    }

    /// For the main thread. If the host refuses, the window keeps its size.
    pub fn resize(&self, [width, height]: [f32; 2], screen_scale: f32) {
        let callbacks = self.0.lock().ok().and_then(|own| own.upgrade());
        if let Some(mut callbacks) = callbacks.map(SharedCallbacks) {
            let _ = callbacks.request_resize(LogicalSize::new(width, height).into(), screen_scale.into());
        }
    }
}

struct SharedCallbacks(Arc<Callbacks>);

impl SharedCallbacks {
    /// Does nothing inside another call, or on another thread.
    fn call<T>(&self, call: impl FnOnce(&mut dyn HostCallbacks) -> T) -> Option<T> {
        Some(call(&mut **self.0.try_lock().ok()?.try_get_mut().ok()?))
    }
}

impl HostCallbacks for SharedCallbacks {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.call(|host| host.request_resize(size, scale)).unwrap_or(Ok(()))
    }

    fn destroyed(&mut self) {
        self.call(|host| host.destroyed());
    }
}
