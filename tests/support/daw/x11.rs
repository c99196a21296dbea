//! The DAW's desktop on Linux: an X server of its own, with no window manager.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::rc::Rc;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;
use x11rb::{CURRENT_TIME, NONE};

pub struct Display(Child);

impl Display {
    pub fn reserve_for(command: &mut Command) -> Self {
        // The toolkit uses EGL if it finds an EGL driver.
        if command.get_args().any(|argument| argument.to_string_lossy().ends_with("under_glx")) {
            command.env("__EGL_VENDOR_LIBRARY_FILENAMES", "none");
        }
        let mut server = Command::new("Xvfb")
            .args("-displayfd 1 -screen 0 2560x1600x24 -nolisten tcp -noreset".split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("this test needs Xvfb");
        let number = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        command.env("DISPLAY", format!(":{number}"));
        Self(server)
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        // A server that is asked to end removes its socket and its lock.
        let _ = rustix::process::kill_process(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::TERM,
        );
        let _ = self.0.wait();
    }
}

/// Returns the counts of files, threads, and keys for thread-local storage.
pub fn resources_in_use() -> [usize; 3] {
    let count = |folder| std::fs::read_dir(folder).unwrap().count();
    // A few keys are taken once, when a library first needs one.
    [count("/proc/self/fd"), count("/proc/self/task"), first_free_key() / 32]
}

#[allow(unsafe_code, reason = "only libc can tell")]
fn first_free_key() -> usize {
    let mut key = 0;
    // SAFETY: the key is deleted before it is ever used.
    assert_eq!(unsafe { [libc::pthread_key_create(&mut key, None), libc::pthread_key_delete(key)] }, [0; 2]);
    key as usize
}

pub struct Desktop {
    x11: RustConnection,
    root: Window,
    /// The keys that have reached the DAW.
    pub keys: RefCell<String>,
    /// The characters on the keys, by key code.
    key_map: Vec<(u8, char)>,
}

impl Desktop {
    pub fn new() -> Self {
        let (x11, screen) = x11rb::connect(None).unwrap();
        let codes = x11.setup().min_keycode..x11.setup().max_keycode;
        let map = x11.get_keyboard_mapping(codes.start, codes.len() as u8).unwrap().reply().unwrap();
        let symbols = map.keysyms.chunks(map.keysyms_per_keycode.into()).map(|symbols| match symbols[0] {
            0xff0d => '\n',
            0xffe1 => super::cases::SHIFT,
            0xffe3 => super::cases::CONTROL,
            symbol => char::from_u32(symbol).unwrap_or('\0'),
        });
        let root = x11.setup().roots[screen].root;
        let key_map = codes.zip(symbols).collect();
        Self { x11, root, keys: RefCell::default(), key_map }
    }

    pub fn dispatch(&self) {
        while let Some(event) = self.x11.poll_for_event().unwrap() {
            if let Event::KeyPress(press) = event {
                self.keys
                    .borrow_mut()
                    .extend(self.key_map.iter().find(|key| key.0 == press.detail).map(|key| key.1));
            }
        }
    }

    fn fake(&self, kind: u8, detail: u8, [x, y]: [i32; 2]) {
        let request = self.x11.xtest_fake_input(kind, detail, CURRENT_TIME, self.root, x as i16, y as i16, 0);
        request.unwrap().check().unwrap();
    }

    pub fn set_button(&self, is_down: bool) {
        self.fake(if is_down { BUTTON_PRESS_EVENT } else { BUTTON_RELEASE_EVENT }, 1, [0; 2]);
    }

