//! Lists of numbers that belong to a preset but are too large to automate, such as curves.

use std::ops::RangeInclusive;

use crate::dsp::{MAX_OSCILLATORS, MAX_PARTIALS};
use crate::params::{Control, Scale, Unit};

#[derive(Clone, Copy, PartialEq)]
pub enum DrawingKind {
    /// A loop of points from -1 to 1.
    Curve,
    /// A loop of points from -1 to 1, as one cycle of a sound.
    Waveform,
    /// Levels from 0 to 1, from a grain's start to its end.
    Envelope,
    /// The level of each harmonic.
    Partials,
    /// Keys, which may be fractional.
    Pitches,
    /// A value for each of these controls.
    Values(&'static [Control]),
}

impl DrawingKind {
    /// Returns the controls that the drawing's numbers are values of, in turn.
    pub fn controls(self) -> &'static [Control] {
        match self {
            Self::Curve | Self::Waveform => const { &[Control::bipolar("Point", 0.0)] },
            Self::Envelope | Self::Partials => const { &[Control::amount("Level", 0.0)] },
            Self::Pitches => const { &[Control::new("Pitch", Unit::Key, Scale::Linear, [0.0, 127.0], 60.0)] },
            Self::Values(controls) => controls,
        }
    }

    pub fn lengths(self) -> RangeInclusive<usize> {
        match self {
            Self::Curve | Self::Waveform => 1..=4_096,
            Self::Envelope => 2..=128,
            Self::Partials => 1..=MAX_PARTIALS,
            Self::Pitches => 1..=MAX_OSCILLATORS,
            Self::Values(controls) => controls.len()..=controls.len(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Drawing {
    /// The drawing's key in presets.
    pub key: &'static str,
    /// Drawings with one name are versions of one curve, which [`train`](Self::train) and [`set`](Self::set) tell
    /// apart.
    pub name: &'static str,
    pub kind: DrawingKind,
    pub default: &'static [f32],
    pub train: Option<usize>,
    pub set: Option<usize>,
    switches: [Option<DrawingSwitch>; 3],
}

impl Drawing {
    pub const fn new(
        key: &'static str,
        name: &'static str,
        kind: DrawingKind,
        default: &'static [f32],
    ) -> Self {
        Self { key, name, kind, default, train: None, set: None, switches: [None; 3] }
    }

    /// Adds a switch.
    pub const fn needs(mut self, control: Control, on: f32, off: f32) -> Self {
        self.switches = [Some(DrawingSwitch { control, on, off }), self.switches[0], self.switches[1]];
        self
    }

    /// Returns the drawing's switches. The drawing is heard when all of them are on.
    pub fn switches(&self) -> impl Iterator<Item = &DrawingSwitch> {
        self.switches.iter().flatten()
    }
}

/// A control that brings a drawing into use.
#[derive(Clone, Copy)]
pub struct DrawingSwitch {
    pub control: Control,
    /// A value that brings the drawing into use. For a control that is not a choice, so does any value but `off`.
    pub on: f32,
    off: f32,
}

impl DrawingSwitch {
    pub fn is_on(&self, value: f32) -> bool {
        if self.control.choices().is_some() { value == self.on } else { value != self.off }
    }
}
