//! The calls that the adapter makes to a VST3 host, all on its UI thread.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{FUnknown, int32, kResultOk};

use crate::kit::ParamIndex;
use crate::plugin::edits::{Edits, Gesture};
use crate::threads::lock;

pub struct Host {
    context: Mutex<Option<ComPtr<FUnknown>>>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The host's id of each parameter, in the catalog's order.
    param_ids: Box<[ParamID]>,
    is_ardour: AtomicBool,
}

impl Host {
    pub fn new(param_ids: Box<[ParamID]>) -> Self {
        Self {
            context: Mutex::default(),
            handler: Mutex::default(),
            param_ids,
            is_ardour: AtomicBool::new(false),
        }
    }

    pub fn set_context(&self, context: Option<ComPtr<FUnknown>>) {
        let mut name: String128 = [0; 128];
        if let Some(application) = context.as_ref().and_then(|context| context.cast::<IHostApplication>()) {
            // SAFETY: the reference keeps the host alive, and it writes its name into a `String128`.
            unsafe { application.getName(&mut name) };
        }
        let name = String::from_utf16_lossy(&name);
        // Mixbus is built on Ardour.
        self.is_ardour.store(name.contains("Ardour") || name.contains("Mixbus"), Ordering::Relaxed);
        let _old = std::mem::replace(&mut *lock(&self.context), context);
    }

    pub fn is_ardour(&self) -> bool {
        self.is_ardour.load(Ordering::Relaxed)
    }

    pub fn id_of(&self, param: ParamIndex) -> ParamID {
        self.param_ids[param]
    }

    #[cfg(target_os = "linux")]
    pub fn context(&self) -> Option<ComPtr<FUnknown>> {
        lock(&self.context).clone()
    }

    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        // The old handler is released after the lock, since its release runs the host's code.
        let _old = std::mem::replace(&mut *lock(&self.handler), handler);
    }

    /// Returns a new reference to the handler, so that no lock is held if the host calls back.
    fn handler(&self) -> Option<ComPtr<IComponentHandler>> {
        lock(&self.handler).clone()
    }

    /// Hosts built on JUCE keep a copy of each value. Unless told, they show stale ones after a
    /// state is loaded, and pedalboard writes them back over it.
    ///
    /// Ardour reads the values again by itself, and version 7 hangs if it is told while it loads a preset.
    pub fn announce_loaded_state(&self, name_flags: int32) {
        if !self.is_ardour() {
            self.restart(RestartFlags_::kParamValuesChanged | name_flags);
        }
    }

    /// Tells the host what to read again, if anything.
    pub fn restart(&self, flags: int32) {
        if let Some(handler) = self.handler().filter(|_| flags != 0) {
            // SAFETY: the reference keeps the handler alive.
            unsafe { handler.restartComponent(flags) };
        }
    }

    /// Sends the edits, and returns whether any was more than a gesture.
    pub fn send_edits(&self, edits: &Edits) -> bool {
        let Some(handler) = self.handler() else { return false };
        edits.take_gestures(|param, gesture| self.send_gesture(&handler, param, gesture));
        let batch = edits.take_batch();
        if !batch.is_empty() {
            self.send_batch(&handler, edits, &batch);
        }
        let is_dirty = edits.take_dirty();
        if let Some(handler) = is_dirty.then(|| handler.cast::<IComponentHandler2>()).flatten() {
            // SAFETY: the reference keeps the handler alive.
            unsafe { handler.setDirty(1) };
        }
        is_dirty
    }

    fn send_gesture(&self, handler: &ComPtr<IComponentHandler>, param: ParamIndex, gesture: Gesture) {
        let id = self.param_ids[param];
        // SAFETY: the reference keeps the handler alive.
        unsafe {
            match gesture {
                Gesture::Begin => handler.beginEdit(id),
                Gesture::Set(normalized) => handler.performEdit(id, normalized.into()),
                Gesture::End => handler.endEdit(id),
            }
        };
    }

    /// Sends a batch as one group edit. A host that has no group edits is told to read the values again.
    fn send_batch(&self, handler: &ComPtr<IComponentHandler>, edits: &Edits, batch: &[(ParamIndex, f32)]) {
        // SAFETY: the references keep the handler alive.
        unsafe {
            let Some(group) =
                handler.cast::<IComponentHandler2>().filter(|group| group.startGroupEdit() == kResultOk)
            else {
                handler.restartComponent(RestartFlags_::kParamValuesChanged);
                return;
            };
            for &(param, normalized) in batch {
                for gesture in edits.as_gesture(param, normalized) {
                    self.send_gesture(handler, param, gesture);
                }
            }
            group.finishGroupEdit();
        }
    }
}
