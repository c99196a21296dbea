//! A table's sound without an engine, so that a fit can check its work.

use super::drum::FittedDrum;
use super::settings::Settings;
use super::shaping::{Shaping, Strike};
use super::synth::Synth;
use super::table::Table;
use super::tone::Detuning;
use crate::dsp::Stereo;
use crate::params::Controls;
use crate::voices::Hit;

impl Table {
    /// Renders one full hit with the knobs at their defaults, and no detuning.
    pub fn render(&self, frames: usize, rate: f32, seed: u64) -> Vec<f32> {
        let drum = FittedDrum::new(self.clone());
        let mut synth = Synth::new(rate);
        let hit = Hit { pitch: 1.0, length: 1.0, force: 1.0, ..Hit::default() };
        synth.shape(Shaping::new(Settings::defaults(), &hit, 0.0, &drum));
        synth.strike(Strike { force: 1.0, gain: 1.0, seed }, Detuning::default(), &drum);
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        synth.render(&drum, &mut Stereo::new(&mut left, &mut right));
        left
    }
}
