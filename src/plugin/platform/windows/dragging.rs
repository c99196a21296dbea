//! Dragging a file out of the window, by OLE.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use baseview::WindowContext;
use windows::Win32::Foundation::{DRAGDROP_S_CANCEL, DRAGDROP_S_DROP, DRAGDROP_S_USEDEFAULTCURSORS, S_OK};
use windows::Win32::System::Com::IDataObject;
use windows::Win32::System::Ole::{DROPEFFECT, DROPEFFECT_COPY, DoDragDrop, IDropSource, IDropSource_Impl};
use windows::Win32::System::SystemServices::{MK_LBUTTON, MODIFIERKEYS_FLAGS};
use windows::Win32::UI::Shell::{BHID_DataObject, IShellItem, SHCreateItemFromParsingName};
use windows_core::{BOOL, HRESULT, HSTRING, implement};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetCapture, ReleaseCapture};

use super::timer::Timer;
use super::window::handle_of;

pub struct FileDragging {
    timer: Option<Timer>,
    is_dragging: Rc<Cell<bool>>,
}

impl FileDragging {
    pub fn new(_: &WindowContext) -> Self {
        Self { timer: None, is_dragging: Rc::default() }
    }

    /// A drag runs the host's code until it ends, which must not happen inside a frame. So a timer starts it.
    pub fn start(&mut self, window: &WindowContext, path: PathBuf) {
        let window = window.clone();
        let path = Cell::new(Some(path));
        let is_dragging = Rc::clone(&self.is_dragging);
        self.timer = Timer::start(Rc::new(move || {
            if let Some(path) = path.take().filter(|_| has_capture(&window)) {
                is_dragging.set(true);
                // The window has already said where the file is, in case no drag comes of it.
                let _ = drag(&path);
                is_dragging.set(false);
            }
        }));
    }

    /// Besides a drag, any other window can take the mouse: a host's dialog, or the switcher of Alt+Tab.
    pub fn has_missed_release(&mut self, window: &WindowContext) -> bool {
        !self.is_dragging.get() && !has_capture(window)
    }
}

/// The toolkit has the capture from a press to its release.
fn has_capture(window: &WindowContext) -> bool {
    // SAFETY: `GetCapture` takes no arguments.
    handle_of(window) == Some(unsafe { GetCapture() })
}

/// Returns once the file has been dropped.
fn drag(path: &Path) -> windows_core::Result<()> {
    // The shell takes only whole paths with backslashes.
    let path = HSTRING::from(std::path::absolute(path)?.as_path());
    // SAFETY: the toolkit has initialised OLE on this thread, and every argument outlives its call.
    unsafe {
        let item: IShellItem = SHCreateItemFromParsingName(&path, None)?;
        let file: IDataObject = item.BindToHandler(None, &BHID_DataObject)?;
        // When the toolkit loses the capture, it releases whoever has it. That would be OLE, which then tracks the
        // pointer over no other program.
        ReleaseCapture();
        DoDragDrop(&file, &IDropSource::from(DropSource), DROPEFFECT_COPY, &mut DROPEFFECT::default()).ok()
    }
}

#[implement(IDropSource)]
struct DropSource;

impl IDropSource_Impl for DropSource_Impl {
    fn QueryContinueDrag(&self, is_escape_pressed: BOOL, keys: MODIFIERKEYS_FLAGS) -> HRESULT {
        match (is_escape_pressed.as_bool(), keys.contains(MK_LBUTTON)) {
            (true, _) => DRAGDROP_S_CANCEL,
            (false, true) => S_OK,
            (false, false) => DRAGDROP_S_DROP,
        }
    }

    fn GiveFeedback(&self, _: DROPEFFECT) -> HRESULT {
        DRAGDROP_S_USEDEFAULTCURSORS
    }
}
