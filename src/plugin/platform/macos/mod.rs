//! macOS. Every call comes on the main thread.

mod dragging;
mod focus;
mod monitor;
mod timer;
mod view;

pub use dragging::FileDragging;
pub use focus::KeyboardFocus;
pub use monitor::work_area;
pub use timer::Timer;
pub use view::placement;
