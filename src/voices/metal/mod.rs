//! Hi-hats and metallic percussion.

mod noise;
mod ring;
mod zap;

use super::{Articulation, Hit, Model, SampleSlot};
use crate::params::Control;
use crate::voices::common::curve;

pub const MODELS: &[Model] =
    &[Model::of::<noise::Noise>("noise"), Model::of::<ring::Ring>("ring"), Model::of::<zap::Zap>("zap")];
/// A sample takes the place of the noise of `ring`.
pub const SAMPLES: &[SampleSlot] = &[SampleSlot { key: "sample", built_in: None }];

const FREQUENCY: Control = Control::hertz("Frequency", [100.0, 18_000.0], 7_500.0)
    .help("Where the filter sits: the centre of `noise`, the lower edge of `ring` and `zap`.");
const DECAY: Control =
    Control::seconds("Decay", [0.005, 20.0], 0.3).help("How long it sounds, with the pedal up.");
const PEDAL: Control =
    Control::amount("Pedal", 0.0).help("How much the hi-hat pedal (CC 4) shortens the decay.");
const PITCH: Control =
    Control::hertz("Pitch", [20.0, 5_000.0], 1_130.0).help("The pitch of the oscillators.");
const ATTACK: Control = Control::seconds("Attack", [0.000_1, 2.0], 0.001).help("How long it takes to rise.");
const CURVE: Control = curve(-6.0);
const WIDTH: Control = Control::amount("Width", 0.4).help("The stereo width.");

/// With the pedal down and at full effect, the decay is this much of its setting.
const CLOSED_LENGTH: f32 = 0.08;
const FOOT_LENGTH: f32 = 0.7;

/// The decay time once the pedal and the articulation have had their say.
fn decay_seconds(decay: f32, pedal_depth: f32, hit: &Hit) -> f32 {
    let foot = if hit.articulation == Articulation::Pedal { FOOT_LENGTH } else { 1.0 };
    decay * hit.length * foot * CLOSED_LENGTH.powf(pedal_depth * hit.pedal)
}
