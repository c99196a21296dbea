//! One hit of a part, rendered to be drawn.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::dsp::Stereo;
use crate::engine::VoiceRenderer;
use crate::kit::{Assets, Globals, Patch, SourceSet, Stroke, catalog};
use crate::voices::{PlotItem, PlotKind};

pub const RATE: f32 = 48_000.0;
const BLOCK_FRAMES: usize = 256;
const MAX_SECONDS: f32 = 14.0;
/// A snapshot is taken once in this many blocks.
const SNAPSHOT_BLOCKS: usize = 4;
const MAX_GRAINS_PER_SNAPSHOT: usize = 3;
/// The picture ends where the sound is this far below its peak.
const TAIL_GAIN: f32 = 0.003;

pub struct Request {
    pub part: usize,
    stroke: Stroke,
    patch: Patch,
    assets: Arc<Assets>,
}

impl PartialEq for Request {
    fn eq(&self, other: &Self) -> bool {
        (self.part, self.stroke, &self.patch) == (other.part, other.stroke, &other.patch)
            && Arc::ptr_eq(&self.assets, &other.assets)
    }
}

#[derive(Default)]
pub struct Preview {
    pub part: usize,
    /// The kind of plot, or `None` until a preview has been rendered.
    pub kind: Option<PlotKind>,
    /// The middle of the stereo pair.
    pub samples: Vec<f32>,
    pub snapshots: Vec<Snapshot>,
}

/// What to plot of a voice at one time.
pub struct Snapshot {
    pub seconds: f32,
    pub items: Vec<PlotItem>,
}

/// One cycle of a waveform.
pub struct PitchPoint {
    pub seconds: f32,
    pub hz: f32,
}

impl Request {
    /// Keeps only what shapes the part by itself, so that nothing else asks for a new preview.
    pub fn new(part: usize, stroke: Stroke, whole: &Patch, assets: &Arc<Assets>) -> Self {
        let params = &catalog().parts[part];
        let mut patch = Patch::default();
        let own = params
            .sound(whole)
            .filter(|&param| params.of_bus(params.family(whole)).all(|other| other != param));
        let is_modulated = assets.routes.part_sources[part] != SourceSet::NONE;
        let sources = catalog().of_sources().filter(|_| is_modulated);
        for param in own.chain(sources).chain([catalog().globals[Globals::seed]]) {
            patch.set(param, whole.get(param));
        }
        Self { part, stroke, patch, assets: Arc::clone(assets) }
    }

    pub fn render(&self, is_cancelled: &AtomicBool) -> Preview {
        let mut voice = VoiceRenderer::new(self.part, self.stroke, 1.0, &self.patch, &self.assets, RATE);
        let mut preview = Preview {
            part: self.part,
            kind: Some(self.patch.family(self.part).model(&self.patch).model.plot),
            ..Preview::default()
        };
        let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
        for block in 0..(MAX_SECONDS * RATE) as usize / BLOCK_FRAMES {
            voice.render(&mut Stereo::new(&mut left, &mut right));
            preview.samples.extend(left.iter().zip(&right).map(|(left, right)| 0.5 * (left + right)));
            if block % SNAPSHOT_BLOCKS == 0 {
                let mut plot_items = Vec::new();
                let mut grains = 0;
                voice.plot(|item| {
                    grains += usize::from(matches!(item, PlotItem::Grain { .. }));
                    // Modes stay as they are, so the first snapshot of them is enough.
                    if grains <= MAX_GRAINS_PER_SNAPSHOT
                        && (block == 0 || !matches!(item, PlotItem::Mode { .. }))
                    {
                        plot_items.push(item);
                    }
                });
                preview.snapshots.push(Snapshot { seconds: preview.seconds(), items: plot_items });
            }
            if voice.is_done() || is_cancelled.load(Ordering::Relaxed) {
                break;
            }
        }
        let floor = TAIL_GAIN * preview.peak();
        let end = preview.samples.iter().rposition(|sample| sample.abs() > floor);
        preview.samples.truncate(end.map_or(usize::MAX, |end| end + 1));
        let seconds = preview.seconds();
        preview.snapshots.retain(|snapshot| snapshot.seconds <= seconds);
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
    pub fn pitch_curve(&self) -> Vec<PitchPoint> {
        let rising = self.samples.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
        let crossings: Vec<f32> =
            rising.map(|(frame, pair)| (frame as f32 + pair[0] / (pair[0] - pair[1])) / RATE).collect();
        let mut curve = Vec::new();
        let mut longest = 0.0;
        for pair in crossings.windows(2) {
            // A drum's pitch falls, so a much shorter cycle than the last is noise.
            if pair[1] - pair[0] > 0.8 * longest {
                longest = pair[1] - pair[0];
                curve.push(PitchPoint { seconds: 0.5 * (pair[0] + pair[1]), hz: 1.0 / longest });
            }
        }
        curve
    }
}
