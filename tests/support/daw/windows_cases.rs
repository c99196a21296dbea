//! What the plugin must do in a DAW on Windows alone.
#![allow(unsafe_code, reason = "it calls the window system")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each call is given live handles and whole structs")]

use std::ptr::null_mut;
use std::thread::sleep;
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::FreeLibrary;
use windows_sys::Win32::System::LibraryLoader::*;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::SetCapture;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::desktop::{move_pointer, set_button};
use super::places::*;
use super::process::MAX_WAIT;
use super::{Daw, Plugin, Quirks};

impl Daw {
    /// Drags the kick's pad out, and lets go at the last of these pixels of the screen after a second and a half at each.
    fn drag_kick_out(&mut self, track: usize, way: Vec<[i32; 2]>) {
        let [x, y] = self.press(track, KICK_PAD);
        let window = unsafe { GetWindow(self.frame(track).handle(), GW_CHILD) };
        let own = window as usize;
        let ui_thread = unsafe { GetWindowThreadProcessId(window, null_mut()) };
        self.run_for(Duration::from_millis(300));
        move_pointer([x, y + 200]);
        // The UI thread stays inside OLE until the drop, so the user has a thread too.
        let user = std::thread::spawn(move || {
            let capture = || {
                let mut info =
                    GUITHREADINFO { cbSize: size_of::<GUITHREADINFO>() as u32, ..Default::default() };
                unsafe { GetGUIThreadInfo(ui_thread, &mut info) };
                info.hwndCapture as usize
            };
            let start = Instant::now();
            while capture() == own && start.elapsed() < MAX_WAIT {
                sleep(Duration::from_millis(10));
            }
            for pixel in way {
                move_pointer(pixel);
                sleep(Duration::from_millis(1_500));
            }
            let has_ole_the_mouse = ![0, own].contains(&capture());
            set_button(false);
            has_ole_the_mouse
        });
        self.wait_until("the file is dropped", |_| user.is_finished());
        assert!(user.join().unwrap(), "without the capture, the drag would reach no other program");
        self.run_for(Duration::from_millis(500));
    }
}

#[test]
#[ignore = "it opens windows"]
fn a_pad_is_dragged_to_another_window_and_does_nothing_if_it_comes_back() {
    Daw::run_with_display(|daw| {
        let [source, target] = [(); 2].map(|()| daw.add_open(Quirks::default()));
        unsafe { SetWindowPos(daw.frame(target).handle(), null_mut(), 1_300, 0, 0, 0, SWP_NOSIZE) };
        let [x, y] = daw.pixel_at(source, KICK_PAD);
        daw.drag_kick_out(source, vec![[x, 1_000], [x + 150, y]]);
        daw.drag_kick_out(source, vec![[1_300 + x, y]]);
        daw.wait_until("the other kick is fitted", |daw| {
            daw.saved_text(target).contains("model = \"fitted\"")
        });
        daw.run_for(Duration::from_secs(1));
        assert!(!daw.saved_text(source).contains("fitted"), "the snare took the kick's own file");
    });
}

#[test]
#[ignore = "it opens windows"]
fn a_knob_is_let_go_when_another_window_takes_the_mouse() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        daw.begin_turning(track, KICK_DECAY);
        unsafe { SetCapture(daw.frame(track).handle()) };
        daw.wait_until("the gesture ends", |daw| !daw.calls(track).has_open_gestures());
        daw.set_button(false);
    });
}

#[test]
#[ignore = "it opens windows"]
fn the_library_stays_loaded_for_screen_readers_once_it_has_had_a_window() {
    Daw::run_with_display(|daw| {
        let track = daw.add_open(Quirks::default());
        let library =
            unsafe { GetClassLongPtrW(GetWindow(daw.frame(track).handle(), GW_CHILD), GCLP_HMODULE) };
        let state = daw.plugin(track).save();
        for _ in 0..10 {
            unsafe { FreeLibrary(library as _) };
        }
        assert_ne!(unsafe { GetModuleFileNameW(library as _, [0; 260].as_mut_ptr(), 260) }, 0);
        assert!(daw.plugin(track).load(&state));
    });
}
