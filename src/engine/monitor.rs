//! What an open window learns from the audio thread, and plays on it, through lock-free queues.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

use crossbeam_queue::ArrayQueue;

use super::event::Action;
use super::modulation::NoteSources;
use super::modulator::Modulator;
use super::parts::Parts;
use super::recording::Recording;
use super::state::SoundState;
use crate::dsp::Sample;
use crate::kit::{PART_COUNT, ParamIndex, catalog, macro_offset};
use crate::sequencer::Playheads;
use crate::threads::Handoff;
use crate::voices::PlotItem;

/// A dense cloud is shown by a few of its grains.
const MOST_PLOT_ITEMS_PER_BLOCK: usize = 6;

/// What happened in one block.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Report {
    pub struck: [bool; PART_COUNT],
    pub last_key: Option<u8>,
    pub last_controller: Option<u8>,
    pub part_peaks: [f32; PART_COUNT],
    pub main_peaks: [f32; 2],
    /// The compressor's.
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
    /// The bits of each parameter's [`offset`](Self::offset).
    offsets: Box<[AtomicU32]>,
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            auditions: ArrayQueue::new(64),
            recording: Handoff::new(Recording { part: 0, sample: Sample::silence().into() }),
            reports: ArrayQueue::new(128),
            plot_items: ArrayQueue::new(512),
            watched: 0.into(),
            offsets: catalog().params.iter().map(|_| 0.into()).collect(),
        }
    }
}

impl Monitor {
    /// How far a control's routes have moved it, for its part's newest note. It leaves out what the macros add
    /// where the patch has them, which the window knows even while the host is not processing.
    pub fn offset(&self, param: ParamIndex) -> f32 {
        f32::from_bits(self.offsets[param].load(Ordering::Relaxed))
    }

    /// Says whether any is new. The LFOs are not followed through silence, so that the window can rest.
    pub(super) fn post_offsets(&self, parts: &Parts, state: &SoundState, is_silent: bool) -> bool {
        let (table, no_note, mut is_new) = (&state.assets.routes, NoteSources::default(), false);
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
    pub(super) fn plot(&self, parts: &mut Parts) {
        let Some(part) = parts.get_mut(self.watched.load(Ordering::Relaxed)) else { return };
        let mut room = MOST_PLOT_ITEMS_PER_BLOCK;
        part.for_each_note(|note| {
            note.plot(&mut |seconds, item| {
                if room > 0 && matches!(item, PlotItem::Grain { .. } | PlotItem::Playhead(_)) {
                    room -= 1;
                    self.plot_items.force_push((seconds, item));
                }
            })
        });
    }
}
