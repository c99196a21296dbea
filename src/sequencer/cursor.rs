//! One track as it plays: when each of its hits is due, and which have been played.

use super::{Locks, MAX_NOTES, Note, Settings, Song, Track, Trigger};
use crate::dsp::{Random, derive_seed};

/// Nudges and ratchets let this many neighbouring steps of a track be under way together.
const OPEN_STEPS: usize = 4;
/// With swing too, no hit comes this many steps after its place.
pub const MAX_LATE_STEPS: f64 = 6.0;
/// Beats this close are the same beat.
const TINY: f64 = 1e-7;
/// How far `humanise` can move a step, and change its velocity.
const HUMAN_SECONDS: f64 = 0.02;
const HUMAN_STEPS: f64 = 0.2;
const HUMAN_VELOCITY: f32 = 24.0;

/// Labels that keep a step's random choices apart.
#[derive(Clone, Copy)]
enum RandomStream {
    Direction,
    Timing,
    Probability,
    Lanes,
    Sound,
}

pub struct Context<'a> {
    pub song: &'a Song,
    pub settings: Settings,
    pub seed: u64,
    /// No step from this beat on is played.
    pub end: f64,
    pub beats_per_second: f64,
}

/// How many hits of each note of a step have been dealt with.
type Fired = [u8; MAX_NOTES];

/// The last step of a track that has sounded, which may have more hits to come.
#[derive(Clone, Copy)]
pub struct PlayedStep {
    /// The beat of the step on the grid.
    pub beat: f64,
    pub fired: Fired,
}

#[derive(Clone, Copy, Default)]
pub struct Cursor {
    /// The first step that is not over.
    step: i64,
    /// What has been dealt with of `step` and the next few steps. A rest counts as one hit of one note.
    fired: [Fired; OPEN_STEPS],
    /// The beat of the next hit, which of the open steps it is of, and which of that step's notes.
    pub next_beat: f64,
    next_step: usize,
    next_note: usize,
}

/// One track of a run.
pub struct TrackRun<'a> {
    pub track: &'a Track,
    pub context: &'a Context<'a>,
    pub pattern: usize,
    pub origin: f64,
    pub step_beats: f64,
    pub end: f64,
    pub seed: u64,
}

