//! The eight knobs by which a host turns the controls of a model that is not at home on its part.
//!
//! A knob stands for a control, and its position is that control's. Only while it turns nothing has it a value of its own,
//! since hosts expect every parameter to come back as they left it.

use super::gather::catalog;
use super::patch::Patch;
use super::values::ParamIndex;
use crate::params::ValueError;

impl Patch {
    /// Returns each of a part's knobs with the control that it turns. At home they turn nothing.
    pub fn knobs(&self, part: usize) -> impl Iterator<Item = (ParamIndex, ParamIndex)> + use<> {
        let (params, family) = (&catalog().parts[part], self.family(part));
        let targets =
            if family.family == params.home().family { &[][..] } else { &family.model(self).knob_targets };
        params.knobs.params.iter().copied().zip(targets.iter().copied())
    }

    /// Returns the control that a parameter turns, if it is a knob that turns any.
    pub fn knob_target(&self, param: ParamIndex) -> Option<ParamIndex> {
        self.knobs(catalog().params[param].part?).find(|&(knob, _)| knob == param).map(|(_, target)| target)
    }

    /// Returns the parameter by which a host automates a control, if it has one.
    pub fn host_param(&self, param: ParamIndex) -> Option<ParamIndex> {
        if catalog().is_host_param(param) {
            return Some(param);
        }
        self.knobs(catalog().params[param].part?).find(|&(_, target)| target == param).map(|(knob, _)| knob)
    }

    /// Sets a value that a user wrote. That of a knob goes to its control.
    pub fn set_written(&mut self, param: ParamIndex, value: f32) {
        match self.knob_target(param) {
            Some(target) => self.set(target, catalog().control(target).value_at(value)),
            None => self.set(param, value),
        };
    }

    /// Sets a value that is written as presets have it.
    pub fn set_text(&mut self, param: ParamIndex, text: &str) -> Result<(), ValueError> {
        self.set_written(param, catalog().control(param).parse(text)?);
        Ok(())
    }
}
