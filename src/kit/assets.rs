//! All of a sound that is too large to be a parameter.

use std::sync::Arc;

use super::family::Family;
use super::part_params::{FamilyParams, PartParams};
use super::parts::PART_COUNT;
use super::route_table::RouteTable;
use super::slots::Slot;
use super::stroke::Stroke;
use super::values::Values;
use crate::dsp::{Impulse, Sample, Wavetable};
use crate::sequencer::Song;
use crate::voices::sampler::Layer;
use crate::voices::{DrawingKind, KeyPitches, SamplePurpose, VoiceAssets};

/// Assets never change once the engine has them. An edit makes new ones, which share the samples.
#[derive(Clone)]
pub struct Assets {
    /// The assets of each family on each part.
    pub voices: Vec<[Arc<VoiceAssets>; Family::COUNT]>,
    pub song: Song,
    pub routes: RouteTable,
    pub pitches: KeyPitches,
}

impl Default for Assets {
    fn default() -> Self {
        let empty = Family::all().map(|family| {
            Arc::new(VoiceAssets {
                samples: vec![None; family.spec().samples.len()],
                drawings: vec![Vec::new(); family.spec().drawings.len()],
                ..VoiceAssets::default()
            })
        });
        let empty = Vec::from_iter(empty);
        Self {
            voices: vec![std::array::from_fn(|family| Arc::clone(&empty[family])); PART_COUNT],
            song: Song::default(),
            routes: RouteTable::default(),
            pitches: KeyPitches::default(),
        }
    }
}

impl Assets {
    pub fn of(&self, family: &FamilyParams) -> &VoiceAssets {
        &self.voices[family.part][family.family as usize]
    }

    pub fn of_mut(&mut self, part: usize, family: Family) -> &mut VoiceAssets {
        Arc::make_mut(&mut self.voices[part][family as usize])
    }

    /// Returns the family that plays one stroke of a part. General MIDI's percussion is a family of its own, unless the
    /// part has layers for the instrument.
    pub fn family_for<'a>(
        &self,
        part: &'a PartParams,
        stroke: Stroke,
        values: &impl Values,
    ) -> &'a FamilyParams {
        let own = part.family(values);
        let has_layers = || self.of(own).layers.iter().any(|layer| layer.instrument == stroke.percussion);
        if stroke.percussion.is_none() || has_layers() { own } else { part.of_family(Family::Percussion) }
    }

    pub fn sample(&self, slot: Slot) -> Option<&Arc<Sample>> {
        self.voices[slot.part][slot.family as usize].samples.get(slot.index)?.as_ref()
    }

    /// Puts a sample in a slot. Unless it has been [prepared](Slot::prepare), the time grows with its length.
    pub fn set_sample(&mut self, slot: Slot, sample: Arc<Sample>) {
        slot.prepare(&sample);
        let own = self.of_mut(slot.part, slot.family);
        if slot.sample().purpose == SamplePurpose::Impulse {
            own.impulse = Some((slot.index, Impulse::gain_of(&sample)));
        }
        own.samples.resize(own.samples.len().max(slot.index + 1), None);
        own.samples[slot.index] = Some(sample);
    }

    pub fn set_layer(&mut self, slot: Slot, layer: Layer) {
        let layers = &mut self.of_mut(slot.part, slot.family).layers;
        layers.resize(layers.len().max(slot.index + 1), layer);
        layers[slot.index] = layer;
    }

    pub fn set_drawing(&mut self, slot: Slot, points: &[f32]) {
        let own = self.of_mut(slot.part, slot.family);
        if slot.drawing().kind == DrawingKind::Waveform {
            own.wavetable = Some(Arc::new(Wavetable::of_drawing(points)));
        }
        own.drawings[slot.index] = points.to_vec();
    }

    /// Returns whether the samples and the tables that a family's notes read are the same in both.
    pub fn has_same_sources(&self, other: &Self, family: &FamilyParams) -> bool {
        let [own, other] = [self.of(family), other.of(family)];
        let address = |sample: &Option<Arc<Sample>>| sample.as_ref().map(Arc::as_ptr);
        let is_same = |(index, (own, other))| {
            matches!(family.slot(index).sample().purpose, SamplePurpose::Frozen | SamplePurpose::Impulse)
                || address(own) == address(other)
        };
        own.tables.iter().map(Arc::as_ptr).eq(other.tables.iter().map(Arc::as_ptr))
            && own.pairings.iter().map(Arc::as_ptr).eq(other.pairings.iter().map(Arc::as_ptr))
            && own.samples.len() == other.samples.len()
            && own.samples.iter().zip(&other.samples).enumerate().all(is_same)
    }
}
