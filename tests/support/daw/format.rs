//! What the test DAW needs from the host for each plugin format.

use std::rc::Rc;
use std::sync::Arc;

use super::Frame;
use crate::calls::Calls;

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub rate: f64,
    pub block: usize,
    /// How many of the extra buses are in use, from the first.
    pub extra_buses: usize,
}

impl Default for Setup {
    fn default() -> Self {
        Self { rate: 48_000.0, block: 256, extra_buses: 0 }
    }
}

#[derive(Clone, Copy)]
pub enum Input {
    Note(u8),
    /// A parameter's id, and a value for it as the format counts them.
    Value(u32, f64),
}

/// How a host answers the plugin's request for another size.
#[derive(Clone, Copy, Debug, Default)]
pub enum Resizing {
    /// The host resizes, and tells the plugin from inside the request.
    #[default]
    AtOnce,
    /// The host agrees, and resizes on a later turn of its loop.
    Later,
    Refused,
}

/// The ways in which hosts differ over a window.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quirks {
    pub resizing: Resizing,
    /// The screen's scale, if the host gives it before the window opens.
    pub scale: Option<f64>,
    /// Whether the window comes on screen only some time after it has opened, as in Ardour.
    pub shows_late: bool,
    /// Whether the host withdraws its frame or hides its parent window before it closes the plugin's window.
    pub withdraws_first: bool,
}

/// One instance, as the UI thread has it. Dropping it destroys the instance.
pub trait Plugin {
    type Processor: Processor;

    fn create() -> Self;
    fn create_effect() -> Self;
    fn calls(&self) -> &Arc<Calls>;
    fn id_of(&mut self, name: &str) -> u32;
    fn value(&mut self, id: u32) -> f64;
    /// Sets a parameter as a user would from the host's own controls, while the plugin is not active.
    fn set_while_inactive(&mut self, id: u32, value: f64);
    fn save(&mut self) -> Vec<u8>;
    fn load(&mut self, state: &[u8]) -> bool;
    fn activate(&mut self, setup: Setup) -> Self::Processor;
    fn deactivate(&mut self, processor: Self::Processor);
    fn open(&mut self, frame: &Rc<Frame>, quirks: Quirks);
    fn close(&mut self);
    /// Resizes the window as a user would by the frame's edge.
    fn resize(&mut self, size: [u32; 2]);
    fn set_scale(&mut self, scale: f64);
    /// Runs one turn of the UI thread's loop.
    fn idle(&mut self);
}

/// An active instance, as the audio thread has it.
pub trait Processor: Send + 'static {
    /// Plays a block of the song, and returns its peak on any bus, or infinity if it is not finite.
    fn play(&mut self, frames: usize, inputs: &[(usize, Input)], seconds: f64) -> f32;
    /// Stops processing, as the audio thread's last call.
    fn stop(&mut self);
}
