//! macOS. Every call comes on the main thread.

mod focus;
mod timer;
mod view;

pub use focus::KeyboardFocus;
pub use timer::Timer;
pub use view::placement;
