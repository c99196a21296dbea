//! What the window needs from each system and its toolkit does not do.
//!
//! - `KeyboardFocus` keeps the keys with the host, except while text is typed.
//! - `Timer` calls back on the UI thread. Under X11 only the host can do that, so there is none.

#[cfg(target_os = "macos")]
mod macos;
#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;

#[cfg(target_os = "macos")]
pub use macos::{KeyboardFocus, Timer};
#[cfg(windows)]
pub use windows::{KeyboardFocus, Timer};
#[cfg(target_os = "linux")]
pub use x11::{KeyboardFocus, prepare_to_draw};

/// The timers' period: about one frame of the screen.
pub const TIMER_MILLISECONDS: u32 = 15;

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
    // SAFETY: only `squall open` calls this, before its one window opens.
    unsafe { nice_plug_egui::baseview::assume_standalone_in_process() }
}
