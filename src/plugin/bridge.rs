//! The editor's access to the plugin and its host.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::shared::Shared;
use crate::editor::{Edit, Outdated, PluginAccess};
use crate::engine::Monitor;
use crate::files::Error;
use crate::kit::{Assets, Patch};
use crate::preset::{Preset, SampleFile};

#[derive(Clone)]
pub struct Bridge(pub Arc<Shared>);

impl PluginAccess for Bridge {
    fn is_effect(&self) -> bool {
        self.0.is_effect
    }

    fn is_in_ardour(&self) -> bool {
        self.0.is_in_ardour.load(Ordering::Relaxed)
    }

    fn loads(&self) -> u64 {
        self.0.loads()
    }

    fn load_error(&self) -> Option<Error> {
        self.0.load_error()
    }

    fn preset(&self) -> Preset {
        self.0.preset()
    }

    fn patch(&self) -> Patch {
        self.0.params.saved_patch()
    }

    fn assets(&self) -> Arc<Assets> {
        self.0.assets.current()
    }

    fn frozen(&self) -> Option<SampleFile> {
        self.0.frozen()
    }

    fn apply(&self, edit: Edit) -> Result<Vec<Error>, Outdated> {
        self.0.apply(edit)
    }

    fn end_gestures(&self) {
        self.0.edits.end_gestures();
        self.0.wake_main_thread();
    }

    fn monitor(&self) -> &Monitor {
        &self.0.monitor
    }

    fn has_engine_failed(&self) -> bool {
        self.0.has_engine_failed()
    }
}
