//! The engine on the audio thread, where a panic silences it and spares the host.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::shared::Shared;
use crate::engine::{Action, Engine, Event, Outputs, Transport};
use crate::kit::{PART_COUNT, catalog};
use crate::panics;

pub struct Player {
    engine: Engine,
    shared: Arc<Shared>,
    was_window_open: bool,
}

impl Player {
    /// Makes a player, which allocates. A new player also takes over from a player that has failed.
    pub fn new(rate: f32, shared: Arc<Shared>) -> Option<Self> {
        // Pads that were clicked while nothing could play them are not played late.
        while shared.monitor.auditions.pop().is_some() {}
        shared.monitor.recording.receive();
        let engine = panics::catch(|| shared.new_engine(rate));
        shared.set_engine_failed(engine.is_err());
        Some(Self { engine: engine.ok()?, shared, was_window_open: false })
    }

    #[cfg(test)]
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn reset(&mut self) {
        self.guard(|engine, shared| {
            sync_freeze(engine, shared);
            engine.reset();
        });
    }

    /// Processes a block. Returns whether the host must go on processing, though it has no events and may hear nothing.
    pub fn process(
        &mut self,
        notes: impl Iterator<Item = Event>,
        transport: &Transport,
        outputs: &mut Outputs,
    ) -> bool {
        let is_window_open = self.shared.is_window_open.load(Ordering::Relaxed);
        let has_window_closed =
            std::mem::replace(&mut self.was_window_open, is_window_open) && !is_window_open;
        let must_keep_processing = self.guard(|engine, shared| {
            receive(engine, shared);
            // The framework ends a block at each change of a parameter, so changes belong to frame 0.
            let set = |(param, value)| Event { frame: 0, action: Action::Set { param, value } };
            // A window that has closed holds no note, and its last requests are still handled.
            let releases = (0..PART_COUNT).filter(|_| has_window_closed);
            let releases = releases.map(|part| Event { frame: 0, action: Action::Release { part } });
            let events = shared.params.take_changes().map(set).chain(releases).chain(notes);
            let is_watched = is_window_open || has_window_closed || !shared.monitor.auditions.is_empty();
            if is_watched {
                let has_news = engine.process_monitored(events, transport, outputs, &shared.monitor);
                if has_news {
                    shared.repaint.raise();
                }
            } else {
                engine.process(events, transport, outputs);
            }
            // A CLAP host would take a gap before a reverb or a slow attack for the end of the sound,
            // and it need not wake the plugin when its transport starts or a pad is clicked.
            is_watched || !engine.can_sleep()
        });
        must_keep_processing.unwrap_or_else(|| {
            self.engine.abandon(outputs);
            false
        })
    }

    /// An engine that has panicked is never run again. It is kept, so that it is not freed here.
    fn guard<T>(&mut self, work: impl FnOnce(&mut Engine, &Shared) -> T) -> Option<T> {
        if self.shared.has_engine_failed() {
            return None;
        }
        let outcome = panics::catch(|| work(&mut self.engine, &self.shared));
        outcome.inspect_err(|_| self.shared.set_engine_failed(true)).ok()
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.shared.leave_engine();
    }
}

/// Gives the engine what other threads have made for it since the last block.
pub fn receive(engine: &mut Engine, shared: &Shared) {
    if let Some(resources) = shared.resources.receive() {
        engine.replace_resources(resources);
    }
    if let Some(assets) = shared.assets.receive() {
        engine.replace_assets(assets);
    }
    if let Some(swap) = shared.live_buffers.receive() {
        sync_freeze(engine, shared);
        engine.replace_live_buffer(swap);
    }
}

/// A reset and another live buffer each keep a sound only if Freeze is on, so its value must reach the engine first.
fn sync_freeze(engine: &mut Engine, shared: &Shared) {
    engine.set(catalog().freeze, shared.params.playing_value(catalog().freeze));
}
