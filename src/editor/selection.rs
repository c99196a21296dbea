//! The steps that edits are for, and what has been copied from such steps.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::kit::{Patch, catalog};
use crate::sequencer::{MAX_NOTES, MAX_STEPS, Note, Pattern, Step};
use crate::voices::Percussion;

/// Some of the notes on each step of a track.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum NoteFilter {
    #[default]
    All,
    /// The notes of one instrument of the percussion, or of the part's own model.
    Instrument(Option<Percussion>),
    /// The note that has this place in its step.
    One(usize),
}

/// A track, or some of its notes.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Row {
    pub part: usize,
    pub filter: NoteFilter,
}

impl Row {
    pub fn of(part: usize) -> Self {
        Self { part, filter: NoteFilter::All }
    }

    /// Returns the row of the grid that this one is, or is a note of.
    pub fn whole(self) -> Self {
        if let NoteFilter::One(_) = self.filter { Self::of(self.part) } else { self }
    }

    /// Returns the row's notes among those of a step, each with its place there.
    pub fn among(self, notes: &[Note]) -> impl Iterator<Item = (usize, &Note)> + Clone {
        notes.iter().enumerate().filter(move |(index, note)| match self.filter {
            NoteFilter::All => true,
            NoteFilter::Instrument(instrument) => note.values.instrument == instrument,
            NoteFilter::One(own) => *index == own,
        })
    }

    /// Returns copies of the row's notes among those of a step.
    pub fn copies(self, notes: &[Note]) -> Step {
        self.among(notes).map(|(_, note)| note.clone()).collect()
    }

    /// Returns the highest velocity of the row's notes among those of a step.
    pub fn loudest(self, notes: &[Note]) -> Option<f32> {
        self.among(notes).map(|(_, note)| note.values.velocity).max().map(f32::from)
    }

    pub fn has_hit(self, pattern: &Pattern, number: usize) -> bool {
        self.among(pattern.tracks[self.part].notes_at(number)).next().is_some()
    }

    /// Replaces the row's notes on a step with others, as far as there is room. The pattern has some `beats`.
    pub fn replace(self, pattern: &mut Pattern, number: usize, beats: f64, notes: Step) {
        if notes.is_empty() && !self.has_hit(pattern, number) {
            return;
        }
        let step = pattern.tracks[self.part].step_to_change(number, beats);
        let own = Vec::from_iter(self.among(step).map(|(index, _)| index));
        own.into_iter().rev().for_each(|index| _ = step.remove(index));
        for mut note in notes.into_iter().take(MAX_NOTES - step.len()) {
            if let NoteFilter::Instrument(instrument) = self.filter {
                note.values.instrument = instrument;
            }
            step.push(note);
        }
    }
}

/// Where a note is in its pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct NoteAddress {
    pub part: usize,
    pub step: usize,
    pub index: usize,
}

impl NoteAddress {
    pub fn of(self, pattern: &Pattern) -> &Note {
        &pattern.tracks[self.part].steps[self.step][self.index]
    }

    pub fn of_mut(self, pattern: &mut Pattern) -> &mut Note {
        &mut pattern.tracks[self.part].steps[self.step][self.index]
    }
}

/// Steps are counted from the pattern's start, so one may be a repeat of a shorter track.
#[derive(Default)]
pub struct Selection {
    /// The row and the step that were touched last.
    pub row: Row,
    pub step: usize,
    /// The steps of each row of a block, from the top. Without any, the selection is the one step.
    block: Vec<(Row, Range<usize>)>,
    /// Whether the steps were chosen on purpose, and not only painted. The knobs of every page then lock them.
    pub is_chosen: bool,
    /// The count of presets opened, and the pattern, that the selection was made in.
    made_in: (u64, usize),
    /// The copied steps of each row.
    copied: Vec<Vec<Step>>,
}

impl Selection {
    /// Selects one step that is being painted.
    pub fn move_to(&mut self, row: Row, step: usize) {
        (self.row, self.step, self.is_chosen) = (row, step, false);
        self.block.clear();
    }

    /// Chooses one step, or a block that has it in a corner.
    pub fn choose(&mut self, row: Row, step: usize, block: Vec<(Row, Range<usize>)>) {
        (self.row, self.step, self.block, self.is_chosen) = (row, step, block, true);
    }

