//! A pattern: its tracks, and their steps.

use super::{MAX_LANES, MAX_STEPS, Order, Rate, Signature, TRACKS};
use crate::dsp::{Random, derive_named_seed, derive_seed};
use crate::params::{Control, Controls, Scale, Unit, controls};
use crate::voices::{Articulation, Percussion};

/// A track that is shorter than this share of a bar is a figure that repeats, and does not set its pattern's length.
const MIN_BAR_SHARE: f64 = 0.75;
const USUAL_BARS: u32 = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pattern {
    pub tracks: [Track; TRACKS],
}

impl Pattern {
    pub fn has_hits(&self) -> bool {
        self.tracks.iter().any(Track::has_hits)
    }

    /// The length of the longest track, or of a bar if there are only short figures.
    pub fn beats(&self, metre: Signature) -> f64 {
        let longest = self.tracks.iter().map(Track::beats).fold(0.0, f64::max);
        if longest < MIN_BAR_SHARE * metre.beats() { metre.beats() } else { longest }
    }

    /// The bars that the pattern is played for, unless the user says: four, or more if a track is longer.
    pub fn usual_bars(&self, metre: Signature) -> u32 {
        ((self.beats(metre) / metre.beats() - 1e-6).ceil() as u32).max(USUAL_BARS)
    }

    /// The number of steps that a new track gets: the longest track's, unless that track is only a short figure.
    pub fn length(&self) -> usize {
        self.tracks.iter().map(|track| track.steps.len()).max().filter(|&steps| steps >= 12).unwrap_or(16)
    }
}

controls! {
    #[derive(Debug, PartialEq)]
    pub struct TrackValues {
        rate: Rate = Control::choice("Rate", &Rate::NAMES, Rate::SIXTEENTH.0).help("The length of a step. 1/20 is five steps to the beat, and 1/28 is seven."),
        direction: Order = Control::choice("Direction", Order::NAMES.split_at(Order::Range as usize).0, 0).help("The order of the steps."),
        shape_midi: bool = Control::switch("Shape MIDI", false).help("Whether the lanes also shape notes played from MIDI."),
    }
}

impl TrackValues {
    /// The inverse of `read`.
    pub fn values(&self) -> [f32; 3] {
        [self.rate.0 as f32, self.direction as usize as f32, self.shape_midi.into()]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    pub values: TrackValues,
    /// The steps, up to [`MAX_STEPS`] of them; `None` is a rest.
    pub steps: Vec<Option<Step>>,
    /// The template for a new step.
    pub usual: Step,
    /// The lanes, up to [`MAX_LANES`] of them.
    pub lanes: Vec<Lane>,
}

impl Track {
    pub fn has_hits(&self) -> bool {
        self.steps.iter().any(Option::is_some)
    }

    pub fn beats(&self) -> f64 {
        self.steps.len() as f64 * self.values.rate.beats()
    }

    /// A track that grows repeats itself, so that it goes on sounding as it did.
    pub fn set_length(&mut self, length: usize) {
        let repeated = self.steps.iter().copied().cycle().chain(std::iter::repeat(None));
        self.steps = repeated.take(length.min(MAX_STEPS)).collect();
    }
}

impl Default for Track {
    fn default() -> Self {
        let usual = Step { values: StepValues::defaults(), condition: Condition::Always };
        Self { values: TrackValues::defaults(), steps: Vec::new(), usual, lanes: Vec::new() }
    }
}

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub values: StepValues,
    pub condition: Condition,
}

/// When a step plays. Each condition that can be negated says whether it must hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Always,
    /// The step plays on pass `a` of every `b`, counted from 1.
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

/// Spreads `hits` as evenly as they go over `length` steps (Toussaint's Euclidean rhythms), and
/// moves them `rotation` steps later.
pub fn euclid(hits: usize, length: usize, rotation: usize) -> impl Iterator<Item = bool> {
    (0..length).map(move |step| (step + length - rotation % length) * hits % length < hits)
}

/// Values for one control, a step at a time.
#[derive(Clone, Debug, PartialEq)]
pub struct Lane {
    /// The parameter that the lane sets; the sequencer only passes the number on.
    pub param: usize,
    pub control: &'static Control,
    pub order: Order,
    /// From 1 to [`MAX_STEPS`] values; `None` is a gap. For [`Order::Range`], the values are the two ends.
    pub values: Vec<Option<f32>>,
}

impl Lane {
    fn value(&self, step: i64, seed: u64) -> Option<f32> {
        // The seed comes from the control's key, so that adding a lane changes no other lane's choices.
        let seed = derive_named_seed(seed, self.control.key);
        match (self.order, self.values.as_slice()) {
            (_, []) => None,
            (Order::Range, &[Some(from), Some(to)]) => {
                let share = Random::new(derive_seed(seed, step as u64)).unit();
                Some(self.control.between(from, to, share))
            }
            (order, values) => values[order.index(step, values.len().min(MAX_STEPS), seed)],
        }
    }
}

/// The values that lanes give one hit, in place of its part's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Locks {
    entries: [(usize, f32); MAX_LANES],
    count: usize,
}

impl Locks {
    pub(super) fn from_lanes(lanes: &[Lane], step: i64, seed: u64) -> Self {
        let mut locks = Self::default();
        for entry in
            lanes.iter().filter_map(|lane| Some((lane.param, lane.value(step, seed)?))).take(MAX_LANES)
        {
            locks.entries[locks.count] = entry;
            locks.count += 1;
        }
        locks
    }

    pub fn get(&self, param: usize) -> Option<f32> {
        self.entries[..self.count].iter().find(|(locked, _)| *locked == param).map(|(_, value)| *value)
    }
}
