//! One hit, as the sequencer gives it to the engine.

use super::{Locks, Note, Order, Song, StepValues};
use crate::voices::{Articulation, Percussion};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trigger {
    pub track: usize,
    /// The velocity, from 1 to 127.
    pub velocity: u8,
    pub semitones: i16,
    pub articulation: Articulation,
    pub instrument: Option<Percussion>,
    pub gate_beats: f64,
    pub locks: Locks,
    /// The seed for the randomness of the sound itself.
    pub seed: u64,
    /// The beat of the hit's step on the grid.
    pub step_beat: f64,
    /// The pattern of the step, and the beat from which its steps count.
    pub pattern: usize,
    pub origin: f64,
    /// Which of its step's notes this is, and which of that note's hits, both counted from 0.
    pub note: u8,
    pub ratchet: u8,
}

impl Trigger {
    pub fn has_stroke_of(&self, step: &StepValues) -> bool {
        (self.semitones, self.articulation, self.instrument)
            == (step.pitch as i16, step.articulation, step.instrument)
    }

    /// Counts the hits that are `is_alike` which the track has before this one, as if it had played since the song began
    /// and no step had been left out. In a random order, every step counts.
    pub fn hits_before(&self, song: &Song, is_alike: impl Fn(&StepValues) -> bool) -> u64 {
        let track = &song.patterns[self.pattern].tracks[self.track];
        let (order, length) = (track.values.direction, track.steps.len());
        let [origin, number] = [self.origin, self.step_beat - self.origin]
            .map(|beats| (beats / track.values.rate.beats()).round() as i64);
        let hits_of = |note: &Note| if is_alike(&note.values) { i64::from(note.values.ratchets) } else { 0 };
        let notes_at = |step: i64| track.steps[order.index(step, length, 0)].iter();
        let hits_in_first = |steps: i64| (0..steps).flat_map(notes_at).map(hits_of).sum::<i64>();
        let period = order.period(length).max(1);
        let earlier = if matches!(order, Order::Forward | Order::Backward | Order::PingPong) && length > 0 {
            let passes = origin.div_euclid(period) + number.div_euclid(period);
            let in_step: i64 = notes_at(number).take(self.note.into()).map(hits_of).sum();
            passes.wrapping_mul(hits_in_first(period)) + hits_in_first(number.rem_euclid(period)) + in_step
        } else {
            origin + number + i64::from(self.note)
        };
        (earlier + i64::from(self.ratchet)) as u64
    }
}
