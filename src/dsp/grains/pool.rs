//! The grains of all notes, in one pool. Each note has linked lists through it.

use std::sync::Arc;

use atomic_refcell::AtomicRefCell;

use super::downsampler;
use super::grain::PlayingGrain;
use crate::dsp::{PagedList, Wavetable, paged_list};

struct Entry {
    playing: PlayingGrain,
    next: Option<u32>,
}

/// Grains in the order in which they were added.
#[derive(Default)]
pub struct GrainList {
    first: Option<u32>,
    last: Option<u32>,
    count: usize,
}

impl GrainList {
    pub fn count(&self) -> usize {
        self.count
    }
}

pub struct GrainPool {
    /// An entry is added only when none is free, so the pool takes as much memory as its densest moment.
    entries: PagedList<Entry>,
    first_free: Option<u32>,
}

/// Only the audio thread borrows the pool. The thread that made it keeps a share, in order to free it.
pub type SharedGrainPool = Arc<AtomicRefCell<GrainPool>>;

impl GrainPool {
    /// Makes a pool with room for `capacity` grains, of which `resident` can sound without a page fault.
    pub fn shared(capacity: usize, resident: usize) -> SharedGrainPool {
        // The tables are built now, so that the audio thread never has to.
        let _ = (downsampler::prepare(), Wavetable::triangle(), Wavetable::saw(), Wavetable::square());
        Arc::new(Self { entries: paged_list(capacity, resident), first_free: None }.into())
    }

    /// Adds a grain to the end of a list and returns its index, unless the pool is full.
    #[inline]
    pub(super) fn push(&mut self, list: &mut GrainList, playing: PlayingGrain) -> Option<u32> {
        let entry = Entry { playing, next: None };
        let index = match self.first_free {
            Some(free) => {
                self.first_free = std::mem::replace(&mut self.entries[free as usize], entry).next;
                free
            }
            None if self.entries.len() < self.entries.capacity() => {
                self.entries.push(entry);
                self.entries.len() as u32 - 1
            }
            None => return None,
        };
        let previous = list.last.replace(index);
        *self.link_after(list, previous) = Some(index);
        list.count += 1;
        Some(index)
    }

    /// Returns the link that leads on from a grain of a list, or else to its first.
    #[inline]
    fn link_after<'a>(&'a mut self, list: &'a mut GrainList, previous: Option<u32>) -> &'a mut Option<u32> {
        previous.map_or(&mut list.first, |previous| &mut self.entries[previous as usize].next)
    }

    /// Returns the next grain of a list that still sounds, and frees those before it that are over.
    #[inline]
    pub(super) fn next_sounding(&mut self, list: &mut GrainList, previous: Option<u32>) -> Option<u32> {
        while let Some(index) = *self.link_after(list, previous) {
            let entry = &mut self.entries[index as usize];
            if !entry.playing.is_over() {
                return Some(index);
            }
            let next = std::mem::replace(&mut entry.next, self.first_free.replace(index));
            *self.link_after(list, previous) = next;
            list.count -= 1;
        }
        list.last = previous;
        None
    }

    /// Frees all the grains of a list.
    pub(super) fn clear(&mut self, list: &mut GrainList) {
        if let GrainList { first, last: Some(last), .. } = std::mem::take(list) {
            self.entries[last as usize].next = std::mem::replace(&mut self.first_free, first);
        }
    }

    #[inline]
    pub(super) fn get_mut(&mut self, index: u32) -> &mut PlayingGrain {
        &mut self.entries[index as usize].playing
    }

    pub(super) fn iter(&self, list: &GrainList) -> impl Iterator<Item = &PlayingGrain> {
        let entry = |index: u32| &self.entries[index as usize];
        std::iter::successors(list.first.map(entry), move |own| own.next.map(entry)).map(|own| &own.playing)
    }
}
