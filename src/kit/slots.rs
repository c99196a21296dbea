//! Where a part keeps a sample or a drawing.

use super::parts::PARTS;

/// A part, and an index into its samples or its drawings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub part: usize,
    pub index: usize,
}

impl Slot {
    /// Every slot for a sample, with its id, such as `cloud.sample`.
    pub fn samples() -> impl Iterator<Item = (String, Self)> {
        PARTS.iter().enumerate().flat_map(|(part, spec)| {
            let slots = spec.samples.iter().enumerate();
            slots.map(move |(index, sample)| (spec.section().id_of(sample.key), Self { part, index }))
        })
    }

    /// Every slot for a drawing, with its id, such as `pulsar.pan_curve`.
    pub fn drawings() -> impl Iterator<Item = (String, Self)> {
        PARTS.iter().enumerate().flat_map(|(part, spec)| {
            let slots = spec.drawings.iter().enumerate();
            slots.map(move |(index, drawing)| (spec.section().id_of(drawing.key), Self { part, index }))
        })
    }
}
