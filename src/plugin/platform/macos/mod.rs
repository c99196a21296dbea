//! macOS. Every call comes on the main thread.

mod dragging;
mod focus;
mod timer;
mod view;

pub use dragging::FileDragging;
pub use focus::KeyboardFocus;
pub use timer::Timer;
pub use view::placement;
