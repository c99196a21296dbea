//! What a VST3 instance shares with its views.

use std::sync::{Arc, Mutex};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{RestartFlags_, String128};
use nice_plug::wrapper::vst3::vst3::Steinberg::{int32, kResultFalse, kResultOk, tresult};

use super::host::Host;
use crate::plugin::Shared;
use crate::plugin::names::Names;
use crate::plugin::window::Window;
use crate::threads::lock;

pub struct Controller {
    pub shared: Arc<Shared>,
    pub host: Host,
    pub window: Window,
    /// The names as the host was last told them.
    pub names: Mutex<Names>,
}

impl Controller {
    pub fn send_edits(&self) {
        if self.host.send_edits(&self.shared.edits) | self.shared.params.take_names_moved() {
            self.host.restart(self.update_names());
        }
    }

    /// Takes the sound's present names, and returns the flags that tell a host which of them have changed.
    pub fn update_names(&self) -> int32 {
        let new = self.shared.names();
        let mut told = lock(&self.names);
        let flags = if told.knobs != new.knobs { RestartFlags_::kParamTitlesChanged } else { 0 }
            | if told.outputs != new.outputs { RestartFlags_::kIoTitlesChanged } else { 0 };
        *told = new;
        flags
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

/// Converts text to a VST3 name, cut short if it is too long.
pub fn string_128(text: &str) -> String128 {
    let mut name = [0; 128];
    let text = &text[..text.floor_char_boundary(name.len() - 1)];
    name.iter_mut().zip(text.encode_utf16()).for_each(|(place, unit)| *place = unit);
    name
}
