//! A value for every parameter.

use std::ops::Range;

use super::{ParamIndex, catalog};
use crate::params::Controls;
use crate::sequencer::{Locks, Settings};

/// Plain values, always finite and in range. The default is the `init` sound.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch(Box<[f32]>);

impl Default for Patch {
    fn default() -> Self {
        Self(catalog().params.iter().map(|param| param.control.default).collect())
    }
}

impl Patch {
    pub fn get(&self, param: ParamIndex) -> f32 {
        self.0[param]
    }

    pub fn sequencer(&self) -> Settings {
        self.read(catalog().sequencer.clone())
    }

    /// Takes the nearest allowed value, and says whether that changed anything.
    pub fn set(&mut self, param: ParamIndex, value: f32) -> bool {
        let Some(slot) = self.0.get_mut(param).filter(|_| value.is_finite()) else {
            return false;
        };
        let value = catalog().params[param].control.constrain(value);
        std::mem::replace(slot, value) != value
    }
}

/// Where a part's settings are read from.
pub(super) trait Values {
    fn get(&self, param: ParamIndex) -> f32;

    fn read<C: Controls>(&self, params: Range<ParamIndex>) -> C {
        C::read(params.map(|param| self.get(param)))
    }
}

impl Values for Patch {
    fn get(&self, param: ParamIndex) -> f32 {
        self.0[param]
    }
}

/// The patch as one hit sees it, with the values that lanes gave it.
pub(super) struct Locked<'a> {
    pub patch: &'a Patch,
    pub locks: &'a Locks,
}

impl Values for Locked<'_> {
    fn get(&self, param: ParamIndex) -> f32 {
        self.locks.get(param).unwrap_or_else(|| self.patch.get(param))
    }
}
