//! Reading settings from the values of parameters.

use std::ops::Range;

use crate::params::Controls;

/// A place in the catalog's list. It may differ between releases; only ids are stable.
pub type ParamIndex = usize;

/// Where a part's settings are read from.
pub trait Values {
    fn get(&self, param: ParamIndex) -> f32;

    fn read<C: Controls>(&self, params: Range<ParamIndex>) -> C {
        C::read(params.map(|param| self.get(param)))
    }
}
