//! Parameter locks: the values that lanes give to one hit.

use crate::kit::{ParamIndex, Patch, Values};
use crate::sequencer::Locks;

/// The patch as one hit sees it, with the values that lanes gave it.
pub struct Locked<'a> {
    pub patch: &'a Patch,
    pub locks: &'a Locks,
}

impl Values for Locked<'_> {
    fn get(&self, param: ParamIndex) -> f32 {
        self.locks.get(param).unwrap_or_else(|| self.patch.get(param))
    }
}
