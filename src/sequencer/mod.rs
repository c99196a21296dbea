//! The step sequencer: song position and patterns in, timed hits out. It knows nothing of audio.
//!
//! Every choice that the sequencer makes is a function of the seed and the step's number, so a seek finds the same hits
//! as playing there, at the same cost anywhere in the song. All that it remembers is which nearby steps have fired,
//! which is why none is doubled or lost when the host's position wobbles, the tempo changes or a control moves.

mod clock;
mod cursor;
mod lane;
mod limits;
mod note;
mod order;
mod pattern;
mod rate;
mod run;
mod settings;
mod signature;
mod song;
mod transport;
mod trigger;

pub use clock::SongTime;
pub use lane::{Lane, Locks};
pub use limits::{
    MAX_LANES, MAX_LINK_BARS, MAX_LINKS, MAX_LOCKS, MAX_NOTES, MAX_PATTERNS, MAX_STEPS, PATTERNS, TRACKS,
};
pub use note::{Condition, Lock, Note, Step, StepValues};
pub use order::Order;
pub use pattern::{Pattern, Track, TrackValues, USUAL_BARS, euclid};
pub use rate::Rate;
pub use run::{Placement, Playheads};
pub use settings::Settings;
pub use signature::Signature;
pub use song::{ChainLink, Song};
pub use transport::{Position, Transport};
pub use trigger::Trigger;

use clock::{ClockChange, SongClock};
use cursor::{Context, PlayedStep};
use run::PatternRun;

/// There are enough runs for a pattern's last late hits to overlap the early hits of the next few.
const MAX_RUNS: usize = 8;
/// No step sounds more than this many beats before its place.
const LOOK_AHEAD_BEATS: f64 = 4.0;
/// When the host takes over from the play button, a track that has just sounded waits this long.
const HANDOVER_SECONDS: f64 = 0.06;

/// What is remembered of a track from one pattern to the next.
#[derive(Clone, Copy, Default)]
struct LastHit {
    /// The hit's step, unless the song has jumped since.
    step: Option<PlayedStep>,
    frame: Option<u64>,
}

impl LastHit {
    /// Makes the step on a beat the last one, and returns what has been played of it.
    fn step_at(&mut self, beat: f64) -> &mut PlayedStep {
        self.step.take_if(|step| step.beat != beat);
        self.step.get_or_insert(PlayedStep { beat, fired: [0; MAX_NOTES] })
    }
}

pub struct Sequencer {
    rate: f64,
    settings: Settings,
    seed: u64,
    clock: SongClock,
    /// Frames since the last reset.
    now: u64,
    /// The pattern that the control or a key last asked for.
    wanted: usize,
    /// The parts of the song that may still have hits, in order. The list is empty while the song is stopped.
    runs: Vec<PatternRun>,
    /// The beat at which there is next something to do.
    next_beat: f64,
    /// No step from this beat on is played.
    end: f64,
    last_hits: [LastHit; TRACKS],
    handover_frame: Option<u64>,
    has_jumped: bool,
    /// The number of notes that MIDI has played on each track while the song is stopped.
    live_notes: [i64; TRACKS],
}

impl Sequencer {
    pub fn new(rate: f32, settings: Settings, seed: u64) -> Self {
        Self::reusing(Vec::with_capacity(MAX_RUNS), rate.into(), settings, seed)
    }

    fn reusing(mut runs: Vec<PatternRun>, rate: f64, settings: Settings, seed: u64) -> Self {
        runs.clear();
        Self {
            rate,
            settings,
            seed,
            clock: SongClock::new(rate),
            now: 0,
            wanted: settings.pattern - 1,
            runs,
            next_beat: f64::INFINITY,
            end: f64::INFINITY,
            last_hits: Default::default(),
            handover_frame: None,
            has_jumped: false,
            live_notes: [0; TRACKS],
        }
    }

