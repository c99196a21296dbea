//! Things to play, and the tempo to play them at.

use super::event::Action;
use crate::kit::Patch;
use crate::sequencer::{Position, Transport};

/// The sequencer's own tempo. It goes by way of text, so that a preset's 120.1 is a host's 120.1.
pub fn tempo_of(patch: &Patch) -> f64 {
    let tempo = patch.sequencer().tempo;
    tempo.to_string().parse().unwrap_or(tempo.into())
}

/// A part of the song with a steady tempo and time.
#[derive(Clone, Copy)]
pub struct TempoSection {
    /// Where it starts.
    pub seconds: f64,
    pub beat: f64,
    pub beats_per_minute: f64,
    pub beats_per_bar: f64,
    /// The beat of any of its bar lines.
    pub bar_line: f64,
}

impl Default for TempoSection {
    fn default() -> Self {
        let Transport { beats_per_minute, beats_per_bar, .. } = Transport::default();
        Self { seconds: 0.0, beat: 0.0, beats_per_minute, beats_per_bar, bar_line: 0.0 }
    }
}

impl TempoSection {
    fn beat_at(&self, seconds: f64) -> f64 {
        self.beat + (seconds - self.seconds) * self.beats_per_minute / 60.0
    }

    pub fn transport(&self, frame: i64, rate: f64) -> Transport {
        let position = Position { frame, beat: self.beat_at(frame as f64 / rate), bar_line: self.bar_line };
        Transport {
            position: Some(position),
            beats_per_minute: self.beats_per_minute,
            beats_per_bar: self.beats_per_bar,
            loop_beats: None,
        }
    }
}

pub struct Score {
    /// Each with its time in seconds, in order.
    pub actions: Vec<(f64, Action)>,
    /// In order, the first at time zero.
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
    /// An empty score in 4/4 that starts after some bars of the song.
    pub fn from_bar(bars: u32, beats_per_minute: f64) -> Self {
        let usual = TempoSection::default();
        Self {
            sections: vec![TempoSection {
                beat: f64::from(bars) * usual.beats_per_bar,
                beats_per_minute,
                ..usual
            }],
            ..Self::default()
        }
    }

    pub fn end_sequencer_at(&mut self, seconds: f64) {
        let section = self.sections.iter().rfind(|section| section.seconds <= seconds);
        self.last_beat = section.map_or(0.0, |section| section.beat_at(seconds));
    }

    /// Lengthens the score to hold the bars, if it must.
    pub fn end_sequencer_after(&mut self, mut bars: f64) {
        let mut last = self.sections[0];
        for next in &self.sections[1..] {
            let bars_between = (next.beat - last.beat) / last.beats_per_bar;
            if bars_between >= bars {
                break;
            }
            (bars, last) = (bars - bars_between, *next);
        }
        self.last_beat = last.beat + bars * last.beats_per_bar;
        self.seconds =
            self.seconds.max(last.seconds + bars * last.beats_per_bar * 60.0 / last.beats_per_minute);
    }

    pub fn last_section(&self) -> TempoSection {
        self.sections.last().copied().unwrap_or_default()
    }

    /// Starts a section at the end of the score, like the last but for `change`.
    pub fn start_section(&mut self, change: impl FnOnce(&mut TempoSection)) {
        let last = self.last_section();
        let mut section = TempoSection { seconds: self.seconds, beat: last.beat_at(self.seconds), ..last };
        change(&mut section);
        self.sections.push(section);
    }
}
