//! What the drum models have in common.

use crate::params::Control;

pub const FREQUENCY: Control =
    Control::hertz("Frequency", [20.0, 2_000.0], 50.0).main(1).help("The pitch that the drum settles on.");
pub const DECAY: Control =
    Control::seconds("Decay", [0.01, 20.0], 0.45).main(2).help("How long the drum sounds.");