    pub fn set_key(&self, character: char, is_down: bool) {
        let (code, _) = *self.key_map.iter().find(|key| key.1 == character).unwrap();
        self.fake(if is_down { KEY_PRESS_EVENT } else { KEY_RELEASE_EVENT }, code, [0; 2]);
    }
}

/// One of the DAW's windows, at the screen's top left, for the plugin to put its own in.
pub struct Frame {
    desktop: Rc<Desktop>,
    id: Window,
    size: Cell<[u32; 2]>,
}

impl Frame {
    pub fn new(desktop: &Rc<Desktop>) -> Self {
        let x11 = &desktop.x11;
        let class = WindowClass::INPUT_OUTPUT;
        let id = x11.generate_id().unwrap();
        let style = CreateWindowAux::new().background_pixel(0).event_mask(EventMask::KEY_PRESS);
        x11.create_window(0, id, desktop.root, 0, 0, 1, 1, 0, class, NONE, &style).unwrap();
        x11.map_window(id).unwrap();
        x11.set_input_focus(InputFocus::POINTER_ROOT, id, CURRENT_TIME).unwrap().check().unwrap();
        Self { desktop: Rc::clone(desktop), id, size: Cell::new([1; 2]) }
    }

    pub fn handle(&self) -> *mut c_void {
        self.id as usize as *mut c_void
    }

    pub fn size(&self) -> [u32; 2] {
        self.size.get()
    }

    fn configure(&self, change: &ConfigureWindowAux) {
        self.desktop.x11.configure_window(self.id, change).unwrap().check().unwrap();
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        self.size.set([width, height]);
        self.configure(&ConfigureWindowAux::new().width(width).height(height));
    }

    pub fn raise(&self) {
        self.configure(&ConfigureWindowAux::new().stack_mode(StackMode::ABOVE));
    }

    pub fn hide(&self) {
        self.desktop.x11.unmap_window(self.id).unwrap().check().unwrap();
    }

    pub fn show(&self) {
        self.desktop.x11.map_window(self.id).unwrap().check().unwrap();
    }

    fn listen_for(&self, events: EventMask) {
        let change = ChangeWindowAttributesAux::new().event_mask(events);
        self.desktop.x11.change_window_attributes(self.id, &change).unwrap().check().unwrap();
    }

    /// Intercepts the plugin's requests to show and size its window, as GTK's sockets do.
    pub fn hold_back_child(&self) {
        self.listen_for(EventMask::KEY_PRESS | EventMask::SUBSTRUCTURE_REDIRECT);
    }

    pub fn show_child(&self) {
        self.listen_for(EventMask::KEY_PRESS);
        let [width, height] = self.size();
        let child = self.child().unwrap();
        self.desktop
            .x11
            .configure_window(child, &ConfigureWindowAux::new().width(width).height(height))
            .unwrap();
        self.desktop.x11.map_window(child).unwrap().check().unwrap();
    }

    fn child(&self) -> Option<Window> {
        self.desktop.x11.query_tree(self.id).unwrap().reply().unwrap().children.first().copied()
    }

    /// The size of the plugin's window, if there is one.
    pub fn child_size(&self) -> Option<[u32; 2]> {
        let shape = self.desktop.x11.get_geometry(self.child()?).unwrap().reply().ok()?;
        Some([shape.width.into(), shape.height.into()])
    }

    /// Whether the plugin's window has the keyboard's focus.
    pub fn child_has_focus(&self) -> bool {
        Some(self.desktop.x11.get_input_focus().unwrap().reply().unwrap().focus) == self.child()
    }

    /// The colours on the screen, from a pixel downwards.
    pub fn column(&self, [x, y]: [i32; 2], height: u16) -> Vec<u32> {
        let request = self.desktop.x11.get_image(
            ImageFormat::Z_PIXMAP,
            self.desktop.root,
            x as i16,
            y as i16,
            1,
            height,
            !0,
        );
        let bytes = request.unwrap().reply().map_or(Vec::new(), |image| image.data);
        bytes.chunks(4).map(|pixel| u32::from_le_bytes([pixel[0], pixel[1], pixel[2], 0])).collect()
    }

    pub fn move_pointer(&self, pixel: [i32; 2]) {
        self.desktop.fake(MOTION_NOTIFY_EVENT, 0, pixel);
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        let _ = self.desktop.x11.destroy_window(self.id).map(|request| request.check());
    }
}
