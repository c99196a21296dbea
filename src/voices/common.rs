//! Controls that several families share.

use super::{Drawing, DrawingKind};
use crate::dsp::{Window, WindowShape};
use crate::params::{Control, FromValue, Group, Role, Scale, Unit};

pub const BEND_RANGE: Control = Control::semitones("Bend Range", [0.0, 24.0], 2.0)
    .role(Role::BendRange)
    .help("How far the pitch wheel bends.");
pub const ATTACK: Control =
    Control::seconds("Attack", [0.0, 30.0], 0.0).role(Role::Playing).help("How long the note takes to rise.");
pub const RELEASE: Control = Control::seconds("Release", [0.005, 30.0], 0.3)
    .role(Role::Release)
    .help("How long the note takes to die away once it is let go.");

pub const PEDAL: Control = Control::amount("Pedal", 0.0)
    .group(Group::Envelope)
    .role(Role::Playing)
    .help("How much the hi-hat pedal (CC 4) shortens the decay.");

/// The curve of a [`Percussive`](crate::dsp::Percussive) envelope.
pub const fn curve(default: f32) -> Control {
    Control::new("Curve", Unit::None, Scale::Linear, [-12.0, 4.0], default)
        .help("The shape of the envelope: 0 is straight lines, and lower values die away sooner.")
}

/// The names of the windows, in the order of [`WindowShape::BUILT_IN`].
pub const WINDOW_NAMES: &[&str] = &[
    "gabor",
    "flat",
    "linear",
    "welch",
    "percussive",
    "reversed_percussive",
    "decay",
    "reversed_decay",
    "sinc",
];
pub const WINDOW_WIDTH: Control =
    Control::amount("Envelope Width", 0.5).help("How much of the `flat` envelope is level.");

pub const CUSTOM_ENVELOPE: Control =
    Control::switch("Custom Envelope", false).help("Uses the drawn envelope in place of that shape.");

/// Declares a drawn envelope. `switch` is the part's [`CUSTOM_ENVELOPE`].
pub const fn drawn_envelope(switch: Control) -> Drawing {
    Drawing::new(
        "drawn_envelope",
        "Envelope",
        DrawingKind::Envelope,
        &[0.0, 1.0, 0.3, 0.1, 0.7, 0.2, 0.1, 0.0],
    )
    .needs(switch, 1.0, 0.0)
}

/// The window that a part's three controls for it choose.
pub fn window(shape: WindowShape, width: f32, is_custom: bool) -> Window {
    Window { shape: if is_custom { WindowShape::Drawn } else { shape }, width }
}

/// How long a sound with no end of its own is held, when nothing gives its length.
pub const NATURAL_SECONDS: f32 = 4.0;

/// A cymbal held tight falls 60 dB in this time.
const GRABBED_SECONDS: f32 = 0.1;

/// The time to fall 60 dB under a hand that presses from 0 to 1.
pub fn muffled_seconds(pressure: f32) -> f32 {
    // The pressure is cubed, so that its first half is a light touch.
    GRABBED_SECONDS / pressure.powi(3).max(1e-6)
}

impl FromValue for WindowShape {
    fn from_value(value: f32) -> Self {
        Self::BUILT_IN.get(value as usize).copied().unwrap_or_default()
    }
}
