//! Lights, meters and playheads, from the audio thread's reports.

use std::sync::atomic::Ordering;

use egui::Context;

use crate::engine::Monitor;
use crate::kit::PART_COUNT;
use crate::sequencer::Playheads;
use crate::voices::PlotItem;

const LIGHT_SECONDS: f32 = 0.12;
const METER_SECONDS: f32 = 0.15;
/// Below this level a light or a meter is off, and the window can stop repainting.
const MIN_LEVEL: f32 = 0.003;
const MAX_GRAINS: usize = 600;

pub struct LiveGrain {
    /// The age of the grain's note.
    pub seconds: f32,
    pub hz: f32,
    pub brightness: f32,
}

#[derive(Clone, Copy, Default)]
pub struct SamplePlayhead {
    /// The position, as a share of the sample.
    pub share: f32,
    pub brightness: f32,
}

#[derive(Default)]
pub struct Activity {
    pub lights: [f32; PART_COUNT],
    pub part_peaks: [f32; PART_COUNT],
    pub main_peaks: [f32; 2],
    /// The compressor's gain reduction.
    pub reduction_db: f32,
    pub playheads: Option<Playheads>,
    /// A key that arrived since the last frame.
    pub key: Option<u8>,
    /// A controller that moved since the last frame.
    pub controller: Option<u8>,
    pub grains: Vec<LiveGrain>,
    pub sample_playhead: SamplePlayhead,
    time: f64,
}

impl Activity {
    pub fn update(&mut self, context: &Context, monitor: &Monitor, part: usize) {
        monitor.watched.store(part, Ordering::Relaxed);
        let now = context.input(|input| input.time);
        let seconds = (now - std::mem::replace(&mut self.time, now)).max(0.0) as f32;
        let mut is_moving = false;
        let mut fade = |value: &mut f32, time_constant: f32| {
            *value = Some(*value * (-seconds / time_constant).exp())
                .filter(|&value| value > MIN_LEVEL)
                .unwrap_or(0.0);
            is_moving |= *value > 0.0;
        };
        self.lights
            .iter_mut()
            .chain([&mut self.sample_playhead.brightness])
            .for_each(|light| fade(light, LIGHT_SECONDS));
        let grains = self.grains.iter_mut().map(|grain| &mut grain.brightness);
        self.part_peaks
            .iter_mut()
            .chain(&mut self.main_peaks)
            .chain([&mut self.reduction_db])
            .chain(grains)
            .for_each(|peak| fade(peak, METER_SECONDS));
        self.grains.retain(|grain| grain.brightness > 0.0);

        self.key = None;
        self.controller = None;
        while let Some(report) = monitor.reports.pop() {
            let lights = self.lights.iter_mut().zip(report.struck.map(f32::from));
            let peaks = self
                .part_peaks
                .iter_mut()
                .zip(report.part_peaks)
                .chain(self.main_peaks.iter_mut().zip(report.main_peaks));
            lights.chain(peaks).for_each(|(shown, new)| *shown = shown.max(new));
            self.reduction_db = self.reduction_db.max(report.reduction_db);
            self.controller = self.controller.or(report.last_controller);
            self.playheads = report.playheads;
            self.key = report.last_key.or(self.key);
            is_moving = true;
        }
        while let Some((age, item)) = monitor.plot_items.pop() {
            match item {
                PlotItem::Grain { hz } if self.grains.len() < MAX_GRAINS => {
                    self.grains.push(LiveGrain { seconds: age, hz, brightness: 1.0 })
                }
                PlotItem::Playhead(share) => self.sample_playhead = SamplePlayhead { share, brightness: 1.0 },
                _ => {}
            }
        }
        if is_moving {
            context.request_repaint();
        }
    }
}
