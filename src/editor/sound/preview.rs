//! One hit of a part, played on an engine of its own to be drawn.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::dsp::Stereo;
use crate::engine::{Action, Assets, Engine, Event, Outputs, Transport};
use crate::kit::{Patch, catalog};
use crate::voices::PlotItem;

pub const RATE: f32 = 48_000.0;
const BLOCK_FRAMES: usize = 256;
const LONGEST_SECONDS: f32 = 14.0;
/// Marks are taken once in this many blocks.
const SKETCH_BLOCKS: usize = 4;
const MOST_GRAINS_PER_SKETCH: usize = 3;
/// The picture ends where the sound is this far below its peak.
const TAIL_GAIN: f32 = 0.003;

pub struct Request {
    pub part: usize,
    patch: Patch,
    assets: Arc<Assets>,
}

impl PartialEq for Request {
    fn eq(&self, other: &Self) -> bool {
        (self.part, &self.patch) == (other.part, &other.patch) && Arc::ptr_eq(&self.assets, &other.assets)
    }
}

#[derive(Default)]
pub struct Preview {
    pub part: usize,
    /// The middle of the stereo pair.
    pub samples: Vec<f32>,
    /// What to plot at each of a series of times, in seconds.
    pub sketches: Vec<(f32, Vec<PlotItem>)>,
}

impl Request {
    /// Keeps only what shapes the part by itself, so that nothing else asks for a new preview.
    pub fn new(part: usize, whole: &Patch, assets: &Arc<Assets>) -> Self {
        let (layout, mut patch) = (&catalog().parts[part], Patch::default());
        for param in layout.sound().chain(catalog().find("seed")) {
            patch.set(
                param,
                if catalog().params[param].control.key == "reverb_send" { 0.0 } else { whole.get(param) },
            );
        }
        Self { part, patch, assets: Arc::clone(assets) }
    }

    pub fn render(&self, is_cancelled: &AtomicBool) -> Preview {
        let mut engine = Engine::new(RATE, self.patch.clone(), Arc::clone(&self.assets));
        let mut preview = Preview { part: self.part, ..Preview::default() };
        let mut events = vec![Action::Strike { part: self.part, velocity: 1.0 }, Action::LetGo];
        let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
        for block in 0..(LONGEST_SECONDS * RATE) as usize / BLOCK_FRAMES {
            let events = events.drain(..).map(|action| Event { frame: 0, action });
            engine.process(
                events,
                &Transport::default(),
                &mut Outputs::new(Stereo::new(&mut left, &mut right)),
            );
            preview.samples.extend(left.iter().zip(&right).map(|(left, right)| 0.5 * (left + right)));
            if block % SKETCH_BLOCKS == 0 {
                let (mut plot_items, mut grains) = (Vec::new(), 0);
                engine.sketch(self.part, &mut |_, item| {
                    grains += usize::from(matches!(item, PlotItem::Grain { .. }));
                    // Modes stay as they are, so the first sketch of them is enough.
                    if grains <= MOST_GRAINS_PER_SKETCH
                        && (block == 0 || !matches!(item, PlotItem::Mode { .. }))
                    {
                        plot_items.push(item);
                    }
                });
                preview.sketches.push((preview.seconds(), plot_items));
            }
            if engine.is_silent() || is_cancelled.load(Ordering::Relaxed) {
                break;
            }
        }
        let floor = TAIL_GAIN * preview.peak();
        let end = preview.samples.iter().rposition(|sample| sample.abs() > floor);
        preview.samples.truncate(end.map_or(usize::MAX, |end| end + 1));
        let seconds = preview.seconds();
        preview.sketches.retain(|(time, _)| *time <= seconds);
        preview
    }
}

impl Preview {
    pub fn seconds(&self) -> f32 {
        self.samples.len() as f32 / RATE
    }

    pub fn peak(&self) -> f32 {
        self.samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    /// The time and the frequency of each cycle, from its upward zero crossings. Noise is left out.
    pub fn pitch_curve(&self) -> Vec<[f32; 2]> {
        let rising = self.samples.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
        let crossings: Vec<f32> =
            rising.map(|(frame, pair)| (frame as f32 + pair[0] / (pair[0] - pair[1])) / RATE).collect();
        let (mut curve, mut longest) = (Vec::new(), 0.0);
        for pair in crossings.windows(2) {
            // A drum's pitch falls, so a much shorter cycle than the last is noise.
            if pair[1] - pair[0] > 0.8 * longest {
                longest = pair[1] - pair[0];
                curve.push([0.5 * (pair[0] + pair[1]), 1.0 / longest]);
            }
        }
        curve
    }
}
