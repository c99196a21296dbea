//! A pattern: its tracks, and their steps.

use super::{Lane, Lock, MAX_STEPS, Note, Order, Rate, Signature, Step, StepValues, TRACKS};
use crate::params::{Control, Controls, controls};

/// A track that is shorter than this share of a bar is a figure that repeats, and does not set its pattern's length.
const MIN_BAR_SHARE: f64 = 0.75;
/// The bars that a pattern is played for, where nothing says how many.
pub const USUAL_BARS: u32 = 4;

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
    /// The steps, up to [`MAX_STEPS`] of them.
    pub steps: Vec<Step>,
    /// The template for a new note.
    pub usual: Note,
    /// The lanes, up to [`MAX_LANES`](super::MAX_LANES) of them.
    pub lanes: Vec<Lane>,
}

impl Track {
    pub fn has_hits(&self) -> bool {
        self.notes().next().is_some()
    }

    pub fn notes(&self) -> impl Iterator<Item = &Note> + Clone {
        self.steps.iter().flatten()
    }

    /// Returns each value that a lane or a lock can give a hit.
    pub fn locked_values(&self) -> impl Iterator<Item = Lock> {
        let of_lanes = self
            .lanes
            .iter()
            .flat_map(|lane| lane.values.iter().flatten().map(|&value| Lock { param: lane.param, value }));
        of_lanes.chain(self.notes().flat_map(Note::locks).copied())
    }

    /// Returns whether a parameter has a lane, or a lock on any note.
    pub fn sets(&self, param: usize) -> bool {
        self.lanes.iter().any(|lane| lane.param == param)
            || self.notes().any(|note| note.lock_on(param).is_some())
    }

    /// Replaces the steps with hits of the usual note, and rests.
    pub fn set_rhythm(&mut self, hits: impl Iterator<Item = bool>) {
        self.steps = hits.map(|is_hit| Step::from_iter(is_hit.then(|| self.usual.clone()))).collect();
    }

    pub fn beats(&self) -> f64 {
        self.steps.len() as f64 * self.values.rate.beats()
    }

    /// Returns the place in the track of a step that is counted from the pattern's start. Past its end a track repeats,
    /// but only going forward is it known in which order.
    pub fn index_of(&self, number: usize) -> Option<usize> {
        let is_known = number < self.steps.len() || self.values.direction == Order::Forward;
        number.checked_rem(self.steps.len()).filter(|_| is_known)
    }

    /// Returns the notes of a step that is counted from the pattern's start.
    pub fn notes_at(&self, number: usize) -> &[Note] {
        self.index_of(number).map_or(&[], |index| &self.steps[index])
    }

    /// Returns a step, so that notes can be added or removed. If it lies past the end, the track first grows to fill the
    /// `beats` of its pattern.
    pub fn step_to_change(&mut self, number: usize, beats: f64) -> &mut Step {
        if number >= self.steps.len() && number < MAX_STEPS {
            self.set_length(self.steps_in(beats).max(number + 1));
        } else if self.steps.is_empty() {
            self.set_length(MAX_STEPS);
        }
        let index = number % self.steps.len();
        &mut self.steps[index]
    }

    /// Returns how many steps fill some beats, as far as a track can have them.
    pub fn steps_in(&self, beats: f64) -> usize {
        ((beats / self.values.rate.beats() - 1e-6).ceil() as usize).clamp(1, MAX_STEPS)
    }

    /// A track that grows repeats itself, so that it goes on sounding as it did.
    pub fn set_length(&mut self, length: usize) {
        let repeated = self.steps.iter().cloned().cycle().chain(std::iter::repeat(Step::new()));
        self.steps = repeated.take(length.min(MAX_STEPS)).collect();
    }
}

impl Default for Track {
    fn default() -> Self {
        let usual = Note::new(StepValues::defaults());
        Self { values: TrackValues::defaults(), steps: Vec::new(), usual, lanes: Vec::new() }
    }
}

/// Spreads `hits` as evenly as they go over `length` steps (Toussaint's Euclidean rhythms), and
/// moves them `rotation` steps later.
pub fn euclid(hits: usize, length: usize, rotation: usize) -> impl Iterator<Item = bool> {
    (0..length).map(move |step| (step + length - rotation % length) * hits % length < hits)
}
