//! All of a sound that is too large to be a parameter.

use std::sync::Arc;

use super::built_in::built_in;
use super::kit::PARTS;
use crate::dsp::Sample;
use crate::sequencer::Song;
use crate::voices::PartAssets;

/// Never changed once the engine has it: an edit makes a new one, which shares the samples.
#[derive(Clone)]
pub struct Assets {
    /// In the order of [`PARTS`].
    pub parts: Vec<PartAssets>,
    pub song: Song,
}

impl Default for Assets {
    fn default() -> Self {
        let parts = PARTS.iter().map(|part| PartAssets {
            samples: part.samples.iter().map(|slot| slot.built_in.map(built_in)).collect(),
            drawings: part.drawings.iter().map(|drawing| drawing.default.to_vec()).collect(),
        });
        Self { parts: parts.collect(), song: Song::default() }
    }
}

impl Assets {
    pub(super) fn has_same_samples(&self, other: &Self, part: usize) -> bool {
        let address = |sample: &Option<Arc<Sample>>| sample.as_ref().map(Arc::as_ptr);
        self.parts[part].samples.iter().map(address).eq(other.parts[part].samples.iter().map(address))
    }
}

/// A sample slot or a drawing: its part, and its place among the part's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub part: usize,
    pub index: usize,
}

/// Every sample slot, with its id, such as `cloud.sample`.
pub fn sample_slots() -> impl Iterator<Item = (String, Place)> {
    PARTS.iter().enumerate().flat_map(|(part, spec)| {
        spec.samples
            .iter()
            .enumerate()
            .map(move |(index, slot)| (format!("{}.{}", spec.id, slot.key), Place { part, index }))
    })
}

/// Every drawing, with its id, such as `pulsar.pan_curve`.
pub fn drawings() -> impl Iterator<Item = (String, Place)> {
    PARTS.iter().enumerate().flat_map(|(part, spec)| {
        spec.drawings
            .iter()
            .enumerate()
            .map(move |(index, drawing)| (format!("{}.{}", spec.id, drawing.key), Place { part, index }))
    })
}
