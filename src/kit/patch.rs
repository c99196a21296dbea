//! A value for every parameter.

use std::sync::LazyLock;

use super::catalog::Param;
use super::gather::catalog;
use super::model_choice::ModelChoice;
use super::part_params::FamilyParams;
use super::values::{ParamIndex, Values};
use crate::sequencer::Settings;

/// Plain values, always finite and in range. The default is the `init` sound.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch(Box<[f32]>);

impl Default for Patch {
    fn default() -> Self {
        static INIT: LazyLock<Patch> =
            LazyLock::new(|| Patch(catalog().params.iter().map(|param| param.control.default).collect()));
        INIT.clone()
    }
}

impl Patch {
    /// Makes a patch of the nearest allowed values. One that is not finite gives the default.
    pub fn from_fn(value_of: impl Fn(ParamIndex) -> f32) -> Self {
        let mut patch = Self::default();
        for param in 0..patch.0.len() {
            patch.set(param, value_of(param));
        }
        patch
    }

    pub fn get(&self, param: ParamIndex) -> f32 {
        self.0[param]
    }

    /// Returns the family that a part plays.
    pub fn family(&self, part: usize) -> &'static FamilyParams {
        catalog().parts[part].family(self)
    }

    /// Returns the family that each part plays.
    pub fn families(&self) -> impl Iterator<Item = &'static FamilyParams> {
        catalog().parts.iter().map(|part| part.family(self))
    }

    /// Returns the model that a part plays.
    pub fn model(&self, part: usize) -> ModelChoice {
        let family = self.family(part);
        ModelChoice {
            family: family.family,
            index: family.model_choice.map_or(0, |param| self.get(param) as usize),
        }
    }

    /// Returns whether a part plays the fitted model, of whichever family.
    pub fn is_fitted(&self, part: usize) -> bool {
        self.model(part).model().plays_tables
    }

    /// Returns whether a parameter is heard with the families that the parts play.
    pub fn plays(&self, param: ParamIndex) -> bool {
        let Param { part, family, .. } = catalog().params[param];
        param == catalog().freeze
            || part.zip(family).is_none_or(|(part, family)| self.family(part).family == family)
    }

    /// Returns the value that a parameter starts from with the families that the parts play.
    pub fn default_of(&self, param: ParamIndex) -> f32 {
        let Param { part, ref control, .. } = catalog().params[param];
        part.and_then(|part| self.family(part).strip_default(param)).unwrap_or(control.default)
    }

    pub fn stop_drones(&mut self) {
        for drone in Vec::from_iter(self.families().filter_map(|family| family.drone)) {
            self.set(drone, 0.0);
        }
    }

    pub fn sequencer(&self) -> Settings {
        catalog().sequencer.read(self)
    }

    /// Sets the nearest allowed value, and returns whether that changed anything.
    pub fn set(&mut self, param: ParamIndex, value: f32) -> bool {
        let Some(slot) = self.0.get_mut(param).filter(|_| value.is_finite()) else { return false };
        let value = catalog().control(param).constrain(value);
        std::mem::replace(slot, value) != value
    }
}

impl Values for Patch {
    fn get(&self, param: ParamIndex) -> f32 {
        self.0[param]
    }
}
