//! Seeds for hits: no two alike, yet the same on every playback from any start point.

use crate::dsp::{derive_named_seed, derive_seed};
use crate::kit::{Patch, catalog};
use crate::sequencer::Transport;

/// Song time is counted in bins this short. Unlike frames, they are the same at any sample rate.
const BINS_PER_SECOND: f64 = 250.0;
/// This offset keeps the edges of the bins off the round times where quantised hits fall.
const BIN_OFFSET: f64 = 0.37;

pub fn seed_of(patch: &Patch) -> u64 {
    catalog().globals.read(patch).seed as u64
}

/// When an event happens.
#[derive(Clone, Copy, Default)]
pub struct EventTime {
    /// The event's bin in the song, if the song is playing.
    bin: Option<i64>,
    /// The event's time on the engine's own clock, in bins.
    elapsed: f64,
}

impl EventTime {
    pub fn new(transport: &Transport, frame: usize, clock: u64, rate: f32) -> Self {
        Self::at(transport.position.map(|start| start.frame as f64 + frame as f64), clock, rate)
    }

    pub fn at(song_frame: Option<f64>, clock: u64, rate: f32) -> Self {
        let bins = |frames: f64| frames * BINS_PER_SECOND / f64::from(rate);
        Self {
            bin: song_frame.map(|frame| (bins(frame) + BIN_OFFSET).floor() as i64),
            elapsed: bins(clock as f64),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct KeyHistory {
    hits_while_stopped: i64,
    latest: Option<EventTime>,
    /// The number of earlier hits in the same bin on this pass through the song.
    repeats: u64,
}

/// The seeds of one part.
pub struct HitSeeds {
    /// A seed made from the part's id, so that adding or moving parts changes no saved performance.
    label: u64,
    keys: [KeyHistory; 128],
}

impl HitSeeds {
    pub fn new(part_id: &str) -> Self {
        Self { label: derive_named_seed(0, part_id), keys: [KeyHistory::default(); 128] }
    }

    pub fn reset(&mut self) {
        self.keys.fill(KeyHistory::default());
    }

    /// While the song is stopped a count of hits stands in for the bin, so the first hit
    /// sounds as it would at the start of the song.
    pub fn seed_for_hit(&mut self, seed: u64, key: u8, time: EventTime) -> u64 {
        let history = &mut self.keys[usize::from(key & 127)];
        let is_repeat = history.latest.is_some_and(|latest| {
            time.bin.is_some() && latest.bin == time.bin && time.elapsed - latest.elapsed < 1.0
        });
        history.repeats = if is_repeat { history.repeats + 1 } else { 0 };
        history.latest = Some(time);
        let bin = time.bin.unwrap_or(history.hits_while_stopped);
        history.hits_while_stopped += i64::from(time.bin.is_none());
        [self.label, key.into(), bin as u64, history.repeats].into_iter().fold(seed, derive_seed)
    }
}
