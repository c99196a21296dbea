//! Voice allocation: which of a part's notes make room for a new one.

use super::note::{Fade, Note};
use crate::engine::resources::VOICES_PER_BANK;
use crate::kit::ModelParams;

/// The four models of a family and General MIDI's percussion can all have full banks.
pub const MAX_NOTES_PER_PART: usize = 5 * VOICES_PER_BANK;

/// Voice stealing: fades the notes of lowest rank, the oldest first, until no more than `count` are left.
pub fn steal_down_to(notes: &mut [Note], count: usize) {
    for _ in count..notes.iter().filter(|note| !note.is_fading()).count() {
        let candidates = notes.iter_mut().filter(|note| !note.is_fading());
        let lowest = candidates
            .reduce(|lowest, note| if note.steal_rank() < lowest.steal_rank() { note } else { lowest });
        lowest.into_iter().for_each(|note| note.fade(Fade::Steal));
    }
}

/// Drops the fading note that will be missed least, if a flood of notes has left no room for another of a model.
pub fn make_room(notes: &mut Vec<Note>, model: &ModelParams) {
    let is_bank_full = notes.iter().filter(|note| note.plays(model)).count() >= VOICES_PER_BANK;
    if is_bank_full || notes.len() >= MAX_NOTES_PER_PART {
        let candidates = notes.iter().enumerate().filter(|(_, note)| note.plays(model) || !is_bank_full);
        let lowest = candidates
            .reduce(|lowest, own| if own.1.drop_rank() < lowest.1.drop_rank() { own } else { lowest });
        if let Some((index, _)) = lowest {
            notes.remove(index);
        }
    }
}
