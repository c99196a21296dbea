//! What a screen reader asks for, on whichever thread.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use egui::accesskit::{ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, TreeUpdate};

use crate::threads::{RepaintFlag, lock};

#[derive(Clone)]
pub struct Requests {
    is_active: Arc<AtomicBool>,
    actions: Arc<Mutex<Vec<ActionRequest>>>,
    repaint: RepaintFlag,
}

impl Requests {
    pub fn new(repaint: RepaintFlag) -> Self {
        Self { is_active: Arc::default(), actions: Arc::default(), repaint }
    }

    pub fn is_active(&self) -> bool {
        self.is_active.load(Ordering::Relaxed)
    }

    pub fn take_actions(&self) -> Vec<ActionRequest> {
        std::mem::take(&mut lock(&self.actions))
    }
}

impl ActivationHandler for Requests {
    /// The tree comes with the next frame.
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.is_active.store(true, Ordering::Relaxed);
        self.repaint.raise();
        None
    }
}

impl DeactivationHandler for Requests {
    fn deactivate_accessibility(&mut self) {
        self.is_active.store(false, Ordering::Relaxed);
    }
}

impl ActionHandler for Requests {
    fn do_action(&mut self, request: ActionRequest) {
        lock(&self.actions).push(request);
        self.repaint.raise();
    }
}
