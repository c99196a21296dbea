//! One budget of work for all the notes of a texture.
//!
//! Work is counted and not timed, and it is shared out on set frames, so a render repeats on any machine and at any
//! block size. A note that wants less than an even share gets all that it wants, and the others split the rest.

use super::note_pool::{NOTES_PER_MODEL, NotePool};

/// For each second. It is about a quarter of a core, on the machine that `docs/performance.md` describes.
pub const PART_WORK: f32 = 6.5e8;
/// What each note after the first takes of that for its strip, and for mixing its grains or segments.
const NOTE_WORK: f32 = 1.6e7;
const SHARING_FRAMES: u64 = 512;

#[derive(Default)]
pub struct Budget {
    /// The frame on which it is next shared out. One note by itself needs no more sharing.
    due_at: Option<u64>,
}

impl Budget {
    pub fn note_new_note(&mut self, clock: u64) {
        self.due_at = Some(clock);
    }

    /// Returns the frames until it must be called again.
    pub fn share_if_due(&mut self, notes: &mut NotePool, clock: u64) -> usize {
        if self.due_at.is_some_and(|due_at| due_at <= clock) {
            let (mut wants, mut count) = ([0.0; NOTES_PER_MODEL], 0);
            for (want, note) in wants.iter_mut().zip(notes.iter()) {
                (*want, count) = (note.wanted_work().unwrap_or(PART_WORK), count + 1);
            }
            let (most, spare) = fair_share(&mut wants[..count]);
            notes.for_each(|_, note| {
                note.work_limit = note.wanted_work().unwrap_or(PART_WORK).min(most) + spare
            });
            self.due_at = (count > 1).then_some(clock + SHARING_FRAMES);
        }
        self.due_at.map_or(usize::MAX, |due_at| (due_at - clock) as usize)
    }
}

/// The most that any note gets of what it wants, and what each gets on top if there is enough for all.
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
