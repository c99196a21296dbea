//! What a VST3 instance shares with its views.

use std::sync::Arc;

use nice_plug::wrapper::vst3::vst3::Steinberg::{kResultFalse, kResultOk, tresult};

use super::host::Host;
use crate::plugin::Shared;
use crate::plugin::window::Window;

pub struct Controller {
    pub shared: Arc<Shared>,
    pub host: Host,
    pub window: Window,
}

impl Controller {
    pub fn send_edits(&self) {
        self.host.send_edits(&self.shared.edits);
    }

    /// Closes the window and sends the ends of the gestures that were under way, since no timer is left to send them.
    pub fn close_window(&self) {
        self.window.close();
        self.send_edits();
    }
}

pub fn result(is_ok: bool) -> tresult {
    if is_ok { kResultOk } else { kResultFalse }
}
