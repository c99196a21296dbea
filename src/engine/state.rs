//! What every note and bus reads, and only the engine changes.

use std::sync::Arc;

use crate::engine::mixer::duck::Ducker;
use crate::engine::modulation::SharedSources;
use crate::engine::resources::Resources;
use crate::kit::{Assets, Patch};

pub struct SoundState {
    pub rate: f32,
    /// The frames rendered since the last reset.
    pub clock: u64,
    /// The values as the host has them. Modulation never changes these.
    pub patch: Patch,
    /// The values with modulation on the controls that belong to no part.
    pub played: Patch,
    pub assets: Arc<Assets>,
    pub resources: Arc<Resources>,
    pub sources: SharedSources,
    pub ducker: Ducker,
}

impl SoundState {
    pub fn new(rate: f32, patch: Patch, assets: Arc<Assets>, resources: Arc<Resources>) -> Self {
        Self {
            rate,
            clock: 0,
            played: patch.clone(),
            patch,
            assets,
            resources,
            sources: SharedSources::default(),
            ducker: Ducker::default(),
        }
    }

    pub fn reset(&mut self) {
        self.clock = 0;
        self.sources = SharedSources::default();
        self.ducker = Ducker::default();
    }
}
