//! What runs inside the window: on a thread of its own under X11, and on the UI thread elsewhere.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use egui::{Context, Event, FullOutput, RawInput, ViewportCommand};
use nice_plug_egui::baseview::dpi::LogicalSize;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{App, Frame, KeyCapture};

use super::Size;
use super::thread_end::Running;
use crate::editor::{self, GuardedEditor};
use crate::plugin::platform::KeyboardFocus;
use crate::plugin::shared::Shared;
use crate::threads::lock;

/// What the window shares with the host's UI thread. It lasts from one window to the next.
pub struct WindowShared {
    pub shared: Arc<Shared>,
    pub zoom: Mutex<f32>,
    /// The screen's scale at the last resize. Under X11 the toolkit tells no other thread when it changes.
    pub scale: Mutex<Option<f64>>,
    editor: Mutex<GuardedEditor>,
    wanted_size: Mutex<Option<Size>>,
    is_typing: AtomicBool,
    keys_from_host: Mutex<Vec<Event>>,
}

impl WindowShared {
    pub fn new(shared: Arc<Shared>, editor: GuardedEditor) -> Self {
        Self {
            shared,
            zoom: Mutex::new(1.0),
            scale: Mutex::default(),
            editor: Mutex::new(editor),
            wanted_size: Mutex::default(),
            is_typing: AtomicBool::new(false),
            keys_from_host: Mutex::default(),
        }
    }

    pub fn request_size(&self, size: Size) {
        *lock(&self.wanted_size) = Some(size);
        self.shared.wake_main_thread();
    }

    pub fn take_size_request(&self) -> Option<Size> {
        lock(&self.wanted_size).take()
    }

    pub fn offer_key(&self, events: impl IntoIterator<Item = Event>) -> bool {
        let is_typing = self.is_typing.load(Ordering::Relaxed);
        if is_typing {
            lock(&self.keys_from_host).extend(events);
            self.shared.repaint.request_repaint();
        }
        is_typing
    }

    /// For when the window has gone, with the message of the panic that ended it if there was one.
    pub fn close(&self, panic: Option<String>) {
        // If the host closes the window from inside a frame, the editor is in use further up this stack.
        self.editor.clear_poison();
        match (self.editor.try_lock(), panic) {
            (Ok(mut editor), Some(message)) => editor.fail(message),
            (Ok(mut editor), None) => editor.close(),
            (Err(_), _) => self.shared.edits.end_gestures(),
        }
        self.take_size_request();
        lock(&self.keys_from_host).clear();
        self.is_typing.store(false, Ordering::Relaxed);
        self.shared.is_window_open.store(false, Ordering::Relaxed);
    }
}

pub struct Content {
    state: Arc<WindowShared>,
    is_hosted: bool,
    focus: KeyboardFocus,
    running: Option<Running>,
}

impl Content {
    pub fn new(state: Arc<WindowShared>, is_hosted: bool, running: Running) -> Self {
        Self { state, is_hosted, focus: KeyboardFocus::default(), running: Some(running) }
    }

    fn share_keyboard(&mut self, context: &Context, frame: &mut Frame) {
        let is_typing = editor::wants_keys(context);
        self.state.is_typing.store(is_typing, Ordering::Relaxed);
        frame.set_key_capture(if is_typing { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll });
        if self.is_hosted {
            self.focus.follow(
                frame.baseview_window(),
                is_typing,
                context.input(|input| input.pointer.any_pressed()),
            );
        }
    }
}

impl App for Content {
    fn build(&mut self, egui: Context, frame: &mut Frame) -> Result<(), HandlerError> {
        if let Some(running) = self.running.take() {
            running.until_this_thread_ends();
        }
        #[cfg(target_os = "linux")]
        crate::plugin::platform::prepare_to_draw(frame.baseview_window());
        egui.add_plugin(DragPastTheEdge);
        if self.is_hosted {
            egui.add_plugin(Hosted(Arc::clone(&self.state)));
        }
        self.share_keyboard(&egui, frame);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        lock(&self.state.editor).show(ui);
        self.share_keyboard(ui.ctx(), frame);
    }

    fn resized(&mut self, size: WindowSize) {
        *lock(&self.state.scale) = Some(size.scale_factor / f64::from(*lock(&self.state.zoom)));
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        *lock(&self.state.zoom) = zoom;
    }
}

/// Leaves the keys, the window's size and its closing to the host.
struct Hosted(Arc<WindowShared>);

impl egui::Plugin for Hosted {
    fn debug_name(&self) -> &'static str {
        "Hosted"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        if self.0.is_typing.load(Ordering::Relaxed) {
            input.events.append(&mut lock(&self.0.keys_from_host));
        } else {
            // The focus goes back to the host after each click. egui would then forget that Shift is down.
            input.events.retain(|event| !matches!(event, Event::Key { .. } | Event::WindowFocused(false)));
        }
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        for viewport in output.viewport_output.values_mut() {
            viewport.commands.retain(|command| match *command {
                ViewportCommand::InnerSize(size) => {
                    let (size, scale) = (size * context.zoom_factor(), context.native_pixels_per_point());
                    let size = LogicalSize::new(size.x, size.y).into();
                    self.0.request_size(Size::from_size(size, scale.unwrap_or(1.0).into()));
                    false
                }
                // The toolkit ends a window that cannot have the focus, such as one that the host has just
                // hidden. On the other systems `KeyboardFocus` takes it.
                ViewportCommand::Focus => cfg!(target_os = "macos"),
                // egui asks for this at Ctrl+Q.
                ViewportCommand::Close => false,
                _ => true,
            });
        }
    }
}

/// egui ends a drag when told that the pointer has left the window, which is where the resize corner
/// and the knobs near an edge are dragged to.
struct DragPastTheEdge;

impl egui::Plugin for DragPastTheEdge {
    fn debug_name(&self) -> &'static str {
        "DragPastTheEdge"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        if context.input(|input| input.pointer.any_down()) {
            input.events.retain(|event| *event != Event::PointerGone);
        }
    }
}
