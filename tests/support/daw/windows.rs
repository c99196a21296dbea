//! The DAW's desktop on Windows.
#![allow(unsafe_code, reason = "it calls the window system")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each call is given live handles and whole structs")]

use std::cell::{Cell, OnceCell, RefCell};
use std::ffi::c_void;
use std::process::Command;
use std::ptr::{null, null_mut};
use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};

use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::Graphics::OpenGL::*;
use windows_sys::Win32::System::Ole::OleInitialize;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use super::cases::{CONTROL, SHIFT};

/// There is one screen, so the tests take turns.
pub struct Display {
    _turn: MutexGuard<'static, ()>,
}

impl Display {
    pub fn reserve_for(_: &mut Command) -> Self {
        static SCREEN: Mutex<()> = Mutex::new(());
        Self { _turn: SCREEN.lock().unwrap_or_else(PoisonError::into_inner) }
    }
}

/// Returns no counts, since resources are counted on Linux only.
pub fn resources_in_use() -> [usize; 0] {
    []
}

pub fn set_button(is_down: bool) {
    unsafe { mouse_event(if is_down { MOUSEEVENTF_LEFTDOWN } else { MOUSEEVENTF_LEFTUP }, 0, 0, 0, 0) };
}

pub fn move_pointer([x, y]: [i32; 2]) {
    unsafe {
        SetCursorPos(x, y);
        mouse_event(MOUSEEVENTF_MOVE, 0, 0, 0, 0);
    }
}

pub struct Desktop {
    /// The keys that have reached the DAW's message loop, where its shortcuts are.
    pub keys: RefCell<String>,
    reader: OnceCell<HGLRC>,
}

impl Desktop {
    pub fn new() -> Self {
        // Every DAW initialises OLE on its UI thread.
        unsafe { OleInitialize(null()) };
        let class = WNDCLASSW {
            lpfnWndProc: Some(DefWindowProcW),
            lpszClassName: w!("frame"),
            hbrBackground: unsafe { GetStockObject(BLACK_BRUSH) },
            ..Default::default()
        };
        assert_ne!(unsafe { RegisterClassW(&class) }, 0);
        Self { keys: RefCell::default(), reader: OnceCell::new() }
    }

    pub fn dispatch(&self) {
        let mut message = MSG::default();
        // Windows that draw slowly may never leave the queue empty.
        for _ in 0..20 {
            if unsafe { PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) } == 0 {
                return;
            }
            if message.message == WM_KEYDOWN {
                self.keys.borrow_mut().push(match message.wParam as u16 {
                    VK_RETURN => '\n',
                    VK_SHIFT => SHIFT,
                    VK_CONTROL => CONTROL,
                    code => char::from(code as u8).to_ascii_lowercase(),
                });
            }
            unsafe {
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
    }

    pub fn set_button(&self, is_down: bool) {
        set_button(is_down);
    }

    pub fn set_key(&self, character: char, is_down: bool) {
        let code = match character {
            '\n' => VK_RETURN as u8,
            SHIFT => VK_SHIFT as u8,
            CONTROL => VK_CONTROL as u8,
            _ => character.to_ascii_uppercase() as u8,
        };
        let scan_code = unsafe { MapVirtualKeyW(code.into(), MAPVK_VK_TO_VSC) } as u8;
        unsafe { keybd_event(code, scan_code, if is_down { 0 } else { KEYEVENTF_KEYUP }, 0) };
    }
}

/// One of the DAW's windows, at the screen's top left, for the plugin to put its own in.
pub struct Frame {
    desktop: Rc<Desktop>,
    window: HWND,
    size: Cell<[u32; 2]>,
}

impl Frame {
    pub fn new(desktop: &Rc<Desktop>) -> Self {
        let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN;
        let none = null_mut();
        let window =
            unsafe { CreateWindowExW(0, w!("frame"), null(), style, 0, 0, 1, 1, none, none, none, null()) };
        assert!(!window.is_null());
        unsafe {
            SetForegroundWindow(window);
            SetFocus(window);
        }
        Self { desktop: Rc::clone(desktop), window, size: Cell::new([1; 2]) }
    }

    pub fn handle(&self) -> *mut c_void {
        self.window
    }

    pub fn size(&self) -> [u32; 2] {
        self.size.get()
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        self.size.set([width, height]);
        unsafe { SetWindowPos(self.window, null_mut(), 0, 0, width as i32, height as i32, SWP_NOZORDER) };
    }

    pub fn raise(&self) {
        unsafe { SetWindowPos(self.window, HWND_TOP, 0, 0, 0, 0, SWP_NOMOVE | SWP_NOSIZE) };
    }

    pub fn hide(&self) {
        unsafe { ShowWindow(self.window, SW_HIDE) };
    }

    pub fn show(&self) {
        unsafe { ShowWindow(self.window, SW_SHOW) };
    }

    pub fn hold_back_child(&self) {
        self.hide();
    }

    pub fn show_child(&self) {
        unsafe { ShowWindow(self.window, SW_SHOW) };
    }

    fn child(&self) -> Option<HWND> {
        Some(unsafe { GetWindow(self.window, GW_CHILD) }).filter(|child| !child.is_null())
    }

    /// The size of the plugin's window, if there is one.
    pub fn child_size(&self) -> Option<[u32; 2]> {
        let mut rect = RECT::default();
        unsafe { GetClientRect(self.child()?, &mut rect) };
        Some([rect.right as u32, rect.bottom as u32])
    }

    /// Whether the plugin's window has the keyboard's focus.
    pub fn child_has_focus(&self) -> bool {
        Some(unsafe { GetFocus() }) == self.child()
    }

    /// The colours of the window's last frame, from a pixel downwards. They are read from OpenGL, since
    /// Debian's Wine 8 never copies what a child window draws there to the screen.
    pub fn column(&self, [x, y]: [i32; 2], height: u16) -> Vec<u32> {
        let (Some(child), Some([_, rows])) = (self.child(), self.child_size()) else { return Vec::new() };
        let mut pixels = vec![[0_u8; 4]; height.into()];
        let height = i32::from(height);
        unsafe {
            let device = GetDC(child);
            assert_ne!(
                wglMakeCurrent(device, *self.desktop.reader.get_or_init(|| wglCreateContext(device))),
                0
            );
            glReadPixels(
                x,
                rows as i32 - y - height,
                1,
                height,
                GL_RGBA,
                GL_UNSIGNED_BYTE,
                pixels.as_mut_ptr().cast(),
            );
            wglMakeCurrent(null_mut(), null_mut());
            ReleaseDC(child, device);
        }
        pixels.into_iter().rev().map(|pixel| u32::from_be_bytes(pixel) >> 8).collect()
    }

    pub fn move_pointer(&self, pixel: [i32; 2]) {
        move_pointer(pixel);
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        unsafe { DestroyWindow(self.window) };
    }
}
