//! The open buses of all the parts, in one pool.

use super::bus::{Bus, BusId, BusSource};
use crate::dsp::{PagedList, paged_list};
use crate::engine::notes::allocation::MAX_NOTES_PER_PART;
use crate::engine::state::SoundState;
use crate::kit::PART_COUNT;

/// Each note can have a bus of its own, and so can one more that is about to start.
const MAX_BUSES: usize = PART_COUNT * (MAX_NOTES_PER_PART + 1);
/// Each part can have two buses without a page fault.
const RESIDENT_BUSES: usize = 2 * PART_COUNT;

pub struct BusPool {
    /// The buses of each part in turn, oldest first.
    buses: PagedList<Bus>,
    /// Where each part's buses start, and then where the last part's end.
    starts: [usize; PART_COUNT + 1],
    next_id: BusId,
}

impl Default for BusPool {
    fn default() -> Self {
        Self { buses: paged_list(MAX_BUSES, RESIDENT_BUSES), starts: [0; _], next_id: 0 }
    }
}

impl BusPool {
    pub fn of_part(&mut self, part: usize) -> &mut [Bus] {
        &mut self.buses[self.starts[part]..self.starts[part + 1]]
    }

    pub fn is_empty(&self) -> bool {
        self.buses.is_empty()
    }

    pub fn close_all(&mut self) {
        self.buses.clear();
        self.starts.fill(0);
    }

    /// Closes a part's buses that have no notes. A bus outlasts its notes while its effects ring, and the newest while
    /// the convolution does, unless the part has more than `max_open`.
    pub fn close_idle(
        &mut self,
        part: usize,
        has_notes: impl Fn(BusId) -> bool,
        is_convolving: bool,
        max_open: usize,
    ) {
        for index in (0..self.of_part(part).len()).rev() {
            let own = self.of_part(part);
            let is_ringing = own[index].is_ringing() || (is_convolving && index + 1 == own.len());
            let may_ring = is_ringing && own.len() <= max_open;
            if !may_ring && !has_notes(own[index].id) {
                self.buses.remove(self.starts[part] + index);
                self.starts[part + 1..].iter_mut().for_each(|start| *start -= 1);
            }
        }
    }

    /// Returns the id of a bus for a new hit, unless the pool is full.
    pub fn find_or_open(&mut self, source: &BusSource, state: &SoundState) -> Option<BusId> {
        let part = source.part.index;
        let of_note = state.sources.of_note();
        let can_share = !source
            .part
            .of_bus(source.family)
            .any(|param| state.assets.routes.sources_of(param).overlaps(of_note));
        if let Some(bus) = self.of_part(part).iter().find(|bus| can_share && bus.suits(source)) {
            return Some(bus.id);
        }
        (self.buses.len() < MAX_BUSES).then(|| {
            self.next_id += 1;
            self.buses.insert(self.starts[part + 1], Bus::new(self.next_id, source, state));
            self.starts[part + 1..].iter_mut().for_each(|start| *start += 1);
            self.next_id
        })
    }
}
