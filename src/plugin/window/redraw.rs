//! When the window draws its next frame.
//!
//! The toolkit's own way to ask for a later frame cannot serve. On macOS it loses a request that is made during a
//! frame, and on Windows it ignores the delay, so that the window would never rest.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use egui::Context;

use crate::threads::lock;

/// The earliest time for which egui has asked, from any thread.
pub struct NextFrame(Arc<Mutex<Option<Instant>>>);

impl NextFrame {
    pub fn new(egui: &Context) -> Self {
        let time = Arc::<Mutex<Option<Instant>>>::default();
        let earliest = Arc::clone(&time);
        egui.set_request_repaint_callback(move |request| {
            let mut earliest = lock(&earliest);
            *earliest = Instant::now().checked_add(request.delay).into_iter().chain(*earliest).min();
        });
        Self(time)
    }

    /// Returns whether a frame is due, and if so removes the request.
    pub fn take_if_due(&self, now: Instant) -> bool {
        lock(&self.0).take_if(|time| *time <= now).is_some()
    }
}
