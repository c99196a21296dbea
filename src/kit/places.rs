//! The ids of the parts' sample slots and drawings.

use super::parts::PARTS;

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
