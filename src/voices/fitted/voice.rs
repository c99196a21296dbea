//! The `fitted` model as a voice.

use std::marker::PhantomData;

use super::settings::{FittedControls, Settings};
use super::shaping::{Shaping, Strike};
use super::synth::Synth;
use super::tone::Detuning;
use crate::dsp::Stereo;
use crate::params::Controls;
use crate::voices::{Hit, PlotKind, Voice, VoiceInputs};

/// The table comes with the inputs, so settings and strikes wait for the next frame to be rendered.
pub struct Fitted<C> {
    synth: Synth,
    settings: Settings,
    pedal: f32,
    hit: Hit,
    has_new_settings: bool,
    /// The seed of the first strike, until that strike comes with the first settings.
    first_seed: Option<u64>,
    strike: Option<Strike>,
    controls: PhantomData<fn(C)>,
}

impl<C: FittedControls> Voice for Fitted<C> {
    type Controls = C;
    const PLOT: PlotKind = PlotKind::Fit;
    const SHARED: bool = true;
    const PLAYS_TABLES: bool = true;

    fn new(rate: f32, seed: u64) -> Self {
        Self {
            synth: Synth::new(rate),
            settings: Settings::defaults(),
            pedal: 0.0,
            hit: Hit::default(),
            has_new_settings: false,
            first_seed: Some(seed),
            strike: None,
            controls: PhantomData,
        }
    }

    fn restart(&mut self, _rate: f32, seed: u64) {
        self.synth.clear();
        self.first_seed = Some(seed);
        self.strike = None;
    }

    fn set(&mut self, controls: &C, hit: &Hit) {
        self.settings = controls.settings();
        self.pedal = controls.pedal();
        self.hit = *hit;
        self.has_new_settings = true;
        if let Some(seed) = self.first_seed.take() {
            self.strike = Some(Strike { force: hit.force, gain: hit.gain, seed });
        }
    }

    fn join(&mut self, controls: &C, hit: &Hit, seed: u64) -> bool {
        let is_same_drum = (hit.table, hit.articulation) == (self.hit.table, self.hit.articulation);
        let can_join = is_same_drum && self.strike.is_none() && self.synth.can_strike();
        if can_join {
            self.first_seed = Some(seed);
            self.set(controls, hit);
        }
        can_join
    }

    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo) {
        let strike = self.strike.take();
        let Some(drum) = inputs.assets.drum(self.hit.table) else { return out.clear() };
        if std::mem::take(&mut self.has_new_settings) {
            self.synth.shape(Shaping::new(self.settings, &self.hit, self.pedal * self.hit.pedal, drum));
        }
        if let Some(strike) = strike {
            self.synth.strike(strike, Detuning::new(strike.seed), drum);
        }
        self.synth.render(drum, out);
    }

    fn is_done(&self) -> bool {
        self.strike.is_none() && self.synth.is_done()
    }
}
