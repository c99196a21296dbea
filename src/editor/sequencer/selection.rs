//! The chosen step, a block of steps around it, and what has been copied from a block.

use std::ops::RangeInclusive;

use crate::sequencer::{MAX_STEPS, Pattern, Step};

/// The chosen step lies in the chosen part's track, which each method is given.
#[derive(Default)]
pub struct Selection {
    pub step: usize,
    /// The part and the step at the block's other corner.
    pub anchor: Option<(usize, usize)>,
    /// The count of presets opened and the chosen part, as the grid left them.
    pub made_for: (u64, usize),
    /// The copied steps, in a row for each track.
    copied: Vec<Vec<Step>>,
}

impl Selection {
    /// Ends the block if the preset has changed, or a part has been chosen anywhere but in the grid.
    pub fn clear_stale_block(&mut self, presets_opened: u64, part: usize) {
        if self.made_for != (presets_opened, part) {
            self.anchor = None;
        }
    }

    /// Returns the block's parts and its steps.
    pub fn block(&self, part: usize) -> [RangeInclusive<usize>; 2] {
        let anchor = self.anchor.unwrap_or((part, self.step));
        [(anchor.0, part), (anchor.1, self.step)].map(|(a, b)| a.min(b)..=a.max(b))
    }

    pub fn can_paste(&self) -> bool {
        !self.copied.is_empty()
    }

    /// A short track is copied as it repeats.
    pub fn copy(&mut self, pattern: &Pattern, part: usize) {
        let [parts, steps] = self.block(part);
        let row = |part: usize| {
            let own = &pattern.tracks[part].steps;
            steps.clone().map(|step| own.get(step % own.len().max(1)).cloned().unwrap_or_default()).collect()
        };
        self.copied = parts.map(row).collect();
    }

    pub fn erase(&self, pattern: &mut Pattern, part: usize) {
        let [parts, steps] = self.block(part);
        for track in &mut pattern.tracks[parts] {
            track.steps.iter_mut().take(steps.end() + 1).skip(*steps.start()).for_each(Vec::clear);
        }
    }

    /// Pastes at the block's first corner. A track grows by whole patterns to hold the copied steps.
    pub fn paste(&self, pattern: &mut Pattern, part: usize) {
        let [parts, steps] = self.block(part);
        let length = pattern.length();
        for (track, row) in pattern.tracks[*parts.start()..].iter_mut().zip(&self.copied) {
            let end = (steps.start() + row.len()).min(MAX_STEPS);
            if track.steps.len() < end && (track.has_hits() || row.iter().any(|step| !step.is_empty())) {
                track.set_length(end.next_multiple_of(length));
            }
            track
                .steps
                .iter_mut()
                .skip(*steps.start())
                .zip(row)
                .for_each(|(step, copied)| step.clone_from(copied));
        }
    }
}
