//! The editor in the framework's window, and its way to the host.

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp, RepaintNotifier,
};

use super::params::Gesture;
use super::shared::{HostCall, HostLine, Shared};
use crate::editor::{self, Editor, Host};
use crate::engine::{Assets, Monitor, ParamIndex, Patch};
use crate::files::{Error, Preferences, Preset, library};

pub struct Bridge {
    pub shared: Arc<Shared>,
    pub context: GuiContext,
    /// Passes a call to the host on its main thread, which need not be the window's.
    pub call: HostLine,
}

impl Host for Bridge {
    fn loads(&self) -> u64 {
        self.shared.loads()
    }

    fn preset(&self) -> Preset {
        self.shared.preset()
    }

    fn patch(&self) -> Patch {
        self.shared.params.saved_patch()
    }

    fn assets(&self) -> Arc<Assets> {
        self.shared.assets.current()
    }

    fn begin(&self, param: ParamIndex) {
        self.shared.params.perform(&self.context.param_setter(), param, Gesture::Begin);
    }

    fn set(&self, param: ParamIndex, value: f32) {
        self.shared.params.perform(&self.context.param_setter(), param, Gesture::Set(value));
    }

    fn end(&self, param: ParamIndex) {
        self.shared.params.perform(&self.context.param_setter(), param, Gesture::End);
    }

    fn replace(&self, preset: &Preset) -> Vec<Error> {
        let errors = self.shared.edit(preset.clone());
        (self.call)(HostCall::MarkDirty);
        errors
    }

    fn monitor(&self) -> &Monitor {
        &self.shared.monitor
    }
}

/// What the audio thread knows of the window.
pub struct Watch {
    pub state: Arc<EguiEditorState>,
    pub repaint: RepaintNotifier,
}

pub struct Window {
    shared: Arc<Shared>,
    call: HostLine,
    editor: Option<Editor>,
}

impl Window {
    pub fn create(shared: Arc<Shared>, call: HostLine) -> Option<(EguiEditor<Self>, Watch)> {
        let (size, zoom) = editor::size_and_zoom(&Preferences::load(&library::user_folder()));
        let state = EguiEditorState::from_size(LogicalSize::new(size.x * zoom, size.y * zoom), zoom);
        let least = editor::LEAST_SIZE * editor::ZOOMS[0];
        let settings = EguiNiceSettings::new().with_tile("Squall").with_resize_hint(
            ResizeHint::resizable().with_min_logical_size(LogicalSize::new(least.x, least.y)),
        );
        let watch = Watch { state: Arc::clone(&state), repaint: RepaintNotifier::new() };
        Some((
            nice_plug_egui::create_egui_editor(
                state,
                watch.repaint.clone(),
                settings,
                Self { shared, call, editor: None },
            )?,
            watch,
        ))
    }
}

impl NiceEguiApp for Window {
    fn build(&mut self, _: egui::Context, context: GuiContext, _: &mut Frame) -> Result<(), HandlerError> {
        let bridge =
            Box::new(Bridge { shared: Arc::clone(&self.shared), context, call: Arc::clone(&self.call) });
        match &mut self.editor {
            Some(editor) => editor.reopen(bridge),
            None => self.editor = Some(Editor::new(bridge, library::user_folder())),
        }
        (self.call)(HostCall::Wake);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        if let Some(editor) = &mut self.editor {
            editor.show(ui);
        }
        frame.set_key_capture(if editor::wants_keys(ui.ctx()) {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });
    }
}
