//! The voices of one model on one part, which notes lease one at a time.

use std::sync::Arc;

use atomic_refcell::{AtomicRef, AtomicRefCell, AtomicRefMut};

use crate::dsp::SharedGrainPool;
use crate::engine::modulation::value_state::ValueState;
use crate::kit::{FamilyParams, MAX_POLYPHONY, ModelParams};
use crate::voices::{AnyVoice, ListSize, VoiceList};

/// Stolen notes need room to fade while their successors sound.
const FADING_VOICES: usize = 8;
pub const VOICES_PER_BANK: usize = MAX_POLYPHONY + FADING_VOICES;

/// Only the audio thread borrows the voices. The thread that made the bank keeps a share, in order to free it.
pub struct VoiceBank {
    pub family: &'static FamilyParams,
    pub model: &'static ModelParams,
    pub size: ListSize,
    rate: f32,
    voices: AtomicRefCell<Box<dyn VoiceList>>,
    /// The storage for the values of each voice, while no note has it. A note stays small, and so quick to move.
    storage: AtomicRefCell<Vec<Box<[ValueState]>>>,
    grains: Option<SharedGrainPool>,
}

impl VoiceBank {
    pub fn new(
        family: &'static FamilyParams,
        model: &'static ModelParams,
        size: ListSize,
        grains: Option<&SharedGrainPool>,
        rate: f32,
    ) -> Arc<Self> {
        let voices = (model.model.list)(size, rate).into();
        let grains = grains.filter(|_| model.model.plays_grains).cloned();
        let storage = vec![Box::from(vec![ValueState::default(); model.params.len()]); size.capacity].into();
        Arc::new(Self { family, model, size, rate, voices, storage, grains })
    }

    /// Leases a voice within the capacity, which no other note of the part may have.
    pub fn lease(self: &Arc<Self>, index: usize) -> VoiceLease {
        self.voices.borrow_mut().extend_to(index, self.rate);
        VoiceLease { bank: Arc::clone(self), index }
    }
}

/// A voice, for as long as its note sounds. The lease keeps the bank alive after the engine has been given another.
pub struct VoiceLease {
    bank: Arc<VoiceBank>,
    pub index: usize,
}

impl VoiceLease {
    pub fn bank(&self) -> &VoiceBank {
        &self.bank
    }

    pub fn borrow(&self) -> AtomicRef<'_, dyn AnyVoice + 'static> {
        AtomicRef::map(self.bank.voices.borrow(), |voices| voices.get(self.index))
    }

    pub fn borrow_mut(&self) -> AtomicRefMut<'_, dyn AnyVoice + 'static> {
        AtomicRefMut::map(self.bank.voices.borrow_mut(), |voices| voices.get_mut(self.index))
    }

    pub fn take_storage(&self) -> Box<[ValueState]> {
        std::mem::take(&mut self.bank.storage.borrow_mut()[self.index])
    }

    pub fn return_storage(&self, storage: Box<[ValueState]>) {
        self.bank.storage.borrow_mut()[self.index] = storage;
    }

    /// Makes the voice as new, for a hit whose every random choice comes from `seed`.
    pub fn restart(&self, seed: u64) {
        self.return_grains();
        let mut voice = self.borrow_mut();
        voice.restart(self.bank.rate, seed);
        if let Some((grains, pool)) = voice.grains().zip(self.bank.grains.as_ref()) {
            grains.connect(pool);
        }
    }

    fn return_grains(&self) {
        if let Some(grains) = self.borrow_mut().grains() {
            grains.disconnect();
        }
    }
}

impl Drop for VoiceLease {
    fn drop(&mut self) {
        self.return_grains();
    }
}
