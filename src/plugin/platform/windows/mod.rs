//! Windows. Every call comes on the host's UI thread.

mod dragging;
mod focus;
mod monitor;
mod timer;
mod window;

pub use dragging::FileDragging;
pub use focus::KeyboardFocus;
pub use monitor::work_area;
pub use timer::Timer;
pub use window::{handle_of, prepare_window};
