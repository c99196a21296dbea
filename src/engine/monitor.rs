//! What an open window learns from the audio thread, and plays on it, through lock-free queues.

use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam_queue::ArrayQueue;

use super::{Action, Engine, Event, Outputs, Transport};
use crate::kit::PART_COUNT;
use crate::sequencer::Playheads;
use crate::voices::PlotItem;

/// A dense cloud is shown by a few of its grains.
const MOST_PLOT_ITEMS_PER_BLOCK: usize = 6;

/// What happened in one block.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Report {
    pub struck: [bool; PART_COUNT],
    pub last_key: Option<u8>,
    pub part_peaks: [f32; PART_COUNT],
    pub main_peaks: [f32; 2],
    pub playheads: Option<Playheads>,
}

pub struct Monitor {
    pub auditions: ArrayQueue<Action>,
    pub reports: ArrayQueue<Report>,
    /// The watched part's grains and playheads, each with the age of its note in seconds.
    pub plot_items: ArrayQueue<(f32, PlotItem)>,
    pub watched: AtomicUsize,
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            auditions: ArrayQueue::new(64),
            reports: ArrayQueue::new(128),
            plot_items: ArrayQueue::new(512),
            watched: 0.into(),
        }
    }
}

impl Engine {
    /// Does what [`process`](Self::process) does, and says whether it had anything new to report.
    pub fn process_monitored(
        &mut self,
        events: impl IntoIterator<Item = Event>,
        transport: &Transport,
        outputs: &mut Outputs,
        monitor: &Monitor,
    ) -> bool {
        let before = std::mem::take(&mut self.report);
        let auditions =
            std::iter::from_fn(|| monitor.auditions.pop()).map(|action| Event { frame: 0, action });
        outputs.part_peaks = Some(Default::default());
        self.process(auditions.chain(events), transport, outputs);

        self.report.part_peaks = outputs.part_peaks.unwrap_or_default();
        self.report.main_peaks = outputs.main.peaks();
        self.report.playheads = self.sequencer.playheads(&self.assets.song);
        let mut room = MOST_PLOT_ITEMS_PER_BLOCK;
        self.sketch(monitor.watched.load(Ordering::Relaxed), &mut |seconds, item| {
            if room > 0 && matches!(item, PlotItem::Grain { .. } | PlotItem::Playhead(_)) {
                room -= 1;
                monitor.plot_items.force_push((seconds, item));
            }
        });
        let is_new = self.report != before || self.report.struck.contains(&true);
        if is_new {
            monitor.reports.force_push(self.report);
        }
        is_new
    }

    /// Gives what to plot of each note that a part is sounding, with the note's age in seconds.
    pub fn sketch(&mut self, part: usize, item: &mut dyn FnMut(f32, PlotItem)) {
        if let Some(part) = self.parts.get_mut(part) {
            part.for_each_note(|note| note.sketch(item));
        }
    }
}
