//! The voices, grains and convolvers that an engine plays with. They are made and freed on another thread.
//!
//! A part has resources only for the family that it plays. Those that the preset, its lanes or its routes can need are
//! made resident. A host can reach the rest on any sample, by `model` or by a send, and a bounce may run too fast for
//! another thread to answer. So the rest are kept in reserve: they have their room, which takes no memory until it is
//! used. The sound is the same either way, and never depends on when a thread has run.

mod needs;
mod supplier;
mod voice_bank;

use std::sync::Arc;

use atomic_refcell::AtomicRefCell;

pub use needs::needs_live_buffer;
pub use supplier::ResourceSupplier;
pub use voice_bank::{VOICES_PER_BANK, VoiceBank, VoiceLease};

use crate::dsp::{Convolver, GrainPool, SharedGrainPool};
use crate::kit::{Assets, Family, FamilyParams, ModelParams, PartParams, Patch, catalog};
use crate::voices::{ListSize, cloud, pulsar};
use needs::Needs;

/// Makes a pool in which `voices` notes of a cloud and as many of a pulsar can be full. One of each is resident.
pub fn grain_pool(voices: usize) -> SharedGrainPool {
    let one_of_each = cloud::GRAIN_CAPACITY + pulsar::GRAIN_CAPACITY;
    GrainPool::shared(voices * one_of_each, one_of_each)
}

/// Only the audio thread borrows the convolver.
pub struct SharedConvolver {
    /// The family whose impulse response it applies.
    pub family: &'static FamilyParams,
    is_resident: bool,
    pub convolver: AtomicRefCell<Convolver>,
}

pub struct PartResources {
    /// The family that the part plays.
    pub family: &'static FamilyParams,
    /// A bank for each model of that family, and for General MIDI's percussion if the part plays it.
    pub banks: Vec<Arc<VoiceBank>>,
    pub convolver: Option<Arc<SharedConvolver>>,
}

impl PartResources {
    pub fn bank(&self, model: &ModelParams) -> Option<&Arc<VoiceBank>> {
        self.banks.iter().find(|bank| std::ptr::eq(bank.model, model))
    }
}

/// The list never changes once an engine has it. Another preset gets a new list, which shares what still suits.
pub struct Resources {
    rate: f32,
    pub parts: Vec<PartResources>,
    /// The one pool of grains, if any part plays grains.
    pub grains: Option<SharedGrainPool>,
}

impl Resources {
    pub fn new(rate: f32, patch: &Patch, assets: &Assets) -> Self {
        Self::none(rate).renewed(patch, assets)
    }

    /// Returns an empty list, for playing a voice without an engine.
    pub fn none(rate: f32) -> Self {
        Self { rate, parts: Vec::new(), grains: None }
    }

    /// Returns a list with no voices, in which no note sounds.
    pub fn without_voices(rate: f32, patch: &Patch) -> Self {
        let parts =
            patch.families().map(|family| PartResources { family, banks: Vec::new(), convolver: None });
        Self { rate, parts: parts.collect(), grains: None }
    }

    /// Returns the resources for another preset. It makes only those that this list lacks.
    pub fn renewed(&self, patch: &Patch, assets: &Assets) -> Self {
        let plays_grains = |family: &FamilyParams| family.spec.models.iter().any(|model| model.plays_grains);
        let has_grains = patch.families().any(plays_grains);
        let grains = has_grains.then(|| self.grains.clone().unwrap_or_else(|| grain_pool(VOICES_PER_BANK)));
        let needs = Needs { patch, assets };
        let parts = catalog().parts.iter().map(|part| self.renewed_part(part, &needs, grains.as_ref()));
        Self { rate: self.rate, parts: parts.collect(), grains }
    }

    fn renewed_part(
        &self,
        part: &'static PartParams,
        needs: &Needs,
        grains: Option<&SharedGrainPool>,
    ) -> PartResources {
        let earlier = self.parts.get(part.index);
        let bank = |family: &'static FamilyParams, model: &'static ModelParams| {
            let size = ListSize { capacity: VOICES_PER_BANK, made_ahead: needs.voices(family, model) };
            let kept = earlier.and_then(|earlier| earlier.bank(model)).filter(|bank| bank.size == size);
            kept.cloned().unwrap_or_else(|| VoiceBank::new(family, model, size, grains, self.rate))
        };
        let family = part.family(needs.patch);
        let percussion = part.spec.plays_percussion.then(|| part.of_family(Family::Percussion));
        let families = [family].into_iter().chain(percussion);
        let banks = families.flat_map(|family| family.models.iter().map(move |model| bank(family, model)));

        let convolver = family.convolution.map(|share| {
            let is_resident = needs.can_rise(share);
            let kept = earlier.and_then(|earlier| earlier.convolver.as_ref());
            let kept = kept.filter(|own| std::ptr::eq(own.family, family) && own.is_resident == is_resident);
            kept.cloned().unwrap_or_else(|| {
                let mut convolver = Convolver::new(self.rate);
                if is_resident {
                    convolver.make_resident();
                }
                Arc::new(SharedConvolver { family, is_resident, convolver: convolver.into() })
            })
        });
        PartResources { family, banks: banks.collect(), convolver }
    }
}
