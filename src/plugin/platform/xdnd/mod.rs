//! Drag and drop under X11, by version 5 of the XDND protocol.
//!
//! Each side has a connection and a thread of its own, since the toolkit passes none of the protocol's messages on.

mod client;
mod proxy;
mod source;

use std::path::PathBuf;

use baseview::WindowContext;

use super::x11::id_of;
use proxy::DropProxy;
use source::DragSource;

pub struct FileDragging {
    _proxy: Option<DropProxy>,
    source: Option<DragSource>,
}

impl FileDragging {
    pub fn new(window: &WindowContext) -> Self {
        Self { _proxy: id_of(window).and_then(DropProxy::start), source: None }
    }

    pub fn start(&mut self, _: &WindowContext, path: PathBuf) {
        self.source.take();
        self.source = DragSource::start(path);
    }

    /// The window keeps the pointer for as long as the button is down.
    pub fn has_missed_release(&mut self, _: &WindowContext) -> bool {
        false
    }
}
