//! The layers of a part's sample.

use super::{Preset, SampleFile};
use crate::files::Error;
use crate::kit::{Family, Slot};
use crate::params::Controls;
use crate::voices::sampler::{Layer, MAX_LAYERS};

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
