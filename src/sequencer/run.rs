//! One pattern, playing over one range of beats.

use std::ops::Range;

use super::Order;

use super::{Locks, Settings, Song, Step, StepValues, TRACKS, Track};
use crate::dsp::{Random, derive_seed};
use crate::voices::{Articulation, Percussion};

/// Nudges and ratchets let this many neighbouring steps of a track be under way together.
const OPEN_STEPS: usize = 4;
/// With swing too, no hit comes this many steps after its place.
const MAX_LATE_STEPS: f64 = 6.0;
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
    /// Which of its step's hits this is, counted from 0.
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
        let hits_in_first = |steps: i64| -> i64 {
            let hits = (0..steps).filter_map(|step| track.steps[order.index(step, length, 0)]);
            hits.filter(|hit| is_alike(&hit.values)).map(|hit| i64::from(hit.values.ratchets)).sum()
        };
        let period = order.period(length).max(1);
        let earlier = if matches!(order, Order::Forward | Order::Backward | Order::PingPong) && length > 0 {
            let passes = origin.div_euclid(period) + number.div_euclid(period);
            passes.wrapping_mul(hits_in_first(period)) + hits_in_first(number.rem_euclid(period))
        } else {
            origin + number
        };
        (earlier + i64::from(self.ratchet)) as u64
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Playheads {
    pub pattern: usize,
    /// The link of the chain, if the song is playing.
    pub link: Option<usize>,
    /// The step that each track is on, unless it has none.
    pub steps: [Option<Playhead>; TRACKS],
}

#[derive(Clone, Copy, PartialEq)]
pub struct Playhead {
    /// The step, counted from the pattern's start without going round.
    pub number: i64,
    /// The step's place in its track.
    pub index: usize,
}

/// Where in a pattern a note was played.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub pattern: usize,
    /// The nearest step, counted from the pattern's start without going round.
    pub number: i64,
    /// The nearest step's place in its track, unless the track is empty.
    pub index: Option<usize>,
    /// How many steps after the nearest step the note came, with that step's swing allowed for.
    pub lateness: f64,
    pub step_beats: f64,
    /// Where the step lies on the grid.
    pub(super) beat: f64,
}

pub struct Context<'a> {
    pub song: &'a Song,
    pub settings: Settings,
    pub seed: u64,
    /// No step from this beat on is played.
    pub end: f64,
    pub beats_per_second: f64,
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The first step that is not over.
    step: i64,
    /// How many hits of `step` and the next few steps have been dealt with. A rest counts as one.
    fired: [u8; OPEN_STEPS],
    /// The beat of the next hit, and which of the open steps it is of.
    next_beat: f64,
    next_step: usize,
}

#[derive(Clone)]
pub struct PatternRun {
    pattern: usize,
    /// The beat of step 0.
    origin: f64,
    /// The run plays the steps whose places are in this range.
    pub beats: Range<f64>,
    pub is_chained: bool,
    cursors: [Cursor; TRACKS],
}

/// One track of a run.
struct TrackRun<'a> {
    track: &'a Track,
    context: &'a Context<'a>,
    pattern: usize,
    origin: f64,
    step_beats: f64,
    end: f64,
    seed: u64,
}

