//! Writing what is played from pads and MIDI into the patterns.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use super::history::EditGroup;
use super::session::Session;
use crate::engine::PlayedNote;
use crate::kit::catalog;
use crate::sequencer::{MAX_NOTES, Note, Settings, Step};

/// A stroke that comes again on its step within this time is a flam or a roll, and not a later pass of a loop.
const MAX_FLAM_SECONDS: f64 = 0.25;

struct Take {
    group: EditGroup,
    /// The patterns and the parts that the take has played on.
    tracks: BTreeSet<(usize, usize)>,
    /// The notes that a later one can still make a flam with.
    recent: Vec<PlayedNote>,
    has_seen_song_play: bool,
}

pub struct Recorder {
    take: Option<Take>,
    /// Whether a take adds to a track. If not, its first note on a track clears that track.
    pub is_overdub: bool,
    /// Whether a note is put on its step. If not, it keeps its timing as a nudge.
    pub is_quantised: bool,
}

impl Default for Recorder {
    fn default() -> Self {
        Self { take: None, is_overdub: true, is_quantised: true }
    }
}

impl Recorder {
    pub fn is_recording(&self) -> bool {
        self.take.is_some()
    }

    /// Starts a take, and sets the patterns playing.
    pub fn start(&mut self, session: &mut Session) {
        while session.monitor().played.pop().is_some() {}
        session.sound.patch.set(catalog().sequencer[Settings::on], 1.0);
        if !session.monitor().is_playing() {
            session.sound.patch.set(catalog().sequencer[Settings::play], 1.0);
        }
        session.monitor().is_recording.store(true, Ordering::Relaxed);
        self.take = Some(Take {
            group: EditGroup::unique(),
            tracks: BTreeSet::new(),
            recent: Vec::new(),
            has_seen_song_play: false,
        });
    }

    pub fn stop(&mut self, session: &Session) {
        session.monitor().is_recording.store(false, Ordering::Relaxed);
        self.take = None;
    }

    /// Writes the played notes, and ends the take when the song stops. Returns the pattern that the latest note went
    /// into.
    pub fn update(&mut self, session: &mut Session) -> Option<usize> {
        let take = self.take.as_mut()?;
        session.monitor().is_overdub.store(self.is_overdub, Ordering::Relaxed);
        let mut latest = None;
        while let Some(note) = session.monitor().played.pop() {
            let is_monophonic = session.sound.patch.is_monophonic(note.part);
            let metre = session.metre();
            let pattern = &mut session.sound.song.patterns[note.place.pattern];
            let beats = pattern.beats(metre);
            let track = &mut pattern.tracks[note.part];
            if track.steps.is_empty() {
                track.set_length(track.steps_in(beats));
            }
            if take.tracks.insert((note.place.pattern, note.part)) && !self.is_overdub {
                track.steps.fill(Step::new());
            }
            let length = track.steps.len();
            let index = note.place.index.filter(|&index| index < length);
            let step =
                &mut track.steps[index.unwrap_or(note.place.number.rem_euclid(length as i64) as usize)];
            match note.held_beats {
                Some(beats) => set_length(step, &note, beats),
                None => {
                    take.recent.retain(|earlier| note.seconds - earlier.seconds < MAX_FLAM_SECONDS);
                    let is_flam =
                        !self.is_quantised && take.recent.iter().any(|earlier| is_same_hit(earlier, &note));
                    take.recent.push(note);
                    let is_replaced = |other: &Note| {
                        is_monophonic || (!is_flam && other.values.has_stroke_of(&note.values))
                    };
                    add(step, &note, self.is_quantised, is_replaced);
                }
            }
            session.group = Some(take.group);
            latest = Some(note.place.pattern);
        }
        let is_playing = session.monitor().is_playing();
        if std::mem::replace(&mut take.has_seen_song_play, is_playing) && !is_playing {
            self.stop(session);
        }
        latest
    }
}

/// Returns whether two notes play the same sound on the same step.
fn is_same_hit(one: &PlayedNote, other: &PlayedNote) -> bool {
    (one.part, one.place.number) == (other.part, other.place.number)
        && one.values.has_stroke_of(&other.values)
}

/// Adds a note to a step that has room. It takes the place of the first that it replaces, since the sequencer knows by
/// their places which notes it has played.
fn add(step: &mut Step, played: &PlayedNote, is_quantised: bool, is_replaced: impl Fn(&Note) -> bool) {
    let mut note = Note::new(played.values);
    note.values.set_nudge(if is_quantised { 0.0 } else { played.place.lateness });
    let place = step.iter().position(&is_replaced).unwrap_or(step.len());
    step.retain(|other| !is_replaced(other));
    step.insert(place, note);
    step.truncate(MAX_NOTES);
}

fn set_length(step: &mut Step, played: &PlayedNote, beats: f64) {
    if let Some(note) = step.iter_mut().rfind(|note| note.values.has_stroke_of(&played.values)) {
        note.values.set_gate(beats / played.place.step_beats);
    }
}
