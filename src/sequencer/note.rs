//! The notes on a step, and when they play.

use super::MAX_LOCKS;
use crate::params::{Control, Controls, Scale, Unit, controls};
use crate::voices::{Articulation, Percussion};

controls! {
    #[derive(Debug, PartialEq)]
    pub struct StepValues {
        velocity: u8 = Control::whole("Velocity", [1, 127], 100).help("How hard the step is played."),
        pitch: f32 = Control::new("Pitch", Unit::Semitones, Scale::Whole, [-60.0, 60.0], 0.0).help("From the part's own pitch."),
        gate: f32 = Control::factor("Gate", [0.01, 512.0], 0.9).help("How long the note is held, in steps."),
        probability: f32 = Control::amount("Probability", 1.0).help("The chance that it plays."),
        ratchets: u8 = Control::whole("Ratchets", [1, 16], 1).help("How many even hits share the step."),
        nudge: f32 = Control::new("Nudge", Unit::Ratio, Scale::Linear, [-0.5, 0.5], 0.0).help("How early or late it is, in steps."),
        articulation: Articulation = Control::choice("Articulation", Articulation::NAMES, 0).short_name("Play").help("How the part is played, if it has such a sound."),
        instrument: Option<Percussion> = Control::choice("Instrument", Percussion::CHOICES, 0).short_name("Play").help("For `perc`: a General MIDI instrument, or the part's own model."),
    }
}

/// Rounds to a thousandth of a step, so that a preset stays readable.
fn rounded(steps: f64) -> f32 {
    ((1_000.0 * steps).round() / 1_000.0) as f32 + 0.0
}

impl StepValues {
    pub fn set_nudge(&mut self, steps: f64) {
        self.nudge = Self::nudge.control().constrain(rounded(steps));
    }

    pub fn set_gate(&mut self, steps: f64) {
        self.gate = Self::gate.control().constrain(rounded(steps));
    }

    /// Sets the value of the control that has this place in the list.
    pub fn set(&mut self, index: usize, value: f32) {
        let mut values = self.values();
        values[index] = Self::LIST[index].constrain(value);
        *self = Self::read(values);
    }

    /// Returns whether two notes play the same sound at the same pitch.
    pub fn has_stroke_of(&self, other: &Self) -> bool {
        (self.pitch, self.articulation, self.instrument)
            == (other.pitch, other.articulation, other.instrument)
    }

    /// The inverse of `read`.
    pub fn values(&self) -> [f32; 8] {
        [
            self.velocity.into(),
            self.pitch,
            self.gate,
            self.probability,
            self.ratchets.into(),
            self.nudge,
            self.articulation as usize as f32,
            Percussion::choice_for(self.instrument),
        ]
    }
}

/// Up to [`MAX_NOTES`](super::MAX_NOTES) notes. A step with none is a rest.
pub type Step = Vec<Note>;

#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub values: StepValues,
    pub condition: Condition,
    /// Up to [`MAX_LOCKS`] locks, in the order of their parameters.
    locks: Vec<Lock>,
}

/// A value that one note has in place of its part's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lock {
    /// The parameter that is locked; the sequencer only passes the number on.
    pub param: usize,
    pub value: f32,
}

impl Note {
    pub fn new(values: StepValues) -> Self {
        Self { values, condition: Condition::Always, locks: Vec::new() }
    }

    pub fn locks(&self) -> &[Lock] {
        &self.locks
    }

    pub fn lock_on(&self, param: usize) -> Option<f32> {
        self.locks.iter().find(|lock| lock.param == param).map(|lock| lock.value)
    }

    /// Locks a parameter to a value, or says why there is no room.
    pub fn lock(&mut self, param: usize, value: f32) -> Result<(), String> {
        match self.locks.binary_search_by_key(&param, |lock| lock.param) {
            Ok(index) => self.locks[index].value = value,
            Err(_) if self.locks.len() == MAX_LOCKS => {
                return Err(format!("a note may have {MAX_LOCKS} locks"));
            }
            Err(index) => self.locks.insert(index, Lock { param, value }),
        }
        Ok(())
    }

    /// Clears the locks of the parameters for which `is_cleared` holds.
    pub fn unlock(&mut self, is_cleared: impl Fn(usize) -> bool) {
        self.locks.retain(|lock| !is_cleared(lock.param));
    }
}

/// When a note plays. Each condition that can be negated says whether it must hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Always,
    /// The note plays on pass `a` of every `b`, counted from 1.
    Pass {
        a: u8,
        b: u8,
        holds: bool,
    },
    First {
        holds: bool,
    },
    Fill {
        holds: bool,
    },
}

impl Condition {
    pub(super) fn is_met(self, pass: i64, is_fill: bool) -> bool {
        match self {
            Self::Always => true,
            Self::Pass { a, b, holds } => {
                (pass.checked_rem_euclid(b.into()) == Some(i64::from(a) - 1)) == holds
            }
            Self::First { holds } => (pass == 0) == holds,
            Self::Fill { holds } => is_fill == holds,
        }
    }
}
