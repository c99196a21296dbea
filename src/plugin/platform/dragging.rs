//! Dragging a file out of the window, on Windows and macOS.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;

use baseview::WindowContext;
use drag::{DragItem, Image, Options};

use super::Timer;
use crate::panics;

const ICON: &[u8] = include_bytes!("dragged-file.png");

pub struct FileDragging {
    timer: Option<Timer>,
}

impl FileDragging {
    pub const TAKES_THE_MOUSE: bool = true;

    pub fn new(_: &WindowContext) -> Self {
        Self { timer: None }
    }

    /// On Windows a drag runs the host's code until it ends, which must not happen inside a frame. So a timer starts it.
    pub fn start(&mut self, window: &WindowContext, path: PathBuf) {
        let waiting = Cell::new(Some((window.clone(), path)));
        self.timer = Timer::start(Rc::new(move || {
            if let Some((window, path)) = waiting.take() {
                let (item, icon) = (DragItem::Files(vec![path]), Image::Raw(ICON.to_vec()));
                // The window has already said where the file is, in case no drag comes of it.
                let _ =
                    panics::catch(|| drag::start_drag(&window, item, icon, |_, _| {}, Options::default()));
            }
        }));
    }
}
