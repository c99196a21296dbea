//! Values that a hit has in place of its part's: those of its track's lanes, and its own locks.

use super::{Lock, MAX_LANES, MAX_LOCKS, MAX_STEPS, Order};
use crate::dsp::{Random, derive_named_seed, derive_seed};
use crate::params::Control;

/// Values for one control, a step at a time.
#[derive(Clone, Debug, PartialEq)]
pub struct Lane {
    /// The parameter that the lane sets; the sequencer only passes the number on.
    pub param: usize,
    pub control: &'static Control,
    pub order: Order,
    /// From 1 to [`MAX_STEPS`] values; `None` is a gap. For [`Order::Range`], the values are the two ends.
    pub values: Vec<Option<f32>>,
}

impl Lane {
    fn value(&self, step: i64, seed: u64) -> Option<f32> {
        // The seed comes from the control's key, so that adding a lane changes no other lane's choices.
        let seed = derive_named_seed(seed, self.control.key);
        match (self.order, self.values.as_slice()) {
            (_, []) => None,
            (Order::Range, &[Some(from), Some(to)]) => {
                let share = Random::new(derive_seed(seed, step as u64)).unit();
                Some(self.control.between(from, to, share))
            }
            (order, values) => values[order.index(step, values.len().min(MAX_STEPS), seed)],
        }
    }
}

/// The values that one hit has in place of its part's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Locks {
    /// Each parameter is kept in 32 bits, since every sounding note has a copy of the list.
    entries: [(u32, f32); MAX_LOCKS + MAX_LANES],
    count: usize,
}

impl Locks {
    /// Gathers a note's `own` locks and the lanes' values at a step. A lock comes before a lane.
    pub(super) fn new(own: &[Lock], lanes: &[Lane], step: i64, seed: u64) -> Self {
        let mut locks = Self::default();
        let of_lanes =
            lanes.iter().filter_map(|lane| Some(Lock { param: lane.param, value: lane.value(step, seed)? }));
        for (entry, lock) in locks.entries.iter_mut().zip(own.iter().copied().chain(of_lanes)) {
            *entry = (lock.param as u32, lock.value);
            locks.count += 1;
        }
        locks
    }

    pub fn get(&self, param: usize) -> Option<f32> {
        self.entries[..self.count]
            .iter()
            .find(|(locked, _)| *locked as usize == param)
            .map(|(_, value)| *value)
    }
}
