//! The song's position, frame by frame: the host's, or the play button's.
//!
//! A beat belongs to the first frame at or after it. So a step at the end of a loop and its twin at
//! the start can never both be reached, nor both be missed.

use super::{Position, Settings, Signature, Transport};

/// A beat this close after a frame counts as on it, so that rounding cannot move a hit.
const SLACK_FRAMES: f64 = 1e-3;
/// A change of tempo inside a block leaves the host away from where it was expected. The allowance for that grows with
/// the block, between these two limits.
const MIN_SLIP_BEATS: f64 = 0.2;
const MAX_SLIP_BEATS: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClockChange {
    Steady,
    /// The song goes on, but its steps lie elsewhere.
    NewGrid,
    /// The steps lie elsewhere from this bar line on. A host tells of a new metre only with the block after the line.
    NewMetre {
        bar_line: f64,
    },
    /// The song started, stopped or was moved.
    Jump,
    /// The host took over from the play button.
    Handover,
}

/// How far the song has got, in both of its units.
#[derive(Clone, Copy)]
pub struct SongTime {
    pub beat: f64,
    pub frame: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Bars {
    pub length: f64,
    /// The first bar line at or after beat 0. It is 0 unless the metre has changed.
    pub origin: f64,
    /// The number of the bar that starts at the origin.
    pub first_bar: i64,
}

impl Bars {
    pub fn number_at(&self, beat: f64) -> i64 {
        self.first_bar + ((beat - self.origin) / self.length + 1e-9).floor() as i64
    }

    /// Where a bar would start if the metre had always been the present one.
    pub fn line_of(&self, bar: i64) -> f64 {
        self.origin + (bar - self.first_bar) as f64 * self.length
    }

    pub fn line_after(&self, beat: f64) -> f64 {
        self.origin + (((beat - self.origin) / self.length).floor() + 1.0) * self.length
    }
}

#[derive(Clone, Copy, PartialEq)]
enum ClockSource {
    Stopped,
    Own,
    Host,
}

pub struct SongClock {
    rate: f64,
    source: ClockSource,
    host_tempo: f64,
    tempo: f64,
    /// The position is counted in frames from this beat, so that rounding does not build up.
    anchor_beat: f64,
    frames: u64,
    anchor_song_frame: i64,
    /// The loop that the song is inside of.
    loop_beats: Option<[f64; 2]>,
    has_wrapped: bool,
    /// How far loops have taken the song back since the anchor.
    wrapped_beats: f64,
    pub bars: Bars,
    /// The last beat reached before the latest move.
    pub left_at: f64,
}

impl SongClock {
    pub fn new(rate: f64) -> Self {
        let beats_per_minute = Transport::default().beats_per_minute;
        Self {
            rate,
            source: ClockSource::Stopped,
            host_tempo: beats_per_minute,
            tempo: beats_per_minute,
            anchor_beat: 0.0,
            frames: 0,
            anchor_song_frame: 0,
            loop_beats: None,
            has_wrapped: false,
            wrapped_beats: 0.0,
            bars: Bars { length: Signature::COMMON.beats(), origin: 0.0, first_bar: 0 },
            left_at: f64::INFINITY,
        }
    }

    pub fn beats_per_frame(&self) -> f64 {
        self.tempo / (60.0 * self.rate)
    }

    pub fn beat(&self) -> Option<f64> {
        (self.source != ClockSource::Stopped)
            .then(|| self.anchor_beat + self.frames as f64 * self.beats_per_frame())
    }

    pub fn song_time(&self) -> Option<SongTime> {
        let beat = self.beat()?;
        let frame = match self.source {
            ClockSource::Host => {
                self.anchor_song_frame as f64 + self.frames as f64
                    - self.wrapped_beats / self.beats_per_frame()
            }
            _ => beat / self.beats_per_frame(),
        };
        Some(SongTime { beat, frame })
    }

    /// The last beat that belongs to this frame.
    pub fn present(&self) -> Option<f64> {
        Some(self.beat()? + SLACK_FRAMES * self.beats_per_frame())
    }

    /// The last beat that belongs to an earlier frame.
    pub fn past(&self) -> Option<f64> {
        Some(self.present()? - self.beats_per_frame())
    }

    /// The frames until `beat` or the end of the loop, whichever comes first, and at least 1.
    pub fn frames_until(&self, beat: f64) -> usize {
        let beat = self.loop_beats.map_or(beat, |[_, end]| beat.min(end));
        self.present()
            .map_or(usize::MAX, |now| (((beat - now) / self.beats_per_frame()).ceil() as usize).max(1))
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames += frames as u64;
    }

