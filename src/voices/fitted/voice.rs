//! The `fitted` model as a voice.

use std::marker::PhantomData;

use super::blend::Drums;
use super::settings::{FittedControls, Settings};
use super::shaping::{Shaping, Strike};
use super::synth::Synth;
use super::tuning::Detuning;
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
    /// The seed of a hit that waits to be struck, and that hit.
    strike: Option<(u64, Hit)>,
    controls: PhantomData<fn(C)>,
}

/// Returns what two hits must have in common to be of one drum.
fn drum_of(hit: &Hit) -> impl PartialEq + use<> {
    (hit.table, hit.articulation, hit.morph.map(|morph| (morph.pairing, morph.articulation)))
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
            self.strike = Some((seed, *hit));
        }
    }

    fn join(&mut self, controls: &C, hit: &Hit, seed: u64) -> bool {
        let is_same_drum = drum_of(hit) == drum_of(&self.hit)
            && self.synth.is_near(hit.morph.map_or(0.0, |morph| morph.share));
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
        let pairing = self.hit.morph.and_then(|morph| inputs.assets.pairings.get(morph.pairing));
        let drums = pairing.map_or(Drums::One(drum), |pairing| Drums::Two(pairing));
        if std::mem::take(&mut self.has_new_settings) {
            let shaping = |hit: &Hit, end: usize| {
                Shaping::new(self.settings, hit, self.pedal * hit.pedal, drums.ends()[end])
            };
            let own = shaping(&self.hit, 0);
            let other = pairing.map_or(own, |_| shaping(&self.hit.at_other_end(), 1));
            self.synth.shape([own, other], self.hit.morph.map_or(0.0, |morph| morph.share), drums);
        }
        if let Some((seed, hit)) = strike {
            let strikes = [hit, hit.at_other_end()].map(|Hit { force, gain, .. }| Strike { force, gain });
            self.synth.strike(strikes, seed, Detuning::new(seed), drums);
        }
        self.synth.render(drums, out);
    }

    fn is_done(&self) -> bool {
        self.strike.is_none() && self.synth.is_done()
    }
}
