//! What the plugin, its window and its adapter all hold.

use std::cell::RefCell;
use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::edits::Edits;
use super::frozen::FrozenCloud;
use super::params::HostParams;
use crate::dsp::Sample;
use crate::editor::{Edit, Outdated};
use crate::engine::{Engine, Monitor};
use crate::files::Error;
use crate::kit::{Assets, MACROS, Slot, catalog};
use crate::preset::{Preset, SampleFile, state};
use crate::threads::{Handoff, RepaintFlag, lock};
use crate::{library, panics};

thread_local! {
    /// The framework makes the plugin itself and passes it nothing, so its `Shared` waits for it here.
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
    pub edits: Edits,
    pub monitor: Monitor,
    pub repaint: RepaintFlag,
    pub is_window_open: AtomicBool,
    pub is_in_ardour: AtomicBool,
    /// The preset last loaded, for all that it holds besides parameters. It is held for the whole of a
    /// load or an edit, and never during a call to the host. The audio thread never touches it.
    preset: Mutex<Preset>,
    /// Locked after `preset`, and never by the audio thread.
    frozen: Mutex<FrozenCloud>,
    /// How many states the host has loaded.
    loads: AtomicU64,
    /// A bit for each bus that the host listens to. The adapter sets it before each block.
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
        let preset = if is_effect { library::effect_preset() } else { Preset::default() };
        Self {
            is_effect,
            is_mono: AtomicBool::new(false),
            params: Arc::new(HostParams::new(&preset.patch, repaint.clone())),
            assets: Handoff::new(preset.assets().0),
            edits: Edits::default(),
            monitor: Monitor::default(),
            repaint,
            is_window_open: AtomicBool::new(false),
            is_in_ardour: AtomicBool::new(false),
            preset: Mutex::new(preset),
            frozen: Mutex::default(),
            loads: AtomicU64::new(0),
            connected: AtomicU32::new(u32::MAX),
            has_new_block: AtomicBool::new(true),
            has_engine_failed: AtomicBool::new(false),
            waker: Mutex::default(),
            #[cfg(feature = "standalone")]
            standalone: Default::default(),
        }
    }

    /// Runs `make`, and gives this to the plugin that it makes.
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

    pub fn preset(&self) -> Preset {
        let preset = lock(&self.preset);
        Preset { patch: self.params.saved_patch(), ..preset.clone() }
    }

    pub fn macro_names(&self) -> [String; MACROS] {
        lock(&self.preset).modulation.macro_names.clone()
    }

    /// What the cloud last froze, or was loaded with.
    pub fn frozen(&self) -> Option<SampleFile> {
        lock(&self.frozen).file()
    }

    /// An engine for the sound as it is, with what an earlier one had frozen. This allocates.
    pub fn new_engine(&self, rate: f32) -> Engine {
        let (_preset, mut frozen, patch) =
            (lock(&self.preset), lock(&self.frozen), self.params.playing_patch());
        let (file, slot) = (frozen.file(), catalog().frozen_slot);
        if patch.get(catalog().freeze) != 0.0 {
            let mut assets = Assets::clone(&self.assets.current());
            let sample = file.and_then(|file| file.decode().ok()).unwrap_or_else(Sample::silence);
            assets.set_sample(slot, Arc::new(sample));
            self.assets.send(assets);
        }
        let engine = Engine::new(rate, patch, self.assets.current());
        frozen.follow_engine(engine.frozen_copy());
        engine
    }

    /// An edit is heard and saved at once, whenever the host hears of it. Returns what is wrong with
    /// its samples.
    pub fn apply(&self, edit: Edit) -> Result<Vec<Error>, Outdated> {
        let mut current = lock(&self.preset);
        if edit.loads != self.loads() {
            self.repaint.raise();
            return Err(Outdated);
        }
        let errors = edit.preset.map(|preset| self.replace_preset(&mut current, preset.clone(), |_, _| true));
        self.params.set_all(edit.values.iter().copied());
        if edit.is_batch && edit.preset.is_some() {
            self.params.repeat_pattern();
        }
        let values = edit.values.iter().map(|&(param, value)| (param, self.params.normalized(param, value)));
        if edit.is_batch {
            self.edits.post_batch(values);
        } else {
            values.for_each(|(param, normalized)| self.edits.post_gesture(param, normalized));
        }
        if edit.is_batch || edit.preset.is_some() {
            self.edits.mark_dirty();
        }
        drop(current);
        self.wake_main_thread();
        Ok(errors.unwrap_or_default())
    }

    fn replace_preset(
        &self,
        current: &mut Preset,
        preset: Preset,
        can_reuse: fn(Slot, &SampleFile) -> bool,
    ) -> Vec<Error> {
        let (assets, missing) = preset.assets_reusing(Some((current, &self.assets.current())), can_reuse);
        let slot = catalog().frozen_slot;
        let is_new = |file: &&SampleFile| !can_reuse(slot, file) || current.samples.get(&slot) != Some(file);
        if let Some(file) = preset.samples.get(&slot).filter(is_new) {
            lock(&self.frozen).load(file.clone());
        }
        self.assets.send(assets);
        *current = preset;
        missing
    }

    pub fn save_state(&self, mut stream: impl Write) -> bool {
        let bytes = panics::catch(|| {
            let mut preset = self.preset();
            preset.set_frozen(self.frozen());
            state::encode(&preset)
        });
        // A good moment to free any samples that have finished playing.
        self.assets.current();
        bytes.is_ok_and(|bytes| stream.write_all(&bytes).is_ok())
    }

    pub fn load_state(&self, stream: impl Read) -> bool {
        let outcome = self.load_for_host(|| state::decode(stream));
        if let Err(error) = &outcome {
            let _ = writeln!(std::io::stderr(), "Squall kept its current sound: {error}");
        }
        outcome.is_ok()
    }

    /// Loads all of what `read` gives, or none of it.
    pub fn load_for_host(&self, read: impl FnOnce() -> Result<Preset, Error>) -> Result<(), Error> {
        for error in panics::catch(|| read().map(|preset| self.load(preset))).map_err(Error::new).flatten()? {
            let _ = writeln!(std::io::stderr(), "Squall is playing without a sample: {error}");
        }
        Ok(())
    }

    fn load(&self, mut preset: Preset) -> Vec<Error> {
        preset.embed_samples();
        let mut current = lock(&self.preset);
        // A file that is not embedded may have changed on disk, and the cloud may have frozen another sound.
        let can_reuse = |slot, file: &SampleFile| file.bytes.is_some() && slot != catalog().frozen_slot;
        let missing = self.replace_preset(&mut current, preset, can_reuse);
        self.edits.discard_values();
        self.params.set_all((0..catalog().params.len()).map(|param| (param, current.patch.get(param))));
        self.params.repeat_pattern();
        self.loads.fetch_add(1, Ordering::Release);
        self.repaint.raise();
        missing
    }
}
