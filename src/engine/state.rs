//! What every note and bus reads, and only the engine changes.

use std::sync::Arc;

use crate::engine::mixer::duck::Ducker;
use crate::engine::modulation::SharedSources;
use crate::kit::{Assets, Patch};

pub struct SoundState {
    pub rate: f32,
    /// Frames rendered since the last reset.
    pub clock: u64,
    /// As the host has it. Modulation never changes it.
    pub patch: Patch,
    /// The same, with modulation on the controls that belong to no part.
    pub played: Patch,
    pub assets: Arc<Assets>,
    pub sources: SharedSources,
    pub ducker: Ducker,
}

impl SoundState {
    pub fn new(rate: f32, patch: Patch, assets: Arc<Assets>) -> Self {
        let (sources, ducker) = Default::default();
        Self { rate, clock: 0, played: patch.clone(), patch, assets, sources, ducker }
    }

    pub fn reset(&mut self) {
        (self.clock, self.sources, self.ducker) = Default::default();
    }
}