    /// Goes back to the loop's start if its end has been reached, and returns whether that happened. Some hosts let a
    /// block run over the end of the loop.
    pub fn wrap_if_due(&mut self) -> bool {
        let Some([start, end]) =
            self.loop_beats.filter(|[_, end]| self.present().is_some_and(|now| now >= *end))
        else {
            return false;
        };
        self.record_move();
        self.anchor_beat -= end - start;
        self.has_wrapped = true;
        self.wrapped_beats += end - start;
        true
    }

    fn record_move(&mut self) {
        self.left_at = self.past().unwrap_or(f64::INFINITY);
    }

    /// `metre` holds if the host gives none.
    pub fn sync_to_host(
        &mut self,
        transport: &Transport,
        metre: Signature,
        settings: &Settings,
    ) -> ClockChange {
        self.host_tempo = transport.beats_per_minute;
        let length = transport.beats_per_bar.unwrap_or(metre.beats());
        let bars = transport.position.map_or(
            Bars { length, origin: self.bars.origin % length, ..self.bars },
            |position| {
                let line = (position.bar_line * 96.0).round() / 96.0;
                Bars {
                    length,
                    origin: line.rem_euclid(length),
                    first_bar: position.bar - line.div_euclid(length) as i64,
                }
            },
        );
        let has_new_grid = std::mem::replace(&mut self.bars, bars) != bars;
        let last_start = self.anchor_beat;
        let change = match transport.position {
            Some(position) => self.join_host(position, transport.loop_beats),
            None => self.run_alone(settings),
        };
        if change != ClockChange::Steady || !has_new_grid {
            return change;
        }
        match transport.position.map(|position| bars.line_of(bars.number_at(position.beat))) {
            Some(bar_line) if bar_line > last_start => ClockChange::NewMetre { bar_line },
            _ => ClockChange::NewGrid,
        }
    }

    pub fn apply_settings(&mut self, settings: &Settings) -> ClockChange {
        if self.source == ClockSource::Host { ClockChange::Steady } else { self.run_alone(settings) }
    }

    fn join_host(&mut self, position: Position, loop_beats: Option<[f64; 2]>) -> ClockChange {
        self.record_move();
        let change = match self.source {
            ClockSource::Host if self.is_continuous(position) => ClockChange::Steady,
            ClockSource::Own => ClockChange::Handover,
            _ => ClockChange::Jump,
        };
        self.source = ClockSource::Host;
        self.tempo = self.host_tempo;
        self.has_wrapped &= self.frames == 0;
        self.anchor_beat = position.beat;
        self.anchor_song_frame = position.frame;
        self.frames = 0;
        self.wrapped_beats = 0.0;
        self.loop_beats = loop_beats.filter(|[_, end]| self.past().is_some_and(|past| past < *end));
        change
    }

    /// Whether the host is where the last block left off, as far as can be told.
    fn is_continuous(&self, position: Position) -> bool {
        let step = self.beats_per_frame();
        let slip = position.beat - self.beat().unwrap_or(f64::NAN);
        let frames_are_continuous =
            position.frame.abs_diff(self.anchor_song_frame.saturating_add_unsigned(self.frames)) <= 1;
        let max_slip = (2.5 * self.frames as f64 * step).clamp(MIN_SLIP_BEATS, MAX_SLIP_BEATS);
        // A host that loops only between blocks goes back over what has just been played.
        let restarts_loop = self.has_wrapped
            && self.loop_beats.is_some_and(|[start, _]| slip <= 0.0 && position.beat > start - 2.0 * step);
        slip.abs() <= 2.0 * step
            || restarts_loop
            || ((frames_are_continuous || self.host_tempo != self.tempo) && slip.abs() <= max_slip)
    }

    /// The play button carries on from wherever the host stopped, or starts from the top.
    fn run_alone(&mut self, settings: &Settings) -> ClockChange {
        self.record_move();
        let (was_running, should_run) = (self.source != ClockSource::Stopped, settings.on && settings.play);
        let (source, tempo) = if should_run {
            (ClockSource::Own, settings.tempo.into())
        } else {
            (ClockSource::Stopped, self.host_tempo)
        };
        if (source, tempo) != (self.source, self.tempo) {
            if !was_running {
                self.bars.first_bar = 0;
            }
            self.anchor_beat = self.beat().unwrap_or(self.bars.origin);
            self.frames = 0;
            self.loop_beats = None;
            self.source = source;
            self.tempo = tempo;
        }
        if was_running == should_run { ClockChange::Steady } else { ClockChange::Jump }
    }
}
