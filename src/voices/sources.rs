//! What a voice can read besides its controls.

use std::sync::Arc;

use crate::dsp::{Material, Sample, Tape};
use crate::params::Control;

/// A place where a part can be given a sample.
pub struct SampleSlot {
    /// Its key in presets.
    pub key: &'static str,
    /// What it holds until then.
    pub built_in: Option<BuiltIn>,
}

#[derive(Clone, Copy)]
pub enum BuiltIn {
    Clap,
    OpenHat,
    /// Plucked strings.
    Phrase,
    /// A bar of drums.
    Beat,
}

/// A list of numbers that belongs to a preset but is too large to automate, such as a curve.
pub struct Drawing {
    /// Its key in presets.
    pub key: &'static str,
    /// What the numbers are. With one control the list may have any length; with more it has a
    /// number for each.
    pub points: &'static [Control],
    pub default: &'static [f32],
}

/// The samples and drawings of one part, in the order that it declares them.
#[derive(Clone, Default)]
pub struct PartAssets {
    pub samples: Vec<Option<Arc<Sample>>>,
    pub drawings: Vec<Vec<f32>>,
}

impl PartAssets {
    /// The sample in a slot, if it has any frames.
    pub fn sample(&self, slot: usize) -> Option<&Sample> {
        self.samples.get(slot)?.as_deref().filter(|sample| sample.frames() > 0)
    }
}

pub struct Sources<'a> {
    pub assets: &'a PartAssets,
    /// What the parts have sent to the cloud.
    pub tape: &'a Tape,
    /// The newest position on the tape that is safe to read, whatever the block size.
    pub tape_end: f64,
}

impl<'a> Sources<'a> {
    pub fn sample(&self, slot: usize) -> Option<&'a Sample> {
        self.assets.sample(slot)
    }

    pub fn drawing(&self, index: usize) -> &'a [f32] {
        self.assets.drawings.get(index).map_or(&[], Vec::as_slice)
    }

    /// The first sample and the first drawing, for grains.
    pub fn material(&self) -> Material<'a> {
        Material { sample: self.sample(0), tape: self.tape, drawing: self.drawing(0) }
    }
}
