//! One budget of work for all the textures of a part.
//!
//! Work is counted and not timed, and it is shared out on set frames, so a render repeats on any machine and at any
//! block size. A note that wants less than an even share gets all that it wants, and the others split the rest.

use super::allocation::MAX_NOTES_PER_PART;
use super::note::Note;

/// A part's work in a second is about a quarter of a core, on the machine that `docs/performance.md` describes.
pub const PART_WORK: f32 = 6.5e8;
/// What each note after the first takes of the part's work for its strip, and for mixing its grains or segments.
const NOTE_WORK: f32 = 1.6e7;
const SHARING_FRAMES: u64 = 512;

#[derive(Default)]
pub struct Budget {
    /// The frame on which the budget is next shared out. One note by itself needs no more sharing.
    due_at: Option<u64>,
}

impl Budget {
    pub fn share_at(&mut self, clock: u64) {
        self.due_at = Some(clock);
    }

    /// Gives each texture its share if that is due, and returns the frames until the next sharing.
    pub fn share_if_due(&mut self, notes: &mut [Note], clock: u64) -> usize {
        if self.due_at.is_some_and(|due_at| due_at <= clock) {
            let wanted = |note: &Note| note.wanted_work().unwrap_or(PART_WORK);
            let mut wants = [0.0; MAX_NOTES_PER_PART];
            let textures = notes.iter().filter(|note| note.family().is_texture);
            let count = wants.iter_mut().zip(textures).map(|(want, note)| *want = wanted(note)).count();
            let (max_share, spare) = fair_share(&mut wants[..count]);
            notes.iter_mut().for_each(|note| note.max_work = wanted(note).min(max_share) + spare);
            self.due_at = (count > 1).then_some(clock + SHARING_FRAMES);
        }
        self.due_at.map_or(usize::MAX, |due_at| (due_at - clock) as usize)
    }
}

/// Returns the most that any note gets of what it wants, and what each gets on top if there is enough for all.
fn fair_share(wants: &mut [f32]) -> (f32, f32) {
    wants.sort_unstable_by(f32::total_cmp);
    let mut left = PART_WORK - NOTE_WORK * wants.len().saturating_sub(1) as f32;
    for (served, want) in wants.iter().enumerate() {
        let even = left / (wants.len() - served) as f32;
        if *want > even {
            return (even, 0.0);
        }
        left -= want;
    }
    (PART_WORK, left / wants.len().max(1) as f32)
}
