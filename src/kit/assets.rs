//! All of a sound that is too large to be a parameter.

use std::sync::Arc;

use super::parts::PARTS;
use crate::dsp::Sample;
use crate::sequencer::Song;
use crate::voices::PartAssets;

/// Never changed once the engine has it: an edit makes a new one, which shares the samples.
#[derive(Clone)]
pub struct Assets {
    /// In the order of the parts.
    pub parts: Vec<PartAssets>,
    pub song: Song,
}

impl Assets {
    /// Of those that the part's notes read.
    pub fn has_same_samples(&self, other: &Self, part: usize) -> bool {
        let address = |sample: &Option<Arc<Sample>>| sample.as_ref().map(Arc::as_ptr);
        let pairs = self.parts[part].samples.iter().zip(&other.parts[part].samples);
        pairs
            .zip(PARTS[part].samples)
            .all(|((own, other), spec)| spec.is_recorded || address(own) == address(other))
    }
}
