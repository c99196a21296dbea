//! What the plugin and its adapter both hold.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use nice_plug::prelude::PluginState;

use super::frame::HostFrame;
use super::handoff::Handoff;
use super::params::HostParams;
use crate::engine::{Assets, Monitor};
use crate::files::{Error, Preset, SampleFile, state};

/// The framework makes the plugin itself and never hands it back, so the plugin leaves its
/// `Shared` here for the adapter.
static NEWEST: Mutex<Weak<Shared>> = Mutex::new(Weak::new());
/// Held from the making of a plugin until its adapter has read [`NEWEST`].
static MAKING: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What the framework has no way to tell a host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HostCall {
    /// Its project has changed.
    MarkDirty,
    /// The plugin needs to be processed, if it has been put to sleep.
    Wake,
    /// The window wants this many points, on a screen with this many pixels for each.
    Resize([f32; 2], f32),
}

pub type HostLine = Arc<dyn Fn(HostCall) + Send + Sync>;

pub struct Shared {
    pub params: Arc<HostParams>,
    pub assets: Handoff<Assets>,
    /// The preset last loaded, for all that it holds besides parameters. Never touched by the
    /// audio thread.
    preset: Mutex<Preset>,
    /// A bit for each bus that the host listens to. The adapter sets it before each block.
    connected: AtomicU32,
    has_new_block: AtomicBool,
    /// Used by the main thread only.
    host: Mutex<Option<HostLine>>,
    /// How many states the host has loaded.
    loads: AtomicU64,
    pub monitor: Monitor,
    pub frame: HostFrame,
}

impl Shared {
    pub fn for_new_instance() -> Arc<Self> {
        let shared = Arc::new(Self {
            params: Arc::default(),
            assets: Handoff::new(Assets::default()),
            preset: Mutex::default(),
            connected: AtomicU32::new(u32::MAX),
            has_new_block: AtomicBool::new(true),
            host: Mutex::default(),
            loads: AtomicU64::new(0),
            monitor: Monitor::default(),
            frame: HostFrame::default(),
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

    pub fn set_host(&self, host: Option<HostLine>) {
        *lock(&self.host) = host;
    }

    /// For the main thread.
    pub fn call_host(&self, call: HostCall) {
        if let HostCall::Resize(size, screen_scale) = call {
            return self.frame.resize(size, screen_scale);
        }
        // The lock is released first, since the host may call back.
        let host = lock(&self.host).clone();
        host.inspect(|host| host(call));
    }

    pub fn loads(&self) -> u64 {
        self.loads.load(Ordering::Acquire)
    }

    pub fn preset(&self) -> Preset {
        Preset { patch: self.params.saved_patch(), ..lock(&self.preset).clone() }
    }

    /// Takes all of a preset but its parameters, while it plays. Returns what is wrong with its samples.
    pub fn edit(&self, preset: Preset) -> Vec<Error> {
        self.replace_preset(preset, |_| true)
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

    fn replace_preset(&self, preset: Preset, can_reuse: fn(&SampleFile) -> bool) -> Vec<Error> {
        let mut current = lock(&self.preset);
        let (assets, missing) = preset.assets_reusing(Some((&current, &self.assets.current())), can_reuse);
        self.assets.send(assets);
        *current = preset;
        missing
    }

    /// Loads all of a state or none of it. `tell_framework` must pass the parameters on.
    pub fn load_state(&self, stream: impl Read, tell_framework: impl FnOnce(PluginState) -> bool) -> bool {
        match state::decode(stream) {
            Ok(mut preset) => {
                let patch = preset.patch.clone();
                preset.embed_samples();
                // A file that is not embedded may have changed on disk.
                for error in self.replace_preset(preset, |file| file.bytes.is_some()) {
                    let _ = writeln!(std::io::stderr(), "Squall is playing without a sample: {error}");
                }
                self.loads.fetch_add(1, Ordering::Release);
                self.params.load(&patch, tell_framework)
            }
            Err(error) => {
                let _ = writeln!(std::io::stderr(), "Squall kept its current sound: {error}");
                false
            }
        }
    }
}
