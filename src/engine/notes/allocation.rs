//! Voice allocation: which of a part's notes make room for a new one.

use super::note::{Fade, Note};
use crate::dsp::PagedList;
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

/// Returns the first voice of a model that no note has, so that as few as possible are ever in memory. If a flood of
/// notes has left no room, this drops the fading note that will be missed least.
///
/// Notes on a bank that has been replaced count too, so the choice does not depend on when that happened.
pub fn free_voice(notes: &mut PagedList<Note>, model: &ModelParams) -> usize {
    let is_bank_full = notes.iter().filter(|note| note.plays(model)).count() >= VOICES_PER_BANK;
    if is_bank_full || notes.len() >= MAX_NOTES_PER_PART {
        let rank = |note: &Note| (note.drop_rank(), note.voice_index());
        let candidates = notes.iter().enumerate().filter(|(_, note)| note.plays(model) || !is_bank_full);
        let lowest = candidates.reduce(|lowest, own| if rank(own.1) < rank(lowest.1) { own } else { lowest });
        if let Some((index, _)) = lowest {
            notes.remove(index);
        }
    }
    let in_use = notes
        .iter()
        .filter(|note| note.plays(model))
        .fold(0_u32, |bits, note| bits | 1 << note.voice_index());
    in_use.trailing_ones() as usize
}
