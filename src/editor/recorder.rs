//! Writing what is played from pads and MIDI into the patterns.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use super::history::EditGroup;
use super::session::Session;
use crate::engine::PlayedNote;
use crate::kit::catalog;
use crate::sequencer::{Condition, Settings, Step};

struct Take {
    group: EditGroup,
    /// The patterns and the parts that the take has played on.
    tracks: BTreeSet<(usize, usize)>,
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
        self.take =
            Some(Take { group: EditGroup::unique(), tracks: BTreeSet::new(), has_seen_song_play: false });
    }

    pub fn stop(&mut self, session: &Session) {
        session.monitor().is_recording.store(false, Ordering::Relaxed);
        self.take = None;
    }

    /// Writes the played notes, and ends the take when the song stops. Returns the pattern that the latest note went
    /// into.
    pub fn update(&mut self, session: &mut Session) -> Option<usize> {
        let take = self.take.as_mut()?;
        let mut latest = None;
        while let Some(note) = session.monitor().played.pop() {
            let pattern = &mut session.sound.song.patterns[note.place.pattern];
            let length = pattern.length();
            let track = &mut pattern.tracks[note.part];
            if track.steps.is_empty() {
                track.set_length(length);
            }
            if take.tracks.insert((note.place.pattern, note.part)) && !self.is_overdub {
                track.steps.fill(None);
            }
            write(note, &mut track.steps, self.is_quantised);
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

fn write(
    PlayedNote { place, mut values, held_beats, .. }: PlayedNote,
    steps: &mut [Option<Step>],
    is_quantised: bool,
) {
    let index = place.index.filter(|&index| index < steps.len());
    let step = &mut steps[index.unwrap_or(place.number.rem_euclid(steps.len() as i64) as usize)];
    if let Some(beats) = held_beats {
        // Another key of a chord may have taken the step.
        if let Some(step) = step.as_mut().filter(|step| step.values.pitch == values.pitch) {
            step.values.set_gate(beats / place.step_beats);
        }
    } else {
        values.set_nudge(if is_quantised { 0.0 } else { place.lateness });
        *step = Some(Step { values, condition: Condition::Always });
    }
}
