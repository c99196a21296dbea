//! The editor's way to the plugin and its host.

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;

use super::params::Gesture;
use super::shared::{HostCall, HostLine, Shared};
use crate::editor::Host;
use crate::engine::{Assets, Monitor, ParamIndex, Patch};
use crate::files::{Error, Preset};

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
