//! Voice allocation: a part's fixed pool of notes, and which of them sound.

use super::note::{Fade, Note};
use crate::kit::{FamilyParams, MAX_POLYPHONY, ModelParams};

/// Room for stolen notes to fade while their successors sound.
const FADING_NOTES: usize = 8;
pub const NOTES_PER_MODEL: usize = MAX_POLYPHONY + FADING_NOTES;

/// A note that sounds.
#[derive(Clone, Copy)]
pub struct Allocation {
    pub model: usize,
    /// The id of the bus that it plays into.
    pub bus: usize,
    index: usize,
}

pub struct NotePool {
    models: Vec<&'static ModelParams>,
    /// [`NOTES_PER_MODEL`] for each model in turn. They never move.
    notes: Vec<Note>,
    /// Oldest first. They are mixed in this order, so rounding does not depend on which notes of the pool
    /// happened to be free.
    sounding: Vec<Allocation>,
}

impl NotePool {
    pub fn new(families: &[&'static FamilyParams], rate: f32) -> Self {
        let models = Vec::from_iter(
            families.iter().flat_map(|&family| family.models.iter().map(move |model| (family, model))),
        );
        let each = models.iter().flat_map(|&model| std::iter::repeat_n(model, NOTES_PER_MODEL));
        let notes: Vec<_> = each.map(|(family, model)| Note::new(family, model, rate)).collect();
        Self {
            models: models.into_iter().map(|(_, model)| model).collect(),
            sounding: Vec::with_capacity(notes.len()),
            notes,
        }
    }

    pub fn index_of(&self, model: &ModelParams) -> Option<usize> {
        self.models.iter().position(|&own| std::ptr::eq(own, model))
    }

    pub fn capacity(&self) -> usize {
        self.notes.len()
    }

    /// The notes that sound, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = &Note> {
        self.sounding.iter().map(|allocation| &self.notes[allocation.index])
    }

    pub fn plays_into(&self, bus: usize) -> bool {
        self.sounding.iter().any(|allocation| allocation.bus == bus)
    }

    /// Visits the notes that sound, oldest first, and ends those that are not to be kept.
    pub fn retain(&mut self, mut keep: impl FnMut(Allocation, &mut Note) -> bool) {
        self.sounding.retain(|&allocation| {
            let note = &mut self.notes[allocation.index];
            let is_kept = keep(allocation, note);
            if !is_kept {
                note.end();
            }
            is_kept
        });
    }

    pub fn for_each(&mut self, mut visit: impl FnMut(Allocation, &mut Note)) {
        self.sounding.iter().for_each(|&allocation| visit(allocation, &mut self.notes[allocation.index]));
    }

    /// Offers something to each note, newest first, until one takes it.
    pub fn offer(&mut self, mut take: impl FnMut(Allocation, &mut Note) -> bool) -> bool {
        self.sounding.iter().rev().any(|&allocation| take(allocation, &mut self.notes[allocation.index]))
    }

    /// Voice stealing: fades the notes of least worth, the oldest first, until no more than `count` are left.
    pub fn steal_down_to(&mut self, count: usize) {
        for _ in count..self.iter().filter(|note| !note.is_fading()).count() {
            let indices = self.sounding.iter().map(|allocation| allocation.index);
            let is_worth_less = |a: usize, b: usize| self.notes[a].worth() < self.notes[b].worth();
            let candidates = indices.filter(|&index| !self.notes[index].is_fading());
            if let Some(index) =
                candidates.reduce(|least, index| if is_worth_less(index, least) { index } else { least })
            {
                self.notes[index].fade(Fade::Steal);
            }
        }
    }

    /// A note of the model, for the caller to start. If a flood of notes has filled the pool, this drops the
    /// fading note that will be missed least.
    pub fn allocate(&mut self, model: usize, bus: usize) -> &mut Note {
        let indices = model * NOTES_PER_MODEL..(model + 1) * NOTES_PER_MODEL;
        let is_free = |index: &usize| self.sounding.iter().all(|allocation| allocation.index != *index);
        let by_priority =
            |a: &usize, b: &usize| self.notes[*a].priority().total_cmp(&self.notes[*b].priority());
        let index = indices
            .clone()
            .find(is_free)
            .or_else(|| indices.clone().min_by(by_priority))
            .unwrap_or(indices.start);
        self.sounding.retain(|allocation| allocation.index != index);
        self.sounding.push(Allocation { model, bus, index });
        &mut self.notes[index]
    }
}
