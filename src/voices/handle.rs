//! Points in a voice's picture that can be dragged, and the controls that they move.

use crate::params::Field;

/// The kinds of picture, by what runs across them and what runs up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Axes {
    SecondsAndHertz,
    HertzAndDecibels,
    HertzAndSeconds,
    /// Shares of the part's sample, and of the picture's height.
    Sample,
}

/// How a control depends on its coordinate.
#[derive(Clone, Copy)]
enum Law {
    Ratio,
    Difference,
    /// The control changes by this much for each doubling.
    Octaves(f32),
}

#[derive(Clone, Copy)]
pub struct Coordinate {
    /// The value, in the unit of the axis. A frequency leaves out the part's `tune`.
    pub value: f32,
    control: Option<(usize, Law)>,
}

impl Coordinate {
    pub fn fixed(value: f32) -> Self {
        Self { value, control: None }
    }

    pub fn ratio<C>(value: f32, field: Field<C>) -> Self {
        Self { value, control: Some((field.index, Law::Ratio)) }
    }

    pub fn difference<C>(value: f32, field: Field<C>) -> Self {
        Self { value, control: Some((field.index, Law::Difference)) }
    }

    pub fn octaves<C>(value: f32, field: Field<C>) -> Self {
        Self { value, control: Some((field.index, Law::Octaves(1.0))) }
    }

    pub fn semitones<C>(value: f32, field: Field<C>) -> Self {
        Self { value, control: Some((field.index, Law::Octaves(12.0))) }
    }

    /// Returns the index of the coordinate's control in the model's list.
    pub fn control(self) -> Option<usize> {
        self.control.map(|(index, _)| index)
    }

    /// Returns what the control becomes, from `setting`, when the coordinate is moved to `value`.
    pub fn setting_for(self, value: f32, setting: f32) -> f32 {
        let ratio = (value / self.value).max(1e-6);
        match self.control {
            Some((_, Law::Ratio)) => setting * ratio,
            Some((_, Law::Difference)) => setting + value - self.value,
            Some((_, Law::Octaves(each))) => setting + each * ratio.log2(),
            None => setting,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Handle {
    pub name: &'static str,
    pub axes: Axes,
    /// The horizontal and the vertical coordinate.
    pub place: [Coordinate; 2],
    /// Whether a line leads to this handle from the one before.
    pub is_joined: bool,
    /// For a handle that does nothing yet: the index of a control, and the value that a drag gives that control to make
    /// the handle work.
    pub switch: Option<(usize, f32)>,
}

impl Handle {
    pub fn new(name: &'static str, axes: Axes, across: Coordinate, up: Coordinate) -> Self {
        Self { name, axes, place: [across, up], is_joined: false, switch: None }
    }

    pub fn in_time(name: &'static str, seconds: Coordinate, hz: Coordinate) -> Self {
        Self::new(name, Axes::SecondsAndHertz, seconds, hz)
    }

    /// Returns a handle at the time when a sound ends, and at its frequency. Each value comes with its control.
    pub fn of_decay<C>(name: &'static str, seconds: (f32, Field<C>), hz: (f32, Field<C>)) -> Self {
        Self::in_time(name, Coordinate::ratio(seconds.0, seconds.1), Coordinate::ratio(hz.0, hz.1))
    }

    pub fn joined(self) -> Self {
        Self { is_joined: true, ..self }
    }
}
