//! What an open window learns from the audio thread, and plays on it, through lock-free queues.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering};

use crossbeam_queue::ArrayQueue;

use super::capture::PlayedNote;
use super::recording::Recording;
use crate::engine::input::event::Action;
use crate::engine::modulation::NoteSources;
use crate::engine::modulation::route_sum::Modulator;
use crate::engine::notes::all_parts::Parts;
use crate::engine::state::SoundState;
use crate::kit::{PART_COUNT, ParamIndex, catalog, macro_offset};
use crate::sequencer::{Playheads, Transport};
use crate::threads::Handoff;
use crate::voices::PlotItem;

/// A dense cloud is shown by a few of its grains.
const MAX_PLOT_ITEMS_PER_BLOCK: usize = 6;

/// What happened in one block.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Report {
    pub struck: [bool; PART_COUNT],
    pub last_key: Option<u8>,
    pub last_controller: Option<u8>,
    pub part_peaks: [f32; PART_COUNT],
    pub main_peaks: [f32; 2],
    /// The compressor's gain reduction.
    pub reduction_db: f32,
    pub playheads: Option<Playheads>,
}

pub struct Monitor {
    pub auditions: ArrayQueue<Action>,
    /// A recording to be played once.
    pub recording: Handoff<Recording>,
    pub reports: ArrayQueue<Report>,
    /// The watched part's grains and playheads, each with the age of its note in seconds.
    pub plot_items: ArrayQueue<(f32, PlotItem)>,
    pub watched: AtomicUsize,
    /// While this flag is set, the notes from pads and MIDI are posted to `played`.
    pub is_recording: AtomicBool,
    /// Whether a recorded note joins the others on its step.
    pub is_overdub: AtomicBool,
    pub played: ArrayQueue<PlayedNote>,
    /// The bits of the host's tempo and of its beats in a bar, and whether the song is playing.
    tempo: AtomicU32,
    beats_per_bar: AtomicU32,
    is_playing: AtomicBool,
    /// The bits of each parameter's [`offset`](Self::offset).
    offsets: Box<[AtomicU32]>,
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            auditions: ArrayQueue::new(64),
            recording: Handoff::new(Recording::silence()),
            reports: ArrayQueue::new(128),
            plot_items: ArrayQueue::new(512),
            watched: 0.into(),
            is_recording: false.into(),
            is_overdub: true.into(),
            played: ArrayQueue::new(256),
            tempo: 0.into(),
            beats_per_bar: 0.into(),
            is_playing: false.into(),
            offsets: catalog().params.iter().map(|_| 0.into()).collect(),
        }
    }
}

impl Monitor {
    /// Returns the host's tempo, or `None` until the host has processed with the window open.
    pub fn host_tempo(&self) -> Option<f32> {
        Some(f32::from_bits(self.tempo.load(Ordering::Relaxed))).filter(|&tempo| tempo > 0.0)
    }

    /// Returns the length of the host's bar, if it has told its metre.
    pub fn host_beats_per_bar(&self) -> Option<f64> {
        Some(f32::from_bits(self.beats_per_bar.load(Ordering::Relaxed)).into()).filter(|&beats| beats > 0.0)
    }

    /// Whether the host or the sequencer's own button has the song running.
    pub fn is_playing(&self) -> bool {
        self.is_playing.load(Ordering::Relaxed)
    }

    /// Posts the tempo and the metre. Returns whether the metre is new, or the song has started or stopped.
    pub(in crate::engine) fn post_song(&self, transport: &Transport, is_playing: bool) -> bool {
        self.tempo.store((transport.beats_per_minute as f32).to_bits(), Ordering::Relaxed);
        let bar = (transport.beats_per_bar.unwrap_or(0.0) as f32).to_bits();
        (self.beats_per_bar.swap(bar, Ordering::Relaxed) != bar)
            | (self.is_playing.swap(is_playing, Ordering::Relaxed) != is_playing)
    }

    /// Returns how far a control's routes have moved it, for its part's newest note. The offset leaves out what the
    /// macros add where the patch has them, which the window knows even while the host is not processing.
    pub fn offset(&self, param: ParamIndex) -> f32 {
        f32::from_bits(self.offsets[param].load(Ordering::Relaxed))
    }

    /// Posts each routed control's offset, and returns whether any is new. A moving offset is posted as 0 during
    /// silence, so that the window can stop repainting.
    pub(in crate::engine) fn post_offsets(&self, parts: &Parts, state: &SoundState, is_silent: bool) -> bool {
        let table = &state.assets.routes;
        let no_note = NoteSources::default();
        let mut is_new = false;
        for routes in table.by_target() {
            let param = routes[0].target;
            let note = match catalog().params[param].part {
                Some(part) => parts[part].newest_sources().unwrap_or(&no_note),
                None => &state.sources.latest,
            };
            let offset = if is_silent && table.is_moving(param) {
                0.0
            } else {
                Modulator::new(state, note, 0).sum(routes) - macro_offset(routes, &state.patch)
            };
            is_new |= self.offsets[param].swap(offset.to_bits(), Ordering::Relaxed) != offset.to_bits();
        }
        is_new
    }

    /// Posts a few of the watched part's grains and playheads.
    pub(in crate::engine) fn plot(&self, parts: &Parts, rate: f32) {
        let Some(part) = parts.get(self.watched.load(Ordering::Relaxed)) else { return };
        let mut room = MAX_PLOT_ITEMS_PER_BLOCK;
        for note in part.notes() {
            let seconds = note.values.clock.age as f32 / rate;
            note.plot(&mut |item| {
                if room > 0 && matches!(item, PlotItem::Grain { .. } | PlotItem::Playhead(_)) {
                    room -= 1;
                    self.plot_items.force_push((seconds, item));
                }
            });
        }
    }
}
