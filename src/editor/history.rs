//! Undo and redo.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::kit::{ParamIndex, catalog};
use crate::preset::Preset;

const MAX_EDITS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum HistoryStep {
    Undo,
    Redo,
}

/// A group of edits. Consecutive edits of one group, such as the notes of a take, are undone together.
#[derive(Clone, Copy, PartialEq)]
pub struct EditGroup(u64);

impl EditGroup {
    pub fn unique() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self(COUNT.fetch_add(1, Ordering::Relaxed))
    }
}

struct Change {
    before: Preset,
    after: Preset,
    group: Option<EditGroup>,
}

impl Change {
    fn is_touched(&self, param: ParamIndex) -> bool {
        self.before.patch.get(param) != self.after.patch.get(param)
    }

    fn touches_frozen_sound(&self) -> bool {
        self.is_touched(catalog().freeze) || self.before.frozen() != self.after.frozen()
    }

    /// Merges the next change into this one. What the host has moved between the two is no part of either.
    fn extend(&mut self, next: Self) {
        for param in 0..catalog().params.len() {
            if !self.is_touched(param) {
                self.before.patch.set(param, next.before.patch.get(param));
            }
        }
        self.after = next.after;
    }
}

#[derive(Default)]
pub struct History {
    edits: VecDeque<Change>,
    /// The number of edits that are in force.
    done: usize,
}

impl History {
    pub fn record(&mut self, before: Preset, after: Preset, group: Option<EditGroup>) {
        if before == after {
            return;
        }
        self.edits.truncate(self.done);
        let change = Change { before, after, group };
        match self.edits.back_mut().filter(|last| group.is_some() && last.group == group) {
            Some(last) => last.extend(change),
            None => self.edits.push_back(change),
        }
        if self.edits.len() > MAX_EDITS {
            self.edits.pop_front();
        }
        self.done = self.edits.len();
    }

    fn change_for(&self, step: HistoryStep) -> Option<&Change> {
        self.edits.get(self.done.checked_sub(usize::from(step == HistoryStep::Undo))?)
    }

    /// The sound that a step leads to, if there is one.
    pub fn sound_after(&self, step: HistoryStep) -> Option<&Preset> {
        self.change_for(step)
            .map(|change| if step == HistoryStep::Undo { &change.before } else { &change.after })
    }

    /// Undoes or redoes an edit. Parameters that the edit did not touch stay where the host has put them since, and so
    /// does a frozen sound.
    pub fn step(&mut self, step: HistoryStep, sound: &mut Preset) {
        let Some((change, wanted)) = self.change_for(step).zip(self.sound_after(step)) else { return };
        let mut patch = sound.patch.clone();
        for param in (0..catalog().params.len()).filter(|&param| change.is_touched(param)) {
            patch.set(param, wanted.patch.get(param));
        }
        let frozen = if change.touches_frozen_sound() { wanted.frozen() } else { sound.frozen() }.cloned();
        *sound = Preset { patch, ..wanted.clone() };
        sound.set_frozen(frozen);
        self.done = if step == HistoryStep::Undo { self.done - 1 } else { self.done + 1 };
    }
}
