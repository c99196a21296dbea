//! One pattern, playing over one range of beats.

use std::ops::Range;

use super::cursor::{Context, Cursor, MAX_LATE_STEPS, PlayedStep, TrackRun};
use super::{Locks, Song, TRACKS, Trigger};
use crate::dsp::derive_seed;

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

    /// Finds a track's place, as [`TrackRun::seek`] does. Nothing plays before the song's beat 0.
    pub fn seek(
        &mut self,
        track: usize,
        past: f64,
        catches_up: bool,
        played: Option<PlayedStep>,
        context: &Context,
    ) {
        self.cursors[track] =
            self.track_run(track, context).seek(self.beats.start.max(0.0), past, catches_up, played);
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

    /// Deals with what is next due on any track.
    pub fn fire(&mut self, context: &Context) -> Option<Trigger> {
        let track = self.next_track();
        self.track_run(track, context).fire(track, &mut self.cursors[track])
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
        run.locks(beat.map_or(count, |beat| run.first_from(beat - 0.5 * run.step_beats)), None)
    }

    pub fn shapes_midi(&self, track: usize, song: &Song) -> bool {
        song.patterns[self.pattern].tracks[track].values.shape_midi
    }
}
