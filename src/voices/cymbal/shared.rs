//! What the cymbal models have in common.

use crate::params::{Control, Group, Role};
use crate::voices::Hit;

pub const DECAY: Control =
    Control::seconds("Decay", [0.05, 60.0], 6.1).main(1).help("How long the cymbal sounds.");
pub const MUFFLE: Control = Control::amount("Muffle", 0.0)
    .main(4)
    .role(Role::Playing)
    .help("From ringing freely to held in the hand.");
pub const WIDTH: Control = Control::amount("Width", 0.6).main(6).group(Group::Ring).help("The stereo width.");

/// A cymbal held tight falls 60 dB in this time.
pub const GRABBED_SECONDS: f32 = 0.1;

/// The decay that the muffle control and a grabbing hand add, as a time to fall 60 dB.
pub fn muffled_seconds(muffle: f32, hit: &Hit) -> f32 {
    // Cubed, so that the first half of the control is a light touch.
    GRABBED_SECONDS / muffle.max(hit.grab).powi(3).max(1e-6)
}
