//! What the plugin and its adapter both hold.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use nice_plug::prelude::PluginState;

use super::handoff::Handoff;
use super::params::HostParams;
use crate::engine::Assets;
use crate::files::{Preset, state};
use crate::sequencer::Song;

/// The framework makes the plugin itself and never hands it back, so the plugin leaves its
/// `Shared` here for the adapter.
static NEWEST: Mutex<Weak<Shared>> = Mutex::new(Weak::new());
/// Held from the making of a plugin until its adapter has read [`NEWEST`].
static MAKING: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub type MarkDirty = Arc<dyn Fn() + Send + Sync>;

pub struct Shared {
    pub params: Arc<HostParams>,
    pub assets: Handoff<Assets>,
    /// The preset last loaded, for all that it holds besides parameters. Never touched by the
    /// audio thread.
    preset: Mutex<Preset>,
    /// A bit for each bus that the host listens to. The adapter sets it before each block.
    connected: AtomicU32,
    has_new_block: AtomicBool,
    /// Tells the host that its project has changed. Never touched by the audio thread.
    mark_dirty: Mutex<Option<MarkDirty>>,
}

impl Shared {
    pub fn for_new_instance() -> Arc<Self> {
        let shared = Arc::new(Self {
            params: Arc::default(),
            assets: Handoff::new(Assets::default()),
            preset: Mutex::default(),
            connected: AtomicU32::new(u32::MAX),
            has_new_block: AtomicBool::new(true),
            mark_dirty: Mutex::default(),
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

    pub fn begin_block(&self, connected_buses: u32) {
        self.connected.store(connected_buses, Ordering::Relaxed);
        self.has_new_block.store(true, Ordering::Relaxed);
    }

    /// Whether the host has begun a block since the last call.
    pub fn take_block_start(&self) -> bool {
        self.has_new_block.swap(false, Ordering::Relaxed)
    }

    pub fn set_mark_dirty(&self, mark_dirty: Option<MarkDirty>) {
        *lock(&self.mark_dirty) = mark_dirty;
    }

    /// Changes the patterns from the main thread, while they play.
    #[cfg_attr(not(test), expect(dead_code, reason = "the plugin has no editor to call it"))]
    pub fn edit_song(&self, edit: impl FnOnce(&mut Song)) {
        {
            let mut preset = lock(&self.preset);
            edit(&mut preset.song);
            self.assets
                .send(Assets { song: preset.song.clone(), parts: self.assets.current().parts.clone() });
        }
        // The locks are released first, since the host may ask for the state at once.
        let mark_dirty = lock(&self.mark_dirty).clone();
        mark_dirty.inspect(|mark_dirty| mark_dirty());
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
