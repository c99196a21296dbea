//! Windows. Every call comes on the host's UI thread.

mod dragging;
mod focus;
mod timer;
mod window;

pub use dragging::FileDragging;
pub use focus::KeyboardFocus;
pub use timer::Timer;
pub use window::handle_of;
