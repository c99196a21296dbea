//! All the parts, and what they do to each other: choke groups, mutes, solos and the budgets of work.

use std::ops::{Deref, DerefMut};

use super::budget::Budget;
use super::expression::{Controllers, NoteExpression};
use super::note::Note;
use super::part::Part;
use crate::engine::input::event::Notes;
use crate::engine::input::key_map::{KIT_CHANNEL, KeyMap};
use crate::engine::mixer::bus_pool::BusPool;
use crate::engine::state::SoundState;
use crate::kit::{Family, PART_COUNT, Patch, catalog};

/// The parts, in the order of the kit.
pub struct Parts {
    list: Vec<Part>,
    budgets: Vec<Budget>,
}

impl Deref for Parts {
    type Target = [Part];

    fn deref(&self) -> &[Part] {
        &self.list
    }
}

impl DerefMut for Parts {
    fn deref_mut(&mut self) -> &mut [Part] {
        &mut self.list
    }
}

impl Parts {
    pub fn new(patch: &Patch) -> Self {
        let textures = Family::all().filter(|family| family.spec().is_texture);
        let budgets = textures.map(|family| Budget { family, due_at: None }).collect();
        let mut parts = Self { list: catalog().parts.iter().map(Part::new).collect(), budgets };
        parts.apply_mutes(patch);
        parts
    }

    pub fn reset(&mut self) {
        self.list.iter_mut().for_each(Part::reset);
        self.budgets.iter_mut().for_each(|budget| budget.due_at = None);
    }

    /// Does the slow work that is due on this frame, and returns the frames until there is more.
    pub fn prepare_span(&mut self, state: &SoundState) -> usize {
        for family in self.list.iter_mut().filter_map(|part| part.new_texture.take()) {
            let own = self.budgets.iter_mut().filter(|budget| budget.family == family);
            own.for_each(|budget| budget.due_at = Some(state.clock));
        }
        let budgets = self.budgets.iter_mut().map(|budget| budget.share_if_due(&mut self.list, state.clock));
        let until_sharing = budgets.fold(usize::MAX, usize::min);
        self.list.iter_mut().map(|part| part.prepare_span(state)).fold(until_sharing, usize::min)
    }

    pub fn apply_mutes(&mut self, patch: &Patch) {
        let any_solo = self.iter().any(|part| part.params.routing.read(patch).solo);
        for part in self.iter_mut() {
            let routing = part.params.routing.read(patch);
            part.change_controllers(|controllers| {
                controllers.is_audible = !routing.mute && (routing.solo || !any_solo)
            });
        }
    }

    /// Fades the other parts in the choke group of a part that was just struck, but not its own layers. Of two parts
    /// struck on the same frame the one listed first wins, whichever event came first, so a
    /// closed hat always beats an open one.
    pub fn choke_group_of(&mut self, struck: usize, group: u8, patch: &Patch) {
        let struck_stack = patch.first_leader(struck);
        for other in (0..PART_COUNT).filter(|&other| group != 0 && patch.choke_group(other) == group) {
            let other_stack = patch.first_leader(other);
            if other_stack != struck_stack {
                let wins = other_stack < struck_stack && self[other].was_just_struck();
                let loser = if wins { struck } else { other };
                self[loser].choke();
            }
        }
    }

    /// Visits the notes that an event names. A key also names any other notes on the same drum: grabbing the bow of the
    /// ride stops its bell too.
    pub fn for_each_note(&mut self, notes: Notes, patch: &Patch, mut visit: impl FnMut(&mut Note)) {
        let key = notes.key.filter(|_| notes.id.is_none());
        let drums = key.map(|key| KeyMap::new(patch).strokes(notes.channel.unwrap_or(KIT_CHANNEL), key));
        for (index, part) in self.iter_mut().enumerate() {
            let drum = drums.and_then(|drums| drums.on(index));
            for note in part.notes_mut() {
                let start = note.started_by();
                if start.is_among(notes) || drum.is_some_and(|drum| drum.is_on_same_drum_as(start.stroke)) {
                    visit(note);
                }
            }
        }
    }

    pub fn change_controllers(&mut self, change: impl Fn(&mut Controllers)) {
        self.iter_mut().for_each(|part| part.change_controllers(&change));
    }

    /// Changes the expression of the note with the event's id or, since hosts often give none or a wrong one, of the
    /// notes on its key.
    pub fn change_expression(
        &mut self,
        notes: Notes,
        change: impl Fn(&mut NoteExpression),
        state: &SoundState,
        buses: &mut BusPool,
    ) {
        let has_id = |note: &Note| notes.id.is_some() && note.started_by().id == notes.id;
        let is_named = self.iter().any(|part| part.notes().iter().any(has_id));
        let notes = if is_named { Notes { id: notes.id, ..Notes::ALL } } else { notes.by_key() };
        self.iter_mut().for_each(|part| part.change_expression(notes, &change, state, buses));
    }
}
