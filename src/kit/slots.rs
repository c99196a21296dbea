//! Where a part keeps a sample or a drawing.

use super::family::Family;
use super::parts::PARTS;
use crate::dsp::Sample;
use crate::voices::{BuiltIn, Drawing, SamplePurpose, SampleSpec};

/// A family on a part, and an index into the family's samples, its layers or its drawings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub part: usize,
    pub family: Family,
    pub index: usize,
}

impl Slot {
    /// Returns the declaration of the drawing in this slot.
    pub fn drawing(self) -> &'static Drawing {
        &self.family.spec().drawings[self.index]
    }

    /// Returns the declaration of the sample in this slot.
    pub fn sample(self) -> &'static SampleSpec {
        let samples = self.family.spec().samples;
        &samples[self.index.min(samples.len() - 1)]
    }

    pub fn is_layer(self) -> bool {
        self.sample().purpose == SamplePurpose::Layers
    }

    /// Returns the sample that the slot holds until it is given a file.
    pub fn built_in(self) -> Option<BuiltIn> {
        let own = PARTS[self.part].initial_sound(self.family).sample.filter(|_| self.index == 0);
        own.or(self.sample().built_in)
    }

    /// Makes a sample ready for what this slot does with it.
    pub fn prepare(self, sample: &Sample) {
        if self.sample().purpose == SamplePurpose::Grains {
            sample.prepare_for_grains();
        }
    }

    /// Returns the memory that [`prepare`](Self::prepare) would take.
    pub fn bytes_to_prepare(self, sample: &Sample) -> usize {
        if self.sample().purpose == SamplePurpose::Grains { sample.bytes_for_grains() } else { 0 }
    }
}
