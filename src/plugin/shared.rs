//! What the plugin and its adapter both hold.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use nice_plug::prelude::PluginState;

use super::handoff::Handoff;
use super::params::HostParams;
use crate::engine::Assets;
use crate::files::{Preset, state};

/// The framework makes the plugin itself and never hands it back, so the plugin leaves its
/// `Shared` here for the adapter.
static NEWEST: Mutex<Weak<Shared>> = Mutex::new(Weak::new());
/// Held from the making of a plugin until its adapter has read [`NEWEST`].
static MAKING: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Shared {
    pub params: Arc<HostParams>,
    pub assets: Handoff<Assets>,
    /// The preset last loaded, for all that it holds besides parameters. Never touched by the
    /// audio thread.
    preset: Mutex<Preset>,
    /// A bit for each bus that the host listens to. The adapter sets it before each block.
    connected: AtomicU32,
}

impl Shared {
    pub fn for_new_instance() -> Arc<Self> {
        let shared = Arc::new(Self {
            params: Arc::default(),
            assets: Handoff::new(Assets::default()),
            preset: Mutex::default(),
            connected: AtomicU32::new(u32::MAX),
        });
        *lock(&NEWEST) = Arc::downgrade(&shared);
        shared
    }

    /// Runs `make`, and returns its result with the `Shared` of the plugin that it made.
    pub fn capture<T>(make: impl FnOnce() -> T) -> Option<(T, Arc<Self>)> {
        let _making = lock(&MAKING);
        let made = make();
        Some((made, std::mem::take(&mut *lock(&NEWEST)).upgrade()?))
    }

    pub fn set_connected(&self, buses: u32) {
        self.connected.store(buses, Ordering::Relaxed);
    }

    pub fn is_connected(&self, bus: usize) -> bool {
        self.connected.load(Ordering::Relaxed) & (1 << bus) != 0
    }

    pub fn save_state(&self, mut stream: impl Write) -> bool {
        let bytes = {
            let mut preset = lock(&self.preset);
            preset.patch = self.params.saved_patch();
            state::encode(&preset)
        };
        // A good moment to free any samples that have finished playing.
        self.assets.current();
        stream.write_all(&bytes).is_ok()
    }

    fn replace_preset(&self, mut preset: Preset) {
        preset.embed_samples();
        let mut current = lock(&self.preset);
        let (assets, missing) = preset.assets_reusing(Some((&current, &self.assets.current())));
        for error in missing {
            let _ = writeln!(std::io::stderr(), "Squall is playing without a sample: {error}");
        }
        self.assets.send(assets);
        *current = preset;
    }

    /// Loads all of a state or none of it. `tell_framework` must pass the parameters on.
    pub fn load_state(&self, stream: impl Read, tell_framework: impl FnOnce(PluginState) -> bool) -> bool {
        match state::decode(stream) {
            Ok(preset) => {
                let patch = preset.patch.clone();
                self.replace_preset(preset);
                self.params.load(&patch, tell_framework)
            }
            Err(error) => {
                let _ = writeln!(std::io::stderr(), "Squall kept its current sound: {error}");
                false
            }
        }
    }
}
