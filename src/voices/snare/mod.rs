//! Snare drums.

mod shared;
mod snap;
mod spring;

use super::{Model, SampleSlot};

pub const MODELS: &[Model] = &[Model::of::<spring::Spring>("spring"), Model::of::<snap::Snap>("snap")];
/// A sample takes the place of the noise of `spring`.
pub const SAMPLES: &[SampleSlot] = &[SampleSlot { key: "sample", built_in: None }];
