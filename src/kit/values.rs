//! Reaching parameters, and reading their values, by the types that declare them.

use std::marker::PhantomData;
use std::ops::Index;

use crate::params::{Controls, Field};

/// An index into the catalog's list of parameters.
pub type ParamIndex = usize;

/// Something that has a value for each parameter.
pub trait Values {
    fn get(&self, param: ParamIndex) -> f32;
}

/// One section's parameters for the controls of `C`. Index it with a field: `part.routing[Routing::mute]`.
pub struct ParamSet<C> {
    /// The parameters, in the order of [`Controls::LIST`].
    pub params: Vec<ParamIndex>,
    controls: PhantomData<C>,
}

impl<C: Controls> ParamSet<C> {
    pub(super) fn new(params: Vec<ParamIndex>) -> Self {
        Self { params, controls: PhantomData }
    }

    pub fn read(&self, values: &impl Values) -> C {
        C::read(self.params.iter().map(|&param| values.get(param)))
    }

    pub fn contains(&self, param: ParamIndex) -> bool {
        self.params.contains(&param)
    }
}

impl<C> Index<Field<C>> for ParamSet<C> {
    type Output = ParamIndex;

    fn index(&self, field: Field<C>) -> &ParamIndex {
        &self.params[field.index]
    }
}