    /// Ends the block if the preset has changed, or a part has been chosen anywhere but in the grid. In another pattern
    /// the block stays, so that steps can be pasted to the same place, but the knobs no longer lock it.
    pub fn update(&mut self, presets_opened: u64, pattern: usize, part: usize) {
        let before = std::mem::replace(&mut self.made_in, (presets_opened, pattern));
        if before.0 != presets_opened || self.row.part != part {
            self.move_to(Row::of(part), self.step);
        }
        self.is_chosen &= before.1 == pattern;
    }

    pub fn rows(&self) -> Vec<(Row, Range<usize>)> {
        if self.block.is_empty() { vec![(self.row, self.step..self.step + 1)] } else { self.block.clone() }
    }

    pub fn contains(&self, row: Row, step: usize) -> bool {
        self.rows().iter().any(|(own, steps)| *own == row && steps.contains(&step))
    }

    /// Returns the selected notes, each once however often its track repeats.
    pub fn notes(&self, pattern: &Pattern) -> Vec<NoteAddress> {
        let mut notes = BTreeSet::new();
        for (row @ Row { part, .. }, steps) in self.rows() {
            let track = &pattern.tracks[part];
            for step in steps.filter_map(|number| track.index_of(number)) {
                notes.extend(row.among(&track.steps[step]).map(|(index, _)| NoteAddress {
                    part,
                    step,
                    index,
                }));
            }
        }
        Vec::from_iter(notes)
    }

    /// Returns a name for the steps, such as "Steps 5 to 8".
    pub fn title(&self) -> String {
        match self.rows().into_iter().find(|(row, steps)| *row == self.row && steps.len() > 1) {
            Some((_, steps)) => format!("Steps {} to {}", steps.start + 1, steps.end),
            None => format!("Step {}", self.step + 1),
        }
    }

    pub fn can_paste(&self) -> bool {
        !self.copied.is_empty()
    }

    /// Steps that were selected in order to be copied or pasted are not left for the knobs to lock.
    pub fn copy(&mut self, pattern: &Pattern) {
        self.is_chosen = false;
        let copy_row = |(row, steps): (Row, Range<usize>)| {
            steps.map(|number| row.copies(pattern.tracks[row.part].notes_at(number))).collect()
        };
        self.copied = self.rows().into_iter().map(copy_row).collect();
    }

    /// Erases the selected notes of a pattern of some `beats`.
    pub fn erase(&self, pattern: &mut Pattern, beats: f64) {
        for (row, steps) in self.rows() {
            // From the last, so that a short track has grown before the steps that it repeats are gone.
            steps.rev().for_each(|number| row.replace(pattern, number, beats, Step::new()));
        }
    }

    /// Pastes at the selection's first corner, and on down the `rows` that are on show. A track grows by whole patterns
    /// of some `beats` to hold the copied steps.
    pub fn paste(&mut self, pattern: &mut Pattern, beats: f64, rows: &[Row], patch: &Patch) {
        self.is_chosen = false;
        let (first, steps) = self.rows().swap_remove(0);
        let start = steps.start as f64 * pattern.tracks[first.part].values.rate.beats();
        let is_first = |row: &Row| row.part == first.part && (*row == first || !rows.contains(&first));
        for (&row, copied) in rows.iter().skip_while(|row| !is_first(row)).zip(&self.copied) {
            let step_beats = pattern.tracks[row.part].values.rate.beats();
            let start = (start / step_beats).round() as usize;
            let end = (start + copied.len()).min(MAX_STEPS);
            let beats = beats * (end as f64 * step_beats / beats - 1e-6).ceil();
            for (number, step) in (start..end).zip(copied).rev() {
                let notes = step.iter().map(|note| with_locks_of(row.part, note, patch));
                row.replace(pattern, number, beats, notes.collect());
            }
        }
    }
}

/// Returns a note for a part. Each lock goes to that part's control of the same name, if it has one.
fn with_locks_of(part: usize, note: &Note, patch: &Patch) -> Note {
    let mut moved = note.clone();
    moved.unlock(|param| catalog().locking_part(param) != Some(part));
    for lock in note.locks().iter().filter(|lock| catalog().locking_part(lock.param) != Some(part)) {
        let control = catalog().control(lock.param);
        let is_alike = |&param: &usize| {
            (catalog().control(param).unit, catalog().control(param).scale) == (control.unit, control.scale)
        };
        if let Some(param) = catalog().param_for(patch.family(part), control).filter(is_alike) {
            _ = moved.lock(param, catalog().control(param).constrain(lock.value));
        }
    }
    moved
}
