//! Snare drums.

mod snap;
mod spring;

use super::{Model, SampleSlot};
use crate::params::Control;

pub const MODELS: &[Model] = &[Model::of::<spring::Spring>("spring"), Model::of::<snap::Snap>("snap")];
/// A sample takes the place of the noise of `spring`.
pub const SAMPLES: &[SampleSlot] = &[SampleSlot { key: "sample", built_in: None }];

const FREQUENCY: Control =
    Control::hertz("Frequency", [40.0, 2_000.0], 185.0).help("The pitch of the shell.");

/// A side stick rings the rim, well above the shell.
const SIDE_STICK_PITCH: f32 = 2.4;
/// It barely stirs the wires.
const SIDE_STICK_WIRES: f32 = 0.3;
