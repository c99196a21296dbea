//! What the window needs from each system and its toolkit does not do.
//!
//! - `KeyboardFocus` keeps the keys with the host, except while the window wants them.
//! - `Timer` calls back on the UI thread. Under X11 only the host can do that, so there is none.
//! - `FileDragging` drags a file out of the window, and says when a button has been let go without the toolkit's
//!   knowing. Under X11 it also brings drops to the window.
//! - `ScreenReader` connects the widgets to the system's accessibility service.
//! - `work_area` is the room on the monitor that the user is working on, in the units of a host's frame.
//! - `Painter` draws with OpenGL.

#[cfg(target_os = "macos")]
mod macos;
mod painter;
pub(crate) mod placement;
mod screen_reader;
#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;
#[cfg(target_os = "linux")]
mod x11_monitor;
#[cfg(target_os = "linux")]
mod xdnd;

use egui::os::OperatingSystem;

#[cfg(target_os = "macos")]
pub use macos::{FileDragging, KeyboardFocus, Timer, placement, work_area};
pub use painter::Painter;
pub use screen_reader::ScreenReader;
#[cfg(windows)]
pub use windows::{FileDragging, KeyboardFocus, Timer, prepare_window, work_area};
#[cfg(target_os = "linux")]
pub use x11::{KeyboardFocus, prepare_window};
#[cfg(target_os = "linux")]
pub use x11_monitor::work_area;
#[cfg(target_os = "linux")]
pub use xdnd::FileDragging;

/// Each decision that differs between the systems takes the system as an argument, so that it is tested on all of them.
pub const SYSTEM: OperatingSystem = OperatingSystem::from_target_os();

/// The timers' period: about one frame of the screen.
pub const TIMER_MILLISECONDS: u32 = 15;

/// The toolkit's positions need correcting on macOS alone.
#[cfg(not(target_os = "macos"))]
pub fn placement(_: &baseview::WindowContext) -> Option<placement::Placement> {
    None
}

/// The toolkit draws by `NSView`'s display link, and would crash on a macOS from before there was one.
pub fn can_open_window() -> bool {
    #[cfg(target_os = "macos")]
    return objc2::available!(macos = 14.0);
    #[cfg(not(target_os = "macos"))]
    true
}

/// Lets the toolkit change what belongs to the whole process, such as its DPI awareness on Windows.
#[cfg(feature = "standalone")]
pub fn assume_standalone() {
    // SAFETY: only `squall open` calls this function, before its one window opens.
    unsafe { baseview::assume_standalone_in_process() }
}
