//! Things to play, and the tempo to play them at.

use super::event::{Action, Notes};
use crate::kit::Patch;
use crate::sequencer::{Position, Signature, Transport};

/// Returns the sequencer's own tempo. The value goes through text, so that a preset's 120.1 is a host's 120.1.
pub fn tempo_of(patch: &Patch) -> f64 {
    let tempo = patch.sequencer().tempo;
    tempo.to_string().parse().unwrap_or(tempo.into())
}

/// A part of the song with a steady tempo and time.
#[derive(Clone, Copy)]
pub struct TempoSection {
    /// The time at which the section starts.
    pub seconds: f64,
    pub beat: f64,
    pub beats_per_minute: f64,
    pub signature: Signature,
    /// The beat of any of the section's bar lines, and the number of the bar that starts there.
    pub bar_line: f64,
    pub bar: i64,
}

impl Default for TempoSection {
    fn default() -> Self {
        let beats_per_minute = Transport::default().beats_per_minute;
        Self {
            seconds: 0.0,
            beat: 0.0,
            beats_per_minute,
            signature: Signature::COMMON,
            bar_line: 0.0,
            bar: 0,
        }
    }
}

impl TempoSection {
    /// Starts a bar with a new signature where the section starts. A bar that is cut short still counts.
    pub fn change_signature(&mut self, signature: Signature) {
        self.bar += ((self.beat - self.bar_line) / self.signature.beats() - 1e-6).ceil() as i64;
        self.signature = signature;
        self.bar_line = self.beat;
    }

    pub fn beat_at(&self, seconds: f64) -> f64 {
        self.beat + (seconds - self.seconds) * self.beats_per_minute / 60.0
    }

    pub fn transport(&self, frame: i64, rate: f64) -> Transport {
        let position = Position {
            frame,
            beat: self.beat_at(frame as f64 / rate),
            bar_line: self.bar_line,
            bar: self.bar,
        };
        Transport {
            position: Some(position),
            beats_per_minute: self.beats_per_minute,
            beats_per_bar: Some(self.signature.beats()),
            loop_beats: None,
        }
    }
}

pub struct Score {
    /// The actions in order, each with its time in seconds.
    pub actions: Vec<(f64, Action)>,
    /// The sections in order. The first starts at time zero.
    pub sections: Vec<TempoSection>,
    /// Where the score ends, which may be after its last action.
    pub seconds: f64,
    /// The beat at which the sequencer stops.
    pub last_beat: f64,
}

impl Default for Score {
    fn default() -> Self {
        Self { actions: Vec::new(), sections: vec![TempoSection::default()], seconds: 0.0, last_beat: 0.0 }
    }
}

impl Score {
    /// An empty score that starts after some bars of the song.
    pub fn from_bar(bars: u32, beats_per_minute: f64, signature: Signature) -> Self {
        let beat = f64::from(bars) * signature.beats();
        let section = TempoSection { beat, beats_per_minute, signature, ..TempoSection::default() };
        Self { sections: vec![section], ..Self::default() }
    }

    pub fn end_sequencer_at(&mut self, seconds: f64) {
        self.last_beat = self.section_at(seconds).beat_at(seconds);
    }

    pub fn section_at(&self, seconds: f64) -> &TempoSection {
        &self.sections[self.sections.partition_point(|section| section.seconds <= seconds).saturating_sub(1)]
    }

    /// Returns the number of the bar that a beat lies in, counted from 0.
    pub fn bar_at(&self, beat: f64) -> i64 {
        let section =
            self.sections.iter().rfind(|section| section.beat <= beat + 1e-6).unwrap_or(&self.sections[0]);
        section.bar + ((beat - section.bar_line) / section.signature.beats() + 1e-6).floor() as i64
    }

    /// Lengthens the score to hold the bars, if it must, and returns the time at which they end.
    pub fn end_sequencer_after(&mut self, mut bars: f64) -> f64 {
        let mut last = self.sections[0];
        for next in &self.sections[1..] {
            let bars_between = (next.beat - last.beat) / last.signature.beats();
            if bars_between >= bars {
                break;
            }
            bars -= bars_between;
            last = *next;
        }
        self.last_beat = last.beat + bars * last.signature.beats();
        let end = last.seconds + bars * last.signature.beats() * 60.0 / last.beats_per_minute;
        self.seconds = self.seconds.max(end);
        end
    }

    /// Ends the score at a time: later notes are left out, and held notes are released.
    pub fn cut_at(&mut self, seconds: f64) {
        self.actions.retain(|(time, _)| *time < seconds - 1e-9);
        self.actions.push((seconds, Action::NoteOff(Notes::ALL)));
        self.seconds = seconds;
    }

    pub fn last_section(&self) -> TempoSection {
        self.sections.last().copied().unwrap_or_default()
    }

    /// Starts a section at the end of the score, which is a copy of the last section with `change` applied.
    pub fn start_section(&mut self, change: impl FnOnce(&mut TempoSection)) {
        let last = self.last_section();
        let mut section = TempoSection { seconds: self.seconds, beat: last.beat_at(self.seconds), ..last };
        change(&mut section);
        self.sections.push(section);
    }
}
