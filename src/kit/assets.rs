//! All of a sound that is too large to be a parameter.

use std::sync::Arc;

use super::parts::PARTS;
use super::route_table::RouteTable;
use crate::dsp::Sample;
use crate::sequencer::Song;
use crate::voices::{KeyPitches, PartAssets};

/// Never changed once the engine has it: an edit makes a new one, which shares the samples.
#[derive(Clone, Default)]
pub struct Assets {
    /// In the order of the parts.
    pub parts: Vec<PartAssets>,
    pub song: Song,
    pub routes: RouteTable,
    pub pitches: KeyPitches,
}

impl Assets {
    /// Whether the samples and the tables that a part's notes read are the same.
    pub fn has_same_sources(&self, other: &Self, part: usize) -> bool {
        let address = |sample: &Option<Arc<Sample>>| sample.as_ref().map(Arc::as_ptr);
        let pairs = self.parts[part].samples.iter().zip(&other.parts[part].samples);
        let [own_tables, other_tables] =
            [self, other].map(|assets| assets.parts[part].tables.iter().map(Arc::as_ptr));
        own_tables.eq(other_tables)
            && pairs
                .zip(PARTS[part].samples)
                .all(|((own, other), spec)| spec.is_recorded || address(own) == address(other))
    }
}
