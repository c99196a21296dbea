//! What the plugin, its window and its adapter all hold.

use std::cell::RefCell;
use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use atomic_refcell::AtomicRefCell;

use super::edits::Edits;
use super::frozen::FrozenCloud;
use super::params::HostParams;
use crate::dsp::LiveBuffer;
use crate::editor::{Edit, Outdated};
use crate::engine::{Engine, Monitor, ResourceSupplier, needs_live_buffer};
use crate::files::Error;
use crate::kit::{Assets, MACROS, ParamIndex, catalog};
use crate::preset::{Preset, SampleFile, state};
use crate::threads::{Delivery, Handoff, RepaintFlag, lock};
use crate::{library, panics};

thread_local! {
    /// The framework makes the plugin itself and passes it nothing, so the plugin's `Shared` waits here.
    static LENT: RefCell<Option<Arc<Shared>>> = const { RefCell::new(None) };
}

/// Asks the host for a call on its main thread, from any thread but the audio thread.
pub type Waker = Box<dyn Fn() + Send>;

/// An edit from the window, or a load by the host.
struct Change<'a> {
    values: &'a [(ParamIndex, f32)],
    /// The preset, if anything besides its parameters has changed.
    preset: Option<Preset>,
    /// What the live buffer is to hold, if that has changed. The inner `None` is silence.
    frozen: Option<Option<&'a SampleFile>>,
    is_edit: bool,
    /// Whether a whole preset replaces the sound.
    is_new_sound: bool,
}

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

    pub fn macro_names(&self) -> [String; MACROS] {
        lock(&self.preset).modulation.macro_names.clone()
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

    /// Passes a change to the engine, with all that the sound then needs, and returns what is wrong with its samples.
    /// Every edit and every load comes through here.
    fn publish(&self, current: &mut Preset, change: Change) -> Vec<Error> {
        let mut patch = self.params.playing_patch();
        change.values.iter().for_each(|&(param, value)| _ = patch.set(param, value));
        let mut errors = Vec::new();
        let new_assets = change.preset.map(|mut preset| {
            preset.set_frozen(None);
            // An edit keeps the samples that it does not touch. A load looks at each file again.
            let earlier = self.assets.current();
            let (assets, missing) = preset.assets_reusing(change.is_edit.then_some((&*current, &*earlier)));
            errors = missing;
            *current = preset;
            assets
        });
        let old_assets = self.assets.current();
        let assets = new_assets.as_ref().unwrap_or(&old_assets);

        let is_needed = needs_live_buffer(&patch, assets, self.is_effect);
        let frozen = change.frozen.filter(|&file| file.is_none() || self.frozen().as_ref() != file);
        let buffer = match frozen {
            Some(file) => lock(&self.frozen).load(file.cloned(), is_needed, &mut errors),
            None => lock(&self.frozen).renew(is_needed, change.is_new_sound),
        };
        self.resources.supply(&patch, assets);
        drop(old_assets);
        new_assets.into_iter().for_each(|assets| self.assets.send(assets));
        self.params.set_all(change.values.iter().copied());
        // The engine keeps a new buffer's sound only if it can see that Freeze is on, so the buffer goes last.
        buffer.into_iter().for_each(|buffer| self.live_buffers.send(buffer.into()));
        if change.is_new_sound {
            self.params.repeat_pattern();
        }
        errors
    }

    /// Applies an edit, which is heard and saved at once, whenever the host hears of it. Returns the errors in its
    /// samples.
    pub fn apply(&self, edit: Edit) -> Result<Vec<Error>, Outdated> {
        let mut current = lock(&self.preset);
        if edit.loads != self.loads() {
            self.repaint.raise();
            return Err(Outdated);
        }
        let change = Change {
            values: edit.values,
            preset: edit.preset.cloned(),
            frozen: edit.frozen.map(Some),
            is_edit: true,
            is_new_sound: edit.is_batch && edit.preset.is_some(),
        };
        let errors = self.publish(&mut current, change);
        let values = edit
            .values
            .iter()
            .filter_map(|&(param, value)| Some((param, self.params.normalized(param, value)?)));
        if edit.is_batch {
            self.edits.post_batch(values);
        } else {
            values.for_each(|(param, normalized)| self.edits.post_gesture(param, normalized));
        }
        let has_visiting_value = edit.values.iter().any(|&(param, _)| param >= catalog().host_params().len());
        if edit.is_batch || edit.preset.is_some() || has_visiting_value {
            self.edits.mark_dirty();
        }
        drop(current);
        self.wake_main_thread();
        Ok(errors)
    }

    pub fn save_state(&self, mut stream: impl Write) -> bool {
        let encode = || {
            let preset = self.preset();
            preset.check_size().map(|()| state::encode(&preset))
        };
        let bytes = panics::catch(encode).map_err(Error::new).flatten();
        if let Err(error) = &bytes {
            let _ = writeln!(std::io::stderr(), "Squall saved nothing: {error}");
        }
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
        let values =
            Vec::from_iter((0..catalog().params.len()).map(|param| (param, preset.patch.get(param))));
        let frozen = preset.frozen().cloned();
        let mut current = lock(&self.preset);
        // A state that is not frozen leaves a recording that is running alone.
        let has_frozen_sound = catalog().is_frozen(&preset.patch) || self.is_frozen();
        self.edits.discard_values();
        let change = Change {
            values: &values,
            preset: Some(preset),
            frozen: has_frozen_sound.then_some(frozen.as_ref()),
            is_edit: false,
            is_new_sound: true,
        };
        let errors = self.publish(&mut current, change);
        *lock(&self.load_error) = Error::join(&errors);
        self.loads.fetch_add(1, Ordering::Release);
        self.repaint.raise();
        errors
    }
}
