//! Where a part keeps a sample or a drawing.

use super::parts::PARTS;
use crate::dsp::Sample;
use crate::voices::{Drawing, SamplePurpose, SampleSpec};

/// A part, and an index into its samples or its drawings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub part: usize,
    pub index: usize,
}

impl Slot {
    /// The declaration of the drawing in this slot.
    pub fn drawing(self) -> &'static Drawing {
        &PARTS[self.part].drawings[self.index]
    }

    /// The declaration of the sample in this slot.
    pub fn sample(self) -> &'static SampleSpec {
        &PARTS[self.part].samples[self.index]
    }

    /// Makes a sample ready for what this slot does with it.
    pub fn prepare(self, sample: &Sample) {
        if self.sample().purpose == SamplePurpose::Grains {
            sample.prepare_for_grains();
        }
    }

    /// The memory that [`prepare`](Self::prepare) would take.
    pub fn bytes_to_prepare(self, sample: &Sample) -> usize {
        if self.sample().purpose == SamplePurpose::Grains { sample.bytes_for_grains() } else { 0 }
    }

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