    pub fn reset(&mut self) {
        *self = Self::reusing(std::mem::take(&mut self.runs), self.rate, self.settings, self.seed);
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn beats_per_second(&self) -> f64 {
        self.clock.beats_per_frame() * self.rate
    }

    pub fn beats_per_bar(&self) -> f64 {
        self.clock.bars.length
    }

    /// The song's position, or `None` while the song is stopped.
    pub fn song_time(&self) -> Option<SongTime> {
        self.clock.song_time()
    }

    /// The beats since the song's first bar line, if it is playing.
    pub fn beat(&self) -> Option<f64> {
        self.clock.beat().map(|beat| beat - self.clock.bars.origin)
    }

    /// How far into its bar the song is, if it is playing.
    pub fn beat_in_bar(&self) -> Option<f64> {
        // The beat is rounded, since its last digits depend on where the block began.
        self.beat().map(|beat| ((beat * 8_192.0).round() / 8_192.0).rem_euclid(self.clock.bars.length))
    }

    /// Whether any step is still to be played.
    pub fn has_more(&self) -> bool {
        self.next_beat.is_finite()
    }

    /// Whether the song has stopped or jumped since the last call, so that held notes should end.
    pub fn take_jump(&mut self) -> bool {
        std::mem::take(&mut self.has_jumped)
    }

    /// Syncs the song to the host's transport at the start of a block.
    pub fn sync_to_host(&mut self, transport: &Transport, song: &Song) {
        let change = self.clock.sync_to_host(transport, song.metre, &self.settings);
        self.handle_clock_change(change, song);
    }

    pub fn set(&mut self, settings: Settings, seed: u64, song: &Song) {
        let before = std::mem::replace(&mut self.settings, settings);
        self.seed = seed;
        let change = self.clock.apply_settings(&settings);
        if settings.pattern != before.pattern {
            self.wanted = settings.pattern - 1;
        }
        if settings.pattern != before.pattern || settings.song != before.song {
            self.change_at_bar_line(song);
        }
        self.handle_clock_change(if settings.on != before.on { ClockChange::Jump } else { change }, song);
        self.plan(song);
    }

    pub fn choose_pattern(&mut self, pattern: usize, song: &Song) {
        if std::mem::replace(&mut self.wanted, pattern.min(MAX_PATTERNS - 1)) != self.wanted {
            self.change_at_bar_line(song);
        }
    }

    pub fn end_at(&mut self, beat: f64, song: &Song) {
        self.end = beat;
        self.plan(song);
    }

    /// Finds each track's place again, after the patterns have been replaced.
    pub fn handle_song_change(&mut self, song: &Song) {
        self.handle_clock_change(ClockChange::NewGrid, song);
    }

    fn context<'a>(&self, song: &'a Song) -> Context<'a> {
        Context {
            song,
            settings: self.settings,
            seed: self.seed,
            end: self.end,
            beats_per_second: self.beats_per_second(),
        }
    }

    /// The run that `beat` lies in, if the choice of pattern had always been what it is now.
    fn run_at(&self, beat: f64, song: &Song) -> PatternRun {
        let bars = self.clock.bars;
        match song.link_at(bars.number_at(beat)).filter(|_| self.settings.song) {
            Some((link, [first, last])) => {
                let [start, end] = [first, last].map(|bar| bars.line_of(bar));
                PatternRun::new(song.chain[link].pattern, start, start..end)
            }
            None => PatternRun::new(self.wanted, bars.origin, f64::NEG_INFINITY..f64::INFINITY),
        }
    }

    fn handle_clock_change(&mut self, change: ClockChange, song: &Song) {
        if change == ClockChange::Steady {
            return;
        }
        // A hit whose step still lay ahead was played early, and must not be made up for.
        let left_at = self.clock.left_at;
        let were_early = self.last_hits.map(|hit| hit.step.is_some_and(|step| step.beat > left_at));
        let is_jump = matches!(change, ClockChange::Jump | ClockChange::Handover);
        if is_jump {
            self.has_jumped = true;
            self.last_hits.iter_mut().for_each(|hit| hit.step = None);
        }
        if change == ClockChange::Handover {
            self.handover_frame = Some(self.now);
        }
        let Some(past) = self.clock.past().filter(|_| self.settings.on) else {
            self.runs.clear();
            self.next_beat = f64::INFINITY;
            return;
        };
        // The new bar's first steps are better late than lost.
        let past = match change {
            ClockChange::NewMetre { bar_line } => past.min(bar_line - self.clock.beats_per_frame()),
            _ => past,
        };
        // An edit keeps a change of pattern that is waiting for its bar line.
        if is_jump || self.settings.song || self.runs.is_empty() {
            self.runs.clear();
            self.runs.push(self.run_at(past - LOOK_AHEAD_BEATS.min(self.clock.bars.length), song));
            while self.extend(song, past) {}
        }
        let context = self.context(song);
        let origin = self.clock.bars.origin;
        for run in &mut self.runs {
            run.move_origin(origin);
            for (track, (last, was_early)) in self.last_hits.iter().zip(were_early).enumerate() {
                run.seek(track, past, is_jump && !was_early, last.step, &context);
            }
        }
        self.plan(song);
    }

    /// Adds the next run if it is near and there is room, and returns whether a run was added.
    fn extend(&mut self, song: &Song, beat: f64) -> bool {
        let is_due =
            |end: &f64| *end - LOOK_AHEAD_BEATS <= beat && *end < self.end && self.runs.len() < MAX_RUNS;
        self.runs
            .last()
            .map(|run| run.beats.end)
            .filter(is_due)
            .map(|start| self.start_run(start, song))
            .is_some()
    }

    fn start_run(&mut self, start: f64, song: &Song) {
        let mut run = self.run_at(start, song);
        let context = self.context(song);
        run.beats.start = start;
        for (track, last) in self.last_hits.iter().enumerate() {
            run.seek(track, f64::NEG_INFINITY, true, last.step, &context);
        }
        self.runs.push(run);
    }

    fn change_at_bar_line(&mut self, song: &Song) {
        let (Some(past), false) = (self.clock.past(), self.runs.is_empty()) else { return };
        let bar_line = self.clock.bars.line_after(past);
        self.runs.retain(|run| run.beats.start < bar_line);
        self.runs.iter_mut().for_each(|run| run.beats.end = run.beats.end.min(bar_line));
        if self.runs.len() == MAX_RUNS {
            self.runs.remove(0);
        }
        self.start_run(bar_line, song);
        self.plan(song);
    }

    fn plan(&mut self, song: &Song) {
        let context = self.context(song);
        self.runs.iter_mut().for_each(|run| run.plan(&context));
        self.find_next_beat();
    }

    fn find_next_beat(&mut self) {
        let last_end = self.runs.last().map(|run| run.beats.end).filter(|&end| end < self.end);
        let next_run = last_end.map_or(f64::INFINITY, |end| end - LOOK_AHEAD_BEATS);
        self.next_beat = self.runs.iter().map(|run| run.next_beat()).fold(next_run, f64::min);
    }

    /// Returns, one by one, the hits that fall on the present frame.
    pub fn next_hit(&mut self, song: &Song) -> Option<Trigger> {
        if self.clock.wrap_if_due() {
            self.handle_clock_change(ClockChange::Jump, song);
        }
        let now = self.clock.present().filter(|&now| self.next_beat <= now)?;
        let context = self.context(song);
        let hit = loop {
            while self.extend(song, now) {}
            let Some(run) = self.runs.iter_mut().find(|run| run.next_beat() <= now) else { break None };
            if let Some(hit) = run.fire(&context).filter(|hit| !self.is_repeat_after_handover(hit.track)) {
                let last = &mut self.last_hits[hit.track];
                last.frame = Some(self.now);
                last.step_at(hit.step_beat).fired[usize::from(hit.note)] = hit.ratchet + 1;
                break Some(hit);
            }
        };
        while self.runs.len() > 1 && self.runs[0].beats.end <= now && self.runs[0].next_beat().is_infinite() {
            self.runs.remove(0);
        }
        self.find_next_beat();
        hit
    }

    fn is_repeat_after_handover(&self, track: usize) -> bool {
        let frames = self.last_hits[track].frame.zip(self.handover_frame);
        frames.is_some_and(|(hit, handover)| {
            hit < handover && ((self.now - hit) as f64) < HANDOVER_SECONDS * self.rate
        })
    }

    /// How many frames may pass before [`next_hit`](Self::next_hit) must be called again.
    pub fn frames_until_next(&self) -> usize {
        self.clock.frames_until(self.next_beat)
    }

    pub fn advance(&mut self, frames: usize) {
        self.clock.advance(frames);
        self.now += frames as u64;
    }

    fn run_playing(&self) -> Option<&PatternRun> {
        self.clock.beat().and_then(|beat| self.runs.iter().rfind(|run| run.beats.start <= beat + 1e-6))
    }

    pub fn playheads(&self, song: &Song) -> Option<Playheads> {
        let beat = self.clock.present()?;
        let run = self.run_playing()?;
        let link = song.link_at(self.clock.bars.number_at(beat)).filter(|_| run.is_chained);
        Some(run.playheads(beat, link.map(|(link, _)| link), &self.context(song)))
    }

    /// Finds the step for a note that is being recorded, while the patterns play. This time round the note stands in for
    /// the one that it becomes and those that it `replaces`, so one that came early is not heard twice.
    pub fn place_recorded_note(
        &mut self,
        track: usize,
        replaces: impl Fn(&StepValues) -> bool,
        song: &Song,
    ) -> Option<Placement> {
        let beat = self.clock.beat()?;
        let context = self.context(song);
        let nearest = self.run_playing()?.place(track, beat, &context);
        // A note just before a change of pattern belongs to the next pattern.
        let place = self
            .runs
            .iter()
            .rfind(|run| run.beats.start <= nearest.beat + 1e-6)?
            .place(track, beat, &context);
        let last = &mut self.last_hits[track];
        if last.step.is_none_or(|step| step.beat <= place.beat) {
            let notes =
                place.index.map_or(&[][..], |index| &song.patterns[place.pattern].tracks[track].steps[index]);
            let fired = last.step_at(place.beat).fired.iter_mut().enumerate();
            let is_its_place = |index: usize| notes.get(index).is_none_or(|note| replaces(&note.values));
            fired.filter(|(index, _)| is_its_place(*index)).for_each(|(_, fired)| *fired = u8::MAX);
        }
        Some(place)
    }

    /// What the lanes make of a note played from MIDI: their values at the nearest step or, while
    /// the song is stopped, their next values.
    pub fn locks_for_live_note(&mut self, track: usize, song: &Song) -> Locks {
        let beat = self.clock.beat();
        let run = self.run_playing().cloned().unwrap_or_else(|| self.run_at(beat.unwrap_or(0.0), song));
        let count = self.live_notes[track];
        self.live_notes[track] += i64::from(beat.is_none());
        if run.shapes_midi(track, song) {
            run.locks_at(track, beat, count, &self.context(song))
        } else {
            Locks::default()
        }
    }

    /// What a track's lanes make of a hit on another track, which its part follows.
    pub fn locks_beside(&self, track: usize, hit: &Trigger, song: &Song) -> Locks {
        let run = PatternRun::new(hit.pattern, hit.origin, hit.step_beat..f64::INFINITY);
        run.locks_at(track, Some(hit.step_beat), 0, &self.context(song))
    }
}
