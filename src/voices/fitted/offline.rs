//! A table's sound without an engine, so that a fit can check its work.

use super::blend::Drums;
use super::drum::FittedDrum;
use super::ends::PerEnd;
use super::settings::Settings;
use super::shaping::{Shaping, Strike};
use super::synth::Synth;
use super::table::Table;
use super::tuning::Detuning;
use crate::dsp::{Stereo, semitones_to_ratio};
use crate::params::Controls;
use crate::voices::Hit;

pub const FULL_STRIKES: PerEnd<Strike> = [Strike { force: 1.0, gain: 1.0 }; 2];

/// Returns the shapings of a full hit.
pub fn shapings(drums: Drums, settings: Settings, semitones: f32) -> PerEnd<Shaping> {
    let hit = Hit { pitch: semitones_to_ratio(semitones), length: 1.0, force: 1.0, ..Hit::default() };
    drums.ends().map(|drum| Shaping::new(settings, &hit, 0.0, drum))
}

impl Table {
    /// Renders one full hit with the knobs at their defaults, and no detuning.
    pub fn render(&self, frames: usize, rate: f32, seed: u64) -> Vec<f32> {
        let drum = FittedDrum::new(self.clone());
        let drums = Drums::One(&drum);
        let mut synth = Synth::new(rate);
        synth.shape(shapings(drums, Settings::defaults(), 0.0), 0.0, drums);
        synth.strike(FULL_STRIKES, seed, Detuning::default(), drums);
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        synth.render(drums, &mut Stereo::new(&mut left, &mut right));
        left
    }
}
