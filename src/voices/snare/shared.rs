//! What the snare models have in common.

use crate::params::Control;

pub const FREQUENCY: Control =
    Control::hertz("Frequency", [40.0, 2_000.0], 185.0).main(1).help("The pitch of the shell.");

/// A side stick rings the rim, well above the shell.
pub const SIDE_STICK_PITCH: f32 = 2.4;
/// A side stick barely moves the wires.
pub const SIDE_STICK_WIRES: f32 = 0.3;