impl TrackRun<'_> {
    fn seed(&self, stream: RandomStream) -> u64 {
        derive_seed(self.seed, stream as u64)
    }

    fn random(&self, stream: RandomStream, number: i64) -> Random {
        Random::new(derive_seed(self.seed(stream), number as u64))
    }

    fn grid_beat(&self, number: i64) -> f64 {
        self.origin + number as f64 * self.step_beats
    }

    /// The number of the first step at or after a beat.
    fn first_from(&self, beat: f64) -> i64 {
        ((beat - TINY - self.origin) / self.step_beats).ceil() as i64
    }

    fn step(&self, number: i64) -> Option<&Step> {
        self.track.steps[self.index(number)].as_ref()
    }

    fn index(&self, number: i64) -> usize {
        self.track.values.direction.index(
            number,
            self.track.steps.len().max(1),
            self.seed(RandomStream::Direction),
        )
    }

    fn hits(&self, number: i64) -> u8 {
        self.step(number).map_or(1, |step| step.values.ratchets)
    }

    /// Time is bent within each pair of notes, so finer steps and ratchets swing along.
    fn swung(&self, beat: f64) -> f64 {
        let Settings { swing, swing_unit, .. } = self.context.settings;
        let in_pair = ((beat - self.origin) / swing_unit.pair_beats()).rem_euclid(1.0);
        if self.track.values.rate.is_tuplet() {
            return beat;
        }
        beat + 0.5 * swing_unit.pair_beats() * f64::from(swing) * in_pair.min(1.0 - in_pair)
    }

    fn beat_of(&self, number: i64, ratchet: u8) -> f64 {
        let Some(step) = self.step(number) else { return self.grid_beat(number) };
        let humanise = self.context.settings.humanise;
        let beat =
            self.grid_beat(number) + self.step_beats * f64::from(ratchet) / f64::from(step.values.ratchets);
        let reach = (HUMAN_SECONDS * self.context.beats_per_second).min(HUMAN_STEPS * self.step_beats);
        let jitter = if humanise > 0.0 {
            reach * f64::from(humanise * self.random(RandomStream::Timing, number).bipolar())
        } else {
            0.0
        };
        self.swung(beat) + self.step_beats * f64::from(step.values.nudge) + jitter
    }

    fn plan(&self, cursor: &mut Cursor) {
        cursor.next_beat = f64::INFINITY;
        cursor.next_step = 0;
        if self.track.steps.is_empty() {
            return;
        }
        while cursor.fired[0] >= self.hits(cursor.step) {
            cursor.fired.rotate_left(1);
            cursor.step += 1;
            cursor.fired[OPEN_STEPS - 1] = 0;
        }
        for (open, (number, fired)) in (cursor.step..).zip(cursor.fired).enumerate() {
            if self.grid_beat(number) < self.end - TINY
                && fired < self.hits(number)
                && self.beat_of(number, fired) < cursor.next_beat
            {
                cursor.next_beat = self.beat_of(number, fired);
                cursor.next_step = open;
            }
        }
    }

    fn hit(&self, track: usize, number: i64, ratchet: u8) -> Option<Trigger> {
        let Step { values, condition } = self.step(number)?;
        let settings = &self.context.settings;
        let mut random = self.random(RandomStream::Probability, number);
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
            locks: Locks::from_lanes(&self.track.lanes, number, self.seed(RandomStream::Lanes)),
            seed: derive_seed(self.random(RandomStream::Sound, number).seed(), ratchet.into()),
            step_beat: self.grid_beat(number),
            pattern: self.pattern,
            origin: self.origin,
            ratchet,
        })
    }
}

impl PatternRun {
    pub fn new(pattern: usize, origin: f64, beats: Range<f64>) -> Self {
        Self { pattern, origin, is_chained: beats.end.is_finite(), beats, cursors: Default::default() }
    }

    /// A pattern that is not part of a chain counts its steps from the song's first bar line.
    pub fn move_origin(&mut self, origin: f64) {
        if !self.is_chained {
            self.origin = origin;
        }
    }

