//! What the plugin, its window and its adapter all hold.

mod changes;

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use atomic_refcell::AtomicRefCell;

use super::edits::Edits;
use super::frozen::FrozenCloud;
use super::names::Names;
use super::params::HostParams;
use crate::dsp::LiveBuffer;
use crate::engine::{Engine, Monitor, ResourceSupplier, needs_live_buffer};
use crate::files::Error;
use crate::kit::{Assets, catalog};
use crate::library;
use crate::preset::{Preset, SampleFile};
use crate::threads::{Delivery, Handoff, RepaintFlag, lock};

thread_local! {
    /// The framework makes the plugin itself and passes it nothing, so the plugin's `Shared` waits here.
    static LENT: RefCell<Option<Arc<Shared>>> = const { RefCell::new(None) };
}

/// Asks the host for a call on its main thread, from any thread but the audio thread.
pub type Waker = Box<dyn Fn() + Send>;

pub struct Shared {
    pub is_effect: bool,
    /// Whether the main output has one channel. It is set at activation.
    pub is_mono: AtomicBool,
    pub params: Arc<HostParams>,
    pub assets: Handoff<Assets>,
    pub live_buffers: Delivery<AtomicRefCell<LiveBuffer>>,
    pub resources: ResourceSupplier,
    pub edits: Edits,
    pub monitor: Monitor,
    pub repaint: RepaintFlag,
    pub is_window_open: AtomicBool,
    pub is_in_ardour: AtomicBool,
    /// The preset last loaded, for all that it holds besides parameters and the frozen sound. The lock is held for the
    /// whole of a load or an edit, and never during a call to the host. The audio thread never touches it.
    preset: Mutex<Preset>,
    /// The frozen sound. Its lock is taken after the lock of `preset`, and never by the audio thread.
    frozen: Mutex<FrozenCloud>,
    /// How many states the host has loaded.
    loads: AtomicU64,
    /// The error in the samples of the last state that was loaded, for the window to show.
    load_error: Mutex<Option<Error>>,
    /// A bit for each bus that the host listens to. The adapter sets the bits before each block.
    connected: AtomicU32,
    has_new_block: AtomicBool,
    has_engine_failed: AtomicBool,
    waker: Mutex<Option<Waker>>,
    #[cfg(feature = "standalone")]
    pub standalone: super::signals::Signals,
}

impl Default for Shared {
    fn default() -> Self {
        Self::new(false)
    }
}

impl Shared {
    pub fn new(is_effect: bool) -> Self {
        let repaint = RepaintFlag::default();
        let preset = library::default_preset(is_effect);
        Self {
            is_effect,
            is_mono: AtomicBool::new(false),
            params: Arc::new(HostParams::new(&preset.patch, repaint.clone())),
            assets: Handoff::new(preset.assets().0),
            live_buffers: Delivery::default(),
            resources: ResourceSupplier::default(),
            edits: Edits::default(),
            monitor: Monitor::default(),
            repaint,
            is_window_open: AtomicBool::new(false),
            is_in_ardour: AtomicBool::new(false),
            preset: Mutex::new(preset),
            frozen: Mutex::default(),
            loads: AtomicU64::new(0),
            load_error: Mutex::default(),
            connected: AtomicU32::new(u32::MAX),
            has_new_block: AtomicBool::new(true),
            has_engine_failed: AtomicBool::new(false),
            waker: Mutex::default(),
            #[cfg(feature = "standalone")]
            standalone: Default::default(),
        }
    }

    /// Runs `make`, and gives this `Shared` to the plugin that `make` creates.
    pub fn lend<T>(self: &Arc<Self>, make: impl FnOnce() -> T) -> T {
        LENT.set(Some(Arc::clone(self)));
        let made = make();
        LENT.set(None);
        made
    }

    pub fn lent() -> Arc<Self> {
        LENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// How many channels the wrapper expects of each output bus.
    pub fn channels(&self) -> u8 {
        if self.is_mono.load(Ordering::Relaxed) { 1 } else { 2 }
    }

    pub fn begin_block(&self, connected_buses: u32) {
        self.connected.store(connected_buses, Ordering::Relaxed);
        self.has_new_block.store(true, Ordering::Relaxed);
    }

    /// Whether the host has begun a block since the last call.
    pub fn take_block_start(&self) -> bool {
        self.has_new_block.swap(false, Ordering::Relaxed)
    }

    pub fn is_connected(&self, bus: usize) -> bool {
        self.connected.load(Ordering::Relaxed) & (1 << bus) != 0
    }

    pub fn has_engine_failed(&self) -> bool {
        self.has_engine_failed.load(Ordering::Relaxed)
    }

    pub fn set_engine_failed(&self, has_failed: bool) {
        self.has_engine_failed.store(has_failed, Ordering::Relaxed);
        self.repaint.raise();
    }

    pub fn set_waker(&self, waker: Option<Waker>) {
        *lock(&self.waker) = waker;
    }

    pub fn wake_main_thread(&self) {
        lock(&self.waker).as_ref().inspect(|wake| wake());
    }

    pub fn loads(&self) -> u64 {
        self.loads.load(Ordering::Acquire)
    }

    pub fn load_error(&self) -> Option<Error> {
        lock(&self.load_error).clone()
    }

    pub fn preset(&self) -> Preset {
        let current = lock(&self.preset);
        let mut preset = Preset { patch: self.params.saved_patch(), ..current.clone() };
        preset.set_frozen(self.frozen());
        preset
    }

    pub fn names(&self) -> Names {
        Names::of(&lock(&self.preset), &self.params.saved_patch())
    }

    fn is_frozen(&self) -> bool {
        self.params.playing_value(catalog().freeze) != 0.0
    }

    /// Returns the sound that the cloud holds, if Freeze is on.
    pub fn frozen(&self) -> Option<SampleFile> {
        self.is_frozen().then(|| lock(&self.frozen).file()).flatten()
    }

    /// Allocates an engine for the present sound, with what an earlier engine had frozen.
    pub fn new_engine(&self, rate: f32) -> Engine {
        self.leave_engine();
        let _preset = lock(&self.preset);
        let patch = self.params.playing_patch();
        let assets = self.assets.current();
        let resources = self.resources.start(rate, &patch, &assets);
        let buffer = lock(&self.frozen).buffer_at(rate, needs_live_buffer(&patch, &assets, self.is_effect));
        Engine::supplied(rate, patch, assets, resources, buffer)
    }

    /// Lets go of all that was made for an engine that will play no more.
    pub fn leave_engine(&self) {
        let _preset = lock(&self.preset);
        lock(&self.frozen).leave_engine(self.is_frozen());
        self.live_buffers.receive();
        self.resources.stop();
    }
}
