//! What a voice can read besides its controls.

use std::sync::Arc;

use super::fitted::{FittedDrum, Pairing};
use super::sampler::Layer;
use crate::dsp::{GrainInputs, Impulse, LiveBuffer, Sample, Wavetable};
use crate::params::{Control, Controls};

/// A sample that a part can be given.
pub struct SampleSpec {
    /// The sample's key in presets.
    pub key: &'static str,
    /// The built-in sound that the slot holds until it is given a sample.
    pub built_in: Option<BuiltIn>,
    pub purpose: SamplePurpose,
    /// A control without which the sample is not heard. For a choice, the list has the choices that play the sample.
    pub switch: Option<(Control, &'static [u8])>,
}

impl SampleSpec {
    pub const fn new(key: &'static str, built_in: Option<BuiltIn>) -> Self {
        Self { key, built_in, purpose: SamplePurpose::Playback, switch: None }
    }

    pub const fn needs(mut self, control: Control, choices: &'static [u8]) -> Self {
        self.switch = Some((control, choices));
        self
    }

    pub const fn purpose(mut self, purpose: SamplePurpose) -> Self {
        self.purpose = purpose;
        self
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum SamplePurpose {
    Playback,
    /// The first of any number of layers. The slots after this one hold the others, so the family has no other sample.
    Layers,
    Grains,
    /// An impulse response, with which the part's sound is convolved.
    Impulse,
    /// A sound that Squall records, and that the user does not choose.
    Frozen,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BuiltIn {
    Clap,
    OpenHat,
    /// Plucked strings.
    Phrase,
    /// A bar of drums.
    Beat,
}

impl BuiltIn {
    pub const ALL: [Self; 4] = [Self::Clap, Self::OpenHat, Self::Phrase, Self::Beat];
}

/// The samples and drawings of one family on one part, in the order that the family declares them, and its tables.
#[derive(Clone, Default)]
pub struct VoiceAssets {
    pub samples: Vec<Option<Arc<Sample>>>,
    /// How each of the samples is played, if they are layers.
    pub layers: Vec<Layer>,
    pub drawings: Vec<Vec<f32>>,
    /// The wavetable of the family's drawn waveform, if it has one.
    pub wavetable: Option<Arc<Wavetable>>,
    /// The slot and the gain of the family's impulse response, if it has one.
    pub impulse: Option<(usize, f32)>,
    pub tables: Vec<Arc<FittedDrum>>,
    /// The tables at the other end of the part's morph, if it has one.
    pub morph_tables: Vec<Arc<FittedDrum>>,
    /// A pairing for each two different tables that a stroke can pick at the two ends.
    pub pairings: Vec<Arc<Pairing>>,
}

impl VoiceAssets {
    pub fn drum(&self, table: Option<usize>) -> Option<&FittedDrum> {
        self.tables.get(table?).map(Arc::as_ref)
    }

    /// Returns the index of the pairing of a table with one at the other end of the morph.
    pub fn pairing_of(&self, table: Option<usize>, morph_table: Option<usize>) -> Option<usize> {
        let drums = [self.tables.get(table?)?, self.morph_tables.get(morph_table?)?];
        self.pairings.iter().position(|pairing| pairing.is_of(drums))
    }

    pub fn layer(&self, slot: usize) -> Layer {
        self.layers.get(slot).copied().unwrap_or_else(Layer::defaults)
    }

    pub fn impulse(&self) -> Option<Impulse<'_>> {
        let (slot, gain) = self.impulse?;
        Some(Impulse { sample: self.samples.get(slot)?.as_deref()?, gain })
    }

    pub fn drawing(&self, index: usize) -> &[f32] {
        self.drawings.get(index).map_or(&[], Vec::as_slice)
    }

    /// The sample in a slot, if it has any frames.
    pub fn sample(&self, slot: usize) -> Option<&Sample> {
        self.samples.get(slot)?.as_deref().filter(|sample| sample.frames() > 0)
    }
}

pub struct VoiceInputs<'a> {
    pub assets: &'a VoiceAssets,
    /// The left and the right of the effect's input, from the first frame that is being rendered.
    pub audio: [&'a [f32]; 2],
    /// The recording of what the parts and the effect's input have sent to the cloud.
    pub live_buffer: &'a LiveBuffer,
    /// The newest position in the live buffer that is safe to read, whatever the block size.
    pub live_end: f64,
    /// The most [work](super::Voice::wanted_work) that the voice may do in a second.
    pub max_work: f32,
}

impl<'a> VoiceInputs<'a> {
    pub fn sample(&self, slot: usize) -> Option<&'a Sample> {
        self.assets.sample(slot)
    }

    pub fn drawing(&self, index: usize) -> &'a [f32] {
        self.assets.drawing(index)
    }

    /// Returns the inputs for grains: the first sample, and the drawing with the index `envelope` as their envelope.
    pub fn grain_inputs(&self, envelope: usize) -> GrainInputs<'a> {
        GrainInputs {
            sample: self.sample(0).and_then(Sample::grain_buffer),
            live: self.live_buffer.grain_buffer(),
            waveform: self.assets.wavetable.as_deref(),
            envelope: self.drawing(envelope),
        }
    }
}