    fn track_run<'a>(&self, track: usize, context: &'a Context) -> TrackRun<'a> {
        let labels = [self.pattern as u64, track as u64, (self.origin * 96.0).round() as i64 as u64];
        let track = &context.song.patterns[self.pattern].tracks[track];
        let step_beats = track.values.rate.beats();
        let end = self.beats.end.min(context.end);
        TrackRun {
            track,
            context,
            pattern: self.pattern,
            origin: self.origin,
            step_beats,
            end,
            seed: labels.into_iter().fold(context.seed, derive_seed),
        }
    }

    /// Passes over every hit up to the beat `past`, and every step up to `played`. If
    /// `catches_up`, a hit that was nudged to before `past` from a step after it is kept, to be
    /// played at once. Nothing plays before the song's beat 0.
    pub fn seek(
        &mut self,
        track: usize,
        past: f64,
        catches_up: bool,
        played: Option<f64>,
        context: &Context,
    ) {
        let run = self.track_run(track, context);
        let start = self.beats.start.max(0.0).max(past - MAX_LATE_STEPS * run.step_beats);
        let mut cursor = Cursor {
            step: run.first_from(start.max(played.map_or(start, |beat| beat + 2.0 * TINY))),
            ..Cursor::default()
        };
        let first_ahead = if catches_up { run.first_from(past + 2.0 * TINY) } else { i64::MAX };
        if !run.track.steps.is_empty() {
            let passed = |number: i64| {
                (0..run.hits(number)).filter(|&ratchet| run.beat_of(number, ratchet) <= past).count() as u8
            };
            let fired = |number: i64| {
                if number < first_ahead { passed(number) } else { passed(number).saturating_sub(1) }
            };
            while fired(cursor.step) >= run.hits(cursor.step) {
                cursor.step += 1;
            }
            cursor.fired = std::array::from_fn(|open| fired(cursor.step + open as i64));
        }
        run.plan(&mut cursor);
        self.cursors[track] = cursor;
    }

    /// Works out again when each track is next due.
    pub fn plan(&mut self, context: &Context) {
        for track in 0..TRACKS {
            self.track_run(track, context).plan(&mut self.cursors[track]);
        }
    }

    /// The beat at which something is next due.
    pub fn next_beat(&self) -> f64 {
        self.cursors[self.next_track()].next_beat
    }

    fn next_track(&self) -> usize {
        let earlier = |best: usize, track: usize| {
            if self.cursors[track].next_beat < self.cursors[best].next_beat { track } else { best }
        };
        (1..TRACKS).fold(0, earlier)
    }

    /// Deals with what is next due, which may be a rest or a step that does not play this time.
    pub fn fire(&mut self, context: &Context) -> Option<Trigger> {
        let track = self.next_track();
        let run = self.track_run(track, context);
        let cursor = &mut self.cursors[track];
        let open = cursor.next_step;
        let hit = run.hit(track, cursor.step + open as i64, cursor.fired[open]);
        cursor.fired[open] += 1;
        run.plan(cursor);
        hit
    }

    pub fn playheads(&self, beat: f64, link: Option<usize>, context: &Context) -> Playheads {
        let step = |run: TrackRun| {
            let number = ((beat - run.origin) / run.step_beats).floor() as i64;
            (!run.track.steps.is_empty()).then(|| Playhead { number, index: run.index(number) })
        };
        Playheads {
            pattern: self.pattern,
            link,
            steps: std::array::from_fn(|track| step(self.track_run(track, context))),
        }
    }

    pub fn place(&self, track: usize, beat: f64, context: &Context) -> Placement {
        let run = self.track_run(track, context);
        let next = run.first_from(beat);
        let lateness = |number: i64| (beat - run.swung(run.grid_beat(number))) / run.step_beats;
        let nearest = (next - MAX_LATE_STEPS as i64..next)
            .min_by(|&a, &b| lateness(a).abs().total_cmp(&lateness(b).abs()));
        let number =
            nearest.filter(|&earlier| lateness(earlier).abs() < lateness(next).abs()).unwrap_or(next);
        Placement {
            pattern: self.pattern,
            number,
            index: (!run.track.steps.is_empty()).then(|| run.index(number)),
            lateness: lateness(number),
            step_beats: run.step_beats,
            beat: run.grid_beat(number),
        }
    }

    /// The lanes' values at the step nearest to `beat`, or without one, at the step `count`.
    pub fn locks_at(&self, track: usize, beat: Option<f64>, count: i64, context: &Context) -> Locks {
        let run = self.track_run(track, context);
        Locks::from_lanes(
            &run.track.lanes,
            beat.map_or(count, |beat| run.first_from(beat - 0.5 * run.step_beats)),
            run.seed(RandomStream::Lanes),
        )
    }

    pub fn shapes_midi(&self, track: usize, song: &Song) -> bool {
        song.patterns[self.pattern].tracks[track].values.shape_midi
    }
}
