//! A value for every parameter.

use super::gather::catalog;
use super::values::{ParamIndex, Values};
use crate::sequencer::Settings;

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
        catalog().sequencer.read(self)
    }

    /// Takes the nearest allowed value, and says whether that changed anything.
    pub fn set(&mut self, param: ParamIndex, value: f32) -> bool {
        let Some(slot) = self.0.get_mut(param).filter(|_| value.is_finite()) else {
            return false;
        };
        let value = catalog().control(param).constrain(value);
        std::mem::replace(slot, value) != value
    }
}

impl Values for Patch {
    fn get(&self, param: ParamIndex) -> f32 {
        self.0[param]
    }
}
