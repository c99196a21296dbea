//! Crashes and rides.

mod modal;
mod wash;

use super::{Hit, Model};
use crate::params::Control;

pub const MODELS: &[Model] = &[Model::of::<modal::Modal>("modal"), Model::of::<wash::Wash>("wash")];

const DECAY: Control = Control::seconds("Decay", [0.05, 60.0], 6.1).help("How long the cymbal sounds.");
const MUFFLE: Control = Control::amount("Muffle", 0.0).help("From ringing freely to held in the hand.");
const WIDTH: Control = Control::amount("Width", 0.6).help("The stereo width.");

/// A cymbal held tight falls 60 dB in this time.
const GRABBED_SECONDS: f32 = 0.1;

/// The decay that the muffle control and a grabbing hand add, as a time to fall 60 dB.
fn muffled_seconds(muffle: f32, hit: &Hit) -> f32 {
    // Cubed, so that the first half of the control is a light touch.
    GRABBED_SECONDS / muffle.max(hit.grab).powi(3).max(1e-6)
}
