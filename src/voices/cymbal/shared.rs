//! What the cymbal models have in common.

use crate::params::{Control, Group, Role};
use crate::voices::{Hit, common};

pub const DECAY: Control =
    Control::seconds("Decay", [0.05, 60.0], 6.1).main(1).help("How long the cymbal sounds.");
pub const MUFFLE: Control = Control::amount("Muffle", 0.0)
    .main(4)
    .role(Role::Playing)
    .help("From ringing freely to held in the hand.");
pub const WIDTH: Control = Control::amount("Width", 0.6).main(6).group(Group::Ring).help("The stereo width.");

/// The decay that the muffle control and a grabbing hand add, as a time to fall 60 dB.
pub fn muffled_seconds(muffle: f32, hit: &Hit) -> f32 {
    common::muffled_seconds(muffle.max(hit.grab))
}
