//! The editor in the framework's window.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::AtomicF32;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditor, EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp,
    RepaintNotifier,
};

use super::bridge::Bridge;
use super::shared::{HostCall, HostLine, Shared};
use crate::editor::{self, Editor};
use crate::files::{Preferences, library};

/// What the audio thread knows of the window.
pub struct Watch {
    pub state: Arc<EguiEditorState>,
    pub repaint: RepaintNotifier,
}

/// The framework's editor, but for the size that hosts are given. Its own leaves out the zoom until
/// the window is first resized, and on macOS always, so the host's frame would not fit.
pub struct Window {
    inner: EguiEditor<Content>,
    shared: Arc<Shared>,
    state: Arc<EguiEditorState>,
    /// The screen's pixels for each point, without the zoom.
    screen_scale: Arc<AtomicF32>,
}

impl Window {
    pub fn create(shared: Arc<Shared>, call: HostLine) -> Option<(Self, Watch)> {
        let (size, zoom) = editor::size_and_zoom(&Preferences::load(&library::user_folder()));
        let state = EguiEditorState::from_size(LogicalSize::new(size.x, size.y), zoom);
        let least = editor::LEAST_SIZE * editor::ZOOMS[0];
        let settings = EguiNiceSettings::new().with_tile("Squall").with_resize_hint(
            ResizeHint::resizable().with_min_logical_size(LogicalSize::new(least.x, least.y)),
        );
        let watch = Watch { state: Arc::clone(&state), repaint: RepaintNotifier::new() };
        let screen_scale = Arc::new(AtomicF32::new(1.0));
        let content = Content {
            shared: Arc::clone(&shared),
            call,
            editor: None,
            opening: None,
            state: Arc::clone(&state),
            screen_scale: Arc::clone(&screen_scale),
        };
        let inner =
            nice_plug_egui::create_egui_editor(Arc::clone(&state), watch.repaint.clone(), settings, content)?;
        Some((Self { inner, shared, state, screen_scale }, watch))
    }
}

impl nice_plug::editor::Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let host = host.map(|host| self.shared.frame.share(host));
        self.inner.spawn(parent, wait_for_parent, fallback_scale, context, host)
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(
            zoomed_size(&self.state).into(),
            self.screen_scale.load(Ordering::Relaxed).into(),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        self.inner.resize_hint()
    }
}

fn zoomed_size(state: &EguiEditorState) -> LogicalSize<f32> {
    let (size, zoom) = (state.logical_size(), state.user_scale_factor());
    LogicalSize::new(size.width * zoom, size.height * zoom)
}

struct Content {
    shared: Arc<Shared>,
    call: HostLine,
    editor: Option<Editor>,
    /// Until the first frame: the size that the window opened at, and the scale that the host was given.
    opening: Option<(LogicalSize<f32>, f32)>,
    state: Arc<EguiEditorState>,
    screen_scale: Arc<AtomicF32>,
}

impl NiceEguiApp for Content {
    fn build(&mut self, egui: egui::Context, context: GuiContext, _: &mut Frame) -> Result<(), HandlerError> {
        egui.add_plugin(DragPastTheEdge);
        self.opening = Some((zoomed_size(&self.state), self.screen_scale.load(Ordering::Relaxed)));
        let bridge =
            Box::new(Bridge { shared: Arc::clone(&self.shared), context, call: Arc::clone(&self.call) });
        match &mut self.editor {
            Some(editor) => editor.reopen(bridge),
            None => self.editor = Some(Editor::new(bridge, library::user_folder())),
        }
        (self.call)(HostCall::Wake);
        Ok(())
    }

    fn resized(&mut self, size: WindowSize) {
        self.screen_scale.store(size.scale_factor as f32 / self.state.user_scale_factor(), Ordering::Relaxed);
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        // Hosts ask for the size before there is a window to learn the screen's scale from.
        let scale = ui.ctx().native_pixels_per_point().unwrap_or(1.0);
        if let Some((size, _)) = self.opening.take().filter(|(_, guess)| (guess - scale).abs() > 0.01) {
            self.screen_scale.store(scale, Ordering::Relaxed);
            (self.call)(HostCall::Resize(size.into(), scale));
        }
        if let Some(editor) = &mut self.editor {
            editor.show(ui);
        }
        for command in ui.ctx().viewport(|viewport| viewport.commands.clone()) {
            if let egui::ViewportCommand::InnerSize(size) = command {
                let size = size * ui.ctx().zoom_factor();
                (self.call)(HostCall::Resize(size.into(), self.screen_scale.load(Ordering::Relaxed)));
            }
        }
        frame.set_key_capture(if editor::wants_keys(ui.ctx()) {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });
    }
}

/// egui ends a drag when told that the pointer has left the window, which is where the resize corner
/// and the knobs near an edge are dragged to.
struct DragPastTheEdge;

impl egui::Plugin for DragPastTheEdge {
    fn debug_name(&self) -> &'static str {
        "DragPastTheEdge"
    }

    fn input_hook(&mut self, context: &egui::Context, input: &mut egui::RawInput) {
        if context.input(|input| input.pointer.any_down()) {
            input.events.retain(|event| *event != egui::Event::PointerGone);
        }
    }
}
