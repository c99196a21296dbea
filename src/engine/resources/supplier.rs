//! Keeping a running engine's resources in step with its preset, from outside the audio thread.

use std::sync::{Arc, Mutex};

use super::Resources;
use crate::kit::{Assets, Patch};
use crate::threads::{Delivery, lock};

#[derive(Default)]
pub struct ResourceSupplier {
    /// The newest list, while there is an engine. The audio thread never touches this.
    current: Mutex<Option<Arc<Resources>>>,
    delivery: Delivery<Resources>,
}

impl ResourceSupplier {
    /// Makes the resources for a new engine.
    pub fn start(&self, rate: f32, patch: &Patch, assets: &Assets) -> Arc<Resources> {
        let resources = Arc::new(Resources::new(rate, patch, assets));
        *lock(&self.current) = Some(Arc::clone(&resources));
        self.delivery.receive();
        resources
    }

    /// Lets go of the resources of an engine that will play no more.
    pub fn stop(&self) {
        *lock(&self.current) = None;
        self.delivery.receive();
    }

    /// Sends the engine what a preset needs, if that is not what it has. What it had is freed when no note uses it.
    pub fn supply(&self, patch: &Patch, assets: &Assets) {
        let mut current = lock(&self.current);
        let Some(current) = current.as_mut() else { return };
        let renewed = current.renewed(patch, assets);
        let kept = Vec::from_iter(shares(&renewed).map(|share| Arc::as_ptr(&share).cast::<()>()));
        let retired =
            Vec::from_iter(shares(current).filter(|share| !kept.contains(&Arc::as_ptr(share).cast())));
        if !retired.is_empty() {
            let replaced = std::mem::replace(current, Arc::new(renewed));
            self.delivery.post(Arc::clone(current));
            self.delivery.collect(replaced);
            retired.into_iter().for_each(|share| self.delivery.collect(share));
        }
    }

    /// Returns a list that has been sent since the last call. This is for the audio thread.
    pub fn receive(&self) -> Option<Arc<Resources>> {
        self.delivery.receive()
    }
}

/// Returns all that the audio thread can hold apart from the list.
fn shares(resources: &Resources) -> impl Iterator<Item = Arc<dyn Send + Sync>> {
    resources.parts.iter().flat_map(|part| {
        let banks = part.banks.iter().map(|bank| Arc::clone(bank) as Arc<dyn Send + Sync>);
        banks.chain(part.convolver.iter().map(|convolver| Arc::clone(convolver) as _))
    })
}
