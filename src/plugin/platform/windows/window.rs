//! The toolkit's window, as Windows knows it.

use baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};

pub fn handle_of(window: &WindowContext) -> Option<HWND> {
    let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else { return None };
    Some(handle.hwnd.get() as HWND)
}

/// Keeps this library loaded until the host ends. A screen reader may hold the window's widgets after it has
/// closed, and would crash the host by calling code that has been unloaded.
pub fn prepare_window(_: &WindowContext) {
    let flags = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
    // SAFETY: with these flags the name is any address in the library.
    unsafe { GetModuleHandleExW(flags, (prepare_window as *const ()).cast(), &mut std::ptr::null_mut()) };
}
