//! All of a sound that is too large to be a parameter.

use std::sync::Arc;

use super::parts::PARTS;
use super::route_table::RouteTable;
use super::slots::Slot;
use crate::dsp::{Impulse, Sample, Wavetable};
use crate::sequencer::Song;
use crate::voices::{DrawingKind, KeyPitches, SamplePurpose, VoiceAssets};

/// Never changed once the engine has it: an edit makes a new one, which shares the samples.
#[derive(Clone, Default)]
pub struct Assets {
    /// In the order of the parts.
    pub parts: Vec<VoiceAssets>,
    pub song: Song,
    pub routes: RouteTable,
    pub pitches: KeyPitches,
}

impl Assets {
    pub fn sample(&self, slot: Slot) -> Option<&Arc<Sample>> {
        self.parts[slot.part].samples.get(slot.index)?.as_ref()
    }

    /// This takes time in proportion to its length, unless it has been [prepared](Slot::prepare).
    pub fn set_sample(&mut self, slot: Slot, sample: Arc<Sample>) {
        slot.prepare(&sample);
        let part = &mut self.parts[slot.part];
        if slot.sample().purpose == SamplePurpose::Impulse {
            part.impulse = Some((slot.index, Impulse::gain_of(&sample)));
        }
        part.samples[slot.index] = Some(sample);
    }

    pub fn set_drawing(&mut self, slot: Slot, points: &[f32]) {
        let part = &mut self.parts[slot.part];
        if slot.drawing().kind == DrawingKind::Waveform {
            part.wavetable = Some(Arc::new(Wavetable::of_drawing(points)));
        }
        part.drawings[slot.index] = points.to_vec();
    }

    /// Whether the samples and the tables that a part's notes read are the same.
    pub fn has_same_sources(&self, other: &Self, part: usize) -> bool {
        let address = |sample: &Option<Arc<Sample>>| sample.as_ref().map(Arc::as_ptr);
        let pairs = self.parts[part].samples.iter().zip(&other.parts[part].samples);
        let [own_tables, other_tables] =
            [self, other].map(|assets| assets.parts[part].tables.iter().map(Arc::as_ptr));
        own_tables.eq(other_tables)
            && pairs.zip(PARTS[part].samples).all(|((own, other), spec)| {
                matches!(spec.purpose, SamplePurpose::Frozen | SamplePurpose::Impulse)
                    || address(own) == address(other)
            })
    }
}
