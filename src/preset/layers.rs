//! The layers of a part's sample.

use super::{Preset, SampleFile};
use crate::dsp::Sample;
use crate::files::Error;
use crate::kit::{Family, Slot, Stroke};
use crate::params::Controls;
use crate::voices::sampler::{CUT_SECONDS, Layer, MAX_LAYERS};

/// Files that are within this much of the softest among them take turns, and are not velocity layers.
const SAME_FORCE_DB: f32 = 2.5;
/// A hit's loudness is measured over this long from its start.
const ATTACK_SECONDS: f64 = 0.1;

/// Returns how long the silence before a sound is. Encoders and editors leave some, which would make every hit late.
/// The fade at the cut ends on the onset.
pub fn leading_silence_seconds(sample: &Sample) -> f64 {
    (sample.onset() as f64 / sample.rate() - f64::from(CUT_SECONDS)).max(0.0)
}

/// Makes layers of hits on one drum, from the softest to the hardest. Each group of files gets an equal share of the
/// velocities, and is raised to the level of the hardest, since velocity itself sets the level.
pub fn arranged_by_force<'a, T>(files: impl IntoIterator<Item = (T, &'a Sample)>) -> Vec<(T, Layer)> {
    let measure = |(file, sample): (T, &Sample)| {
        let energy =
            sample.energy(sample.onset() + (ATTACK_SECONDS * sample.rate()) as usize) / sample.rate();
        (10.0 * energy.max(1e-12).log10() as f32, file, leading_silence_seconds(sample))
    };
    let mut hits = Vec::from_iter(files.into_iter().map(measure));
    hits.sort_by(|(a, ..), (b, ..)| a.total_cmp(b));
    let mut floors = Vec::<f32>::new();
    for &(level_db, ..) in &hits {
        floors.extend(floors.last().is_none_or(|floor| level_db > floor + SAME_FORCE_DB).then_some(level_db));
    }
    let layer = |(level_db, file, silence): (f32, T, f64)| {
        let group = floors.partition_point(|&floor| floor <= level_db) - 1;
        let [below, hardest] = [group, group + 1].map(|edge| (127 * edge / floors.len()) as u8);
        let level = Layer::level
            .control()
            .constrain((10.0 * (floors[floors.len() - 1] - floors[group])).round() / 10.0);
        let offset = Layer::offset.control().constrain(((1e4 * silence).floor() / 1e4) as f32);
        (file, Layer { softest: below + 1, hardest, level, offset, ..Layer::defaults() })
    };
    hits.into_iter().map(layer).collect()
}

impl Preset {
    /// Returns the slot of one of a part's layers.
    pub fn layer_slot(part: usize, index: usize) -> Slot {
        Slot { part, family: Family::Sampler, index }
    }

    pub fn layer(&self, slot: Slot) -> Layer {
        self.layers.get(&slot).copied().unwrap_or_else(Layer::defaults)
    }

    pub fn set_layer(&mut self, slot: Slot, layer: Layer) {
        if layer == Layer::defaults() {
            self.layers.remove(&slot);
        } else {
            self.layers.insert(slot, layer);
        }
    }

    /// Returns a part's files, each with how it is played. The built-in sample is none of them.
    pub fn layers_of(&self, part: usize) -> Vec<(SampleFile, Layer)> {
        let files = self.samples.range(Self::layer_slot(part, 0)..Self::layer_slot(part, MAX_LAYERS));
        files.map(|(&slot, file)| (file.clone(), self.layer(slot))).collect()
    }

    /// Returns the strokes that a part has files for.
    pub fn layered_strokes(&self, part: usize) -> Vec<Stroke> {
        let slots = self.samples.range(Self::layer_slot(part, 0)..Self::layer_slot(part, MAX_LAYERS));
        let mut strokes = Vec::from_iter(slots.map(|(&slot, _)| Stroke::of_layer(&self.layer(slot))));
        strokes.sort_by_key(|stroke| stroke.rank());
        strokes.dedup();
        strokes
    }

    /// Replaces all of a part's layers. With none it has the built-in sample.
    pub fn set_layers(&mut self, part: usize, layers: Vec<(SampleFile, Layer)>) -> Result<(), Error> {
        if layers.len() > MAX_LAYERS {
            return Err(Error::new(format_args!("a sample may have {MAX_LAYERS} layers")));
        }
        let is_other = |slot: &Slot| *slot != Self::layer_slot(part, slot.index);
        self.samples.retain(|slot, _| is_other(slot));
        self.layers.retain(|slot, _| is_other(slot));
        for (index, (file, layer)) in layers.into_iter().enumerate() {
            self.samples.insert(Self::layer_slot(part, index), file);
            self.set_layer(Self::layer_slot(part, index), layer);
        }
        Ok(())
    }
}
