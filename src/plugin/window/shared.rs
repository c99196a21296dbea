//! What the window shares with the host's UI thread. It lasts from one window to the next.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use keyboard_types::{KeyState, KeyboardEvent};

use super::frame::Size;
use super::guard::Fault;
use super::scale::Scales;
use crate::editor::GuardedEditor;
use crate::plugin::shared::Shared;
use crate::threads::lock;

pub struct WindowShared {
    pub shared: Arc<Shared>,
    pub zoom: Mutex<f32>,
    pub scales: Mutex<Scales>,
    pub editor: Mutex<GuardedEditor>,
    pub wants_keys: AtomicBool,
    pub keys_from_host: Mutex<Vec<KeyboardEvent>>,
    wanted_size: Mutex<Option<Size>>,
    fault: Mutex<Option<Fault>>,
}

impl WindowShared {
    pub fn new(shared: Arc<Shared>, editor: GuardedEditor) -> Self {
        Self {
            shared,
            zoom: Mutex::new(1.0),
            scales: Mutex::default(),
            editor: Mutex::new(editor),
            wants_keys: AtomicBool::new(false),
            keys_from_host: Mutex::default(),
            wanted_size: Mutex::default(),
            fault: Mutex::default(),
        }
    }

    pub fn request_size(&self, size: Size) {
        *lock(&self.wanted_size) = Some(size);
        self.shared.wake_main_thread();
    }

    pub fn take_size_request(&self) -> Option<Size> {
        lock(&self.wanted_size).take()
    }

    pub fn fail(&self, fault: Fault) {
        *lock(&self.fault) = Some(fault);
        self.shared.wake_main_thread();
    }

    pub fn has_failed(&self) -> bool {
        lock(&self.fault).is_some()
    }

    /// Queues a key if the window wants keys. The release follows at once, since not every host offers one.
    pub fn offer_key(&self, press: KeyboardEvent) -> bool {
        let wants_keys = self.wants_keys.load(Ordering::Relaxed);
        if wants_keys {
            let release = KeyboardEvent { state: KeyState::Up, ..press.clone() };
            lock(&self.keys_from_host).extend([press, release]);
            self.shared.repaint.raise();
        }
        wants_keys
    }

    /// Clears up after a window that has gone. `panic` is the message of the panic that ended it, if there was one.
    pub fn close(&self, panic: Option<String>) {
        let panic = match lock(&self.fault).take() {
            Some(Fault::Panic(message)) => Some(message),
            _ => panic,
        };
        // If the host closes the window from inside a frame, the editor is in use further up this stack.
        self.editor.clear_poison();
        match (self.editor.try_lock(), panic) {
            (Ok(mut editor), Some(message)) => editor.fail(message),
            (Ok(mut editor), None) => editor.close(),
            (Err(_), _) => self.shared.edits.end_gestures(),
        }
        self.take_size_request();
        lock(&self.keys_from_host).clear();
        self.wants_keys.store(false, Ordering::Relaxed);
        self.shared.is_window_open.store(false, Ordering::Relaxed);
    }
}
