//! One budget of work for all the notes of each kind of texture, on whichever parts they sound.
//!
//! So the three kinds together have a ceiling, however many parts play them. Work is counted and not timed, and it is
//! shared out on set frames, so a render repeats on any machine and at any block size. A note that wants less than an
//! even share gets all that it wants, and the others split the rest.

use super::allocation::steal_down_to;
use super::note::Note;
use super::part::Part;
use crate::engine::resources::VOICES_PER_BANK;
use crate::kit::{Family, MAX_POLYPHONY, PART_COUNT};

/// A family's work in a second is about a sixth of a core, on the machine that `docs/performance.md` describes.
pub const FAMILY_WORK: f32 = 6.5e8;
/// What each note after the first takes of the work for its strip, and for mixing its grains or segments. No more is
/// taken than for one full bank, so that the grains keep a share.
const NOTE_WORK: f32 = 1.6e7;
/// The notes of one family that can sound at once, on all its parts.
const MAX_NOTES: usize = 2 * MAX_POLYPHONY;
const SHARING_FRAMES: u64 = 512;

pub struct Budget {
    pub family: Family,
    /// The frame on which the budget is next shared out. One note by itself needs no more sharing.
    pub due_at: Option<u64>,
}

impl Budget {
    /// Gives each note its share if that is due, and returns the frames until the next sharing.
    pub fn share_if_due(&mut self, parts: &mut [Part], clock: u64) -> usize {
        if self.due_at.is_some_and(|due_at| due_at <= clock) {
            self.limit_notes(parts);
            let is_own = |note: &Note| note.values.family.family == self.family;
            let wanted = |note: &Note| note.wanted_work().unwrap_or(FAMILY_WORK);
            let mut wants = [0.0; PART_COUNT * VOICES_PER_BANK];
            let notes = parts.iter().flat_map(Part::notes).filter(|note| is_own(note));
            let count = wants.iter_mut().zip(notes).map(|(want, note)| *want = wanted(note)).count();
            let (max_share, spare) = fair_share(&mut wants[..count]);
            for note in parts.iter_mut().flat_map(Part::notes_mut).filter(|note| is_own(note)) {
                note.max_work = wanted(note).min(max_share) + spare;
            }
            self.due_at = (count > 1).then_some(clock + SHARING_FRAMES);
        }
        self.due_at.map_or(usize::MAX, |due_at| (due_at - clock) as usize)
    }

    /// Steals from the parts that have the most notes, until the family has no more than its limit.
    fn limit_notes(&self, parts: &mut [Part]) {
        let sounding = |part: &Part| {
            part.notes()
                .iter()
                .filter(|note| note.values.family.family == self.family && !note.is_fading())
                .count()
        };
        for _ in MAX_NOTES..parts.iter().map(sounding).sum() {
            if let Some(fullest) = parts.iter_mut().max_by_key(|part| sounding(part)) {
                let count = fullest.notes().iter().filter(|note| !note.is_fading()).count();
                steal_down_to(fullest.notes_mut(), count - 1);
            }
        }
    }
}

/// Returns the most that any note gets of what it wants, and what each gets on top if there is enough for all.
fn fair_share(wants: &mut [f32]) -> (f32, f32) {
    wants.sort_unstable_by(f32::total_cmp);
    let mut left = FAMILY_WORK - NOTE_WORK * wants.len().min(VOICES_PER_BANK).saturating_sub(1) as f32;
    for (served, want) in wants.iter().enumerate() {
        let even = left / (wants.len() - served) as f32;
        if *want > even {
            return (even, 0.0);
        }
        left -= want;
    }
    (FAMILY_WORK, left / wants.len().max(1) as f32)
}