impl TrackRun<'_> {
    fn seed(&self, stream: RandomStream) -> u64 {
        derive_seed(self.seed, stream as u64)
    }

    /// Returns the source of a random choice for one note of a step. The first note has the step's own.
    fn random(&self, stream: RandomStream, number: i64, note: usize) -> Random {
        let seed = derive_seed(self.seed(stream), number as u64);
        Random::new(if note == 0 { seed } else { derive_seed(seed, note as u64) })
    }

    pub fn grid_beat(&self, number: i64) -> f64 {
        self.origin + number as f64 * self.step_beats
    }

    /// The number of the first step at or after a beat.
    pub fn first_from(&self, beat: f64) -> i64 {
        ((beat - TINY - self.origin) / self.step_beats).ceil() as i64
    }

    fn notes(&self, number: i64) -> &[Note] {
        &self.track.steps[self.index(number)]
    }

    pub fn index(&self, number: i64) -> usize {
        self.track.values.direction.index(
            number,
            self.track.steps.len().max(1),
            self.seed(RandomStream::Direction),
        )
    }

    /// The number of hits of each note of a step.
    fn hit_counts(&self, number: i64) -> impl Iterator<Item = u8> {
        let notes = self.notes(number);
        notes.iter().map(|note| note.values.ratchets).chain(notes.is_empty().then_some(1))
    }

    fn is_over(&self, number: i64, fired: &Fired) -> bool {
        self.hit_counts(number).zip(fired).all(|(hits, &fired)| fired >= hits)
    }

    /// Time is bent within each pair of notes, so finer steps and ratchets swing along.
    pub fn swung(&self, beat: f64) -> f64 {
        let Settings { swing, swing_unit, .. } = self.context.settings;
        let in_pair = ((beat - self.origin) / swing_unit.pair_beats()).rem_euclid(1.0);
        if self.track.values.rate.is_tuplet() {
            return beat;
        }
        beat + 0.5 * swing_unit.pair_beats() * f64::from(swing) * in_pair.min(1.0 - in_pair)
    }

    /// `humanise` moves the notes of a step together, so that a chord or a flam keeps its shape.
    fn beat_of(&self, number: i64, note: usize, ratchet: u8) -> f64 {
        let Some(Note { values, .. }) = self.notes(number).get(note) else { return self.grid_beat(number) };
        let humanise = self.context.settings.humanise;
        let beat = self.grid_beat(number) + self.step_beats * f64::from(ratchet) / f64::from(values.ratchets);
        let reach = (HUMAN_SECONDS * self.context.beats_per_second).min(HUMAN_STEPS * self.step_beats);
        let jitter = if humanise > 0.0 {
            reach * f64::from(humanise * self.random(RandomStream::Timing, number, 0).bipolar())
        } else {
            0.0
        };
        self.swung(beat) + self.step_beats * f64::from(values.nudge) + jitter
    }

    pub fn plan(&self, cursor: &mut Cursor) {
        cursor.next_beat = f64::INFINITY;
        if self.track.steps.is_empty() {
            return;
        }
        while self.is_over(cursor.step, &cursor.fired[0]) {
            cursor.fired.rotate_left(1);
            cursor.step += 1;
            cursor.fired[OPEN_STEPS - 1] = Fired::default();
        }
        let steps = (cursor.step..).zip(cursor.fired).enumerate();
        for (open, (number, fired)) in
            steps.filter(|(_, (number, _))| self.grid_beat(*number) < self.end - TINY)
        {
            let notes = self.hit_counts(number).zip(fired).enumerate();
            for (note, (_, fired)) in notes.filter(|(_, (hits, fired))| fired < hits) {
                let beat = self.beat_of(number, note, fired);
                if beat < cursor.next_beat {
                    cursor.next_beat = beat;
                    cursor.next_step = open;
                    cursor.next_note = note;
                }
            }
        }
    }

    /// Returns a cursor that starts at the beat `start`. It has passed over every hit up to the beat `past`, and all up
    /// to the step that was `played`. If `catches_up`, a hit that was nudged to before `past` from a step after it is
    /// kept, to be played at once.
    pub fn seek(&self, start: f64, past: f64, catches_up: bool, played: Option<PlayedStep>) -> Cursor {
        let start = start.max(past - MAX_LATE_STEPS * self.step_beats);
        let first = self.first_from(played.map_or(start, |played| played.beat.max(start)));
        let mut cursor = Cursor { step: first, ..Cursor::default() };
        let first_ahead = if catches_up { self.first_from(past + 2.0 * TINY) } else { i64::MAX };
        let fired_of = |number: i64| {
            let played = played.filter(|played| (played.beat - self.grid_beat(number)).abs() < TINY);
            let mut fired = played.map(|played| played.fired).unwrap_or_default();
            for (note, (hits, fired)) in self.hit_counts(number).zip(&mut fired).enumerate() {
                let passed =
                    (0..hits).filter(|&ratchet| self.beat_of(number, note, ratchet) <= past).count() as u8;
                *fired = passed.saturating_sub((number >= first_ahead).into()).max(*fired);
            }
            fired
        };
        if !self.track.steps.is_empty() {
            while self.is_over(cursor.step, &fired_of(cursor.step)) {
                cursor.step += 1;
            }
            cursor.fired = std::array::from_fn(|open| fired_of(cursor.step + open as i64));
        }
        self.plan(&mut cursor);
        cursor
    }

    /// Deals with what is next due, which may be a rest or a note that does not play this time.
    pub fn fire(&self, track: usize, cursor: &mut Cursor) -> Option<Trigger> {
        let fired = &mut cursor.fired[cursor.next_step][cursor.next_note];
        let hit = self.hit(track, cursor.step + cursor.next_step as i64, cursor.next_note, *fired);
        *fired += 1;
        self.plan(cursor);
        hit
    }

    /// The lanes' values at a step, after a note's own locks.
    pub fn locks(&self, number: i64, note: Option<&Note>) -> Locks {
        Locks::new(note.map_or(&[], Note::locks), &self.track.lanes, number, self.seed(RandomStream::Lanes))
    }

    fn hit(&self, track: usize, number: i64, index: usize, ratchet: u8) -> Option<Trigger> {
        let notes = self.notes(number);
        let note @ Note { values, condition, .. } = notes.get(index)?;
        let settings = &self.context.settings;
        // The notes of a chord or a flam take their chance together, and each instrument takes its own.
        let instrument = notes.iter().position(|other| other.values.instrument == values.instrument)?;
        let mut random = self.random(RandomStream::Probability, number, instrument);
        let pass = number.div_euclid(self.track.values.direction.period(self.track.steps.len()));
        (condition.is_met(pass, settings.fill) && random.unit() < values.probability).then(|| Trigger {
            track,
            velocity: (f32::from(values.velocity) + HUMAN_VELOCITY * settings.humanise * random.bipolar())
                .round()
                .clamp(1.0, 127.0) as u8,
            semitones: values.pitch as i16,
            articulation: values.articulation,
            instrument: values.instrument,
            gate_beats: f64::from(values.gate) * self.step_beats / f64::from(values.ratchets),
            locks: self.locks(number, Some(note)),
            seed: derive_seed(self.random(RandomStream::Sound, number, index).seed(), ratchet.into()),
            step_beat: self.grid_beat(number),
            pattern: self.pattern,
            origin: self.origin,
            note: index as u8,
            ratchet,
        })
    }
}
