//! The work area of the monitor under the pointer, on Windows.

use egui::{Vec2, vec2};
use windows_sys::Win32::Foundation::POINT;
use windows_sys::Win32::Graphics::Gdi::{
    GetMonitorInfoW, MONITOR_DEFAULTTONEAREST, MONITORINFO, MonitorFromPoint,
};
use windows_sys::Win32::UI::WindowsAndMessaging::GetCursorPos;

/// Windows scales the work area as it does the host's own sizes on this thread.
pub fn work_area() -> Option<Vec2> {
    let mut pointer = POINT::default();
    let mut info = MONITORINFO { cbSize: size_of::<MONITORINFO>() as u32, ..MONITORINFO::default() };
    // SAFETY: both structs are whole. If the pointer cannot be read, its place stays on the main monitor.
    let is_known = unsafe {
        GetCursorPos(&mut pointer);
        GetMonitorInfoW(MonitorFromPoint(pointer, MONITOR_DEFAULTTONEAREST), &mut info) != 0
    };
    let area = info.rcWork;
    is_known.then(|| vec2((area.right - area.left) as f32, (area.bottom - area.top) as f32))
}
