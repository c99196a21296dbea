//! Undo and redo.

use std::collections::VecDeque;

use crate::kit::catalog;
use crate::preset::Preset;

const MOST_EDITS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum HistoryStep {
    Undo,
    Redo,
}

struct Change {
    before: Preset,
    after: Preset,
}

#[derive(Default)]
pub struct History {
    edits: VecDeque<Change>,
    /// How many of them are in force.
    done: usize,
}

impl History {
    pub fn record(&mut self, before: Preset, after: Preset) {
        if before != after {
            self.edits.truncate(self.done);
            if self.edits.len() == MOST_EDITS {
                self.edits.pop_front();
            }
            self.edits.push_back(Change { before, after });
            self.done = self.edits.len();
        }
    }

    pub fn can_step(&self, step: HistoryStep) -> bool {
        self.done != if step == HistoryStep::Undo { 0 } else { self.edits.len() }
    }

    /// Parameters that the edit did not touch stay where the host has put them since.
    pub fn step(&mut self, step: HistoryStep, sound: &mut Preset) {
        if !self.can_step(step) {
            return;
        }
        let is_back = step == HistoryStep::Undo;
        let Change { before, after } = &self.edits[self.done - usize::from(is_back)];
        self.done = if is_back { self.done - 1 } else { self.done + 1 };
        let (wanted, mut patch) = (if is_back { before } else { after }, sound.patch.clone());
        for param in
            (0..catalog().params.len()).filter(|&param| before.patch.get(param) != after.patch.get(param))
        {
            patch.set(param, wanted.patch.get(param));
        }
        *sound = Preset { patch, ..wanted.clone() };
    }
}
