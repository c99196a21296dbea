//! Kicks and toms.

mod overtone;
mod sub;
mod sweep;

use super::Model;
use crate::params::Control;

pub const MODELS: &[Model] = &[
    Model::of::<sweep::Sweep>("sweep"),
    Model::of::<overtone::Overtone>("overtone"),
    Model::of::<sub::Sub>("sub"),
];

const FREQUENCY: Control =
    Control::hertz("Frequency", [20.0, 2_000.0], 50.0).help("The pitch that the drum settles on.");
const DECAY: Control = Control::seconds("Decay", [0.01, 20.0], 0.45).help("How long the drum sounds.");
