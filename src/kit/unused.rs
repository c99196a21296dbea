//! The parameters that do nothing in a patch.

use super::effects::{BusSettings, CompressorSettings, DelaySettings};
use super::gather::catalog;
use super::modulators::LfoSettings;
use super::patch::Patch;
use super::settings::{InputSettings, KeyMode, MasterSettings, Routing, SendLevels, StripSettings};
use super::values::ParamIndex;
use crate::params::{Field, Group, Unused, UnusedControls};
use crate::sequencer::Settings;

/// The reason why each parameter does nothing, or `None` for a parameter that is in use.
#[derive(Default)]
pub struct UnusedParams(Vec<Option<Unused>>);

impl UnusedParams {
    pub fn of(patch: &Patch) -> Self {
        let mut unused = Self(vec![None; catalog().params.len()]);
        unused.add_parts(patch);
        unused.add_master(patch);
        for lfo in &catalog().lfos {
            unused.add(
                &lfo.params,
                rules().for_choice(lfo.read(patch).sync.beats.is_none(), "Sync off", &[LfoSettings::rate]),
            );
        }
        let has_swing = patch.sequencer().swing > 0.0;
        unused.add(
            &catalog().sequencer.params,
            rules().for_amount(has_swing, "some Swing", &[Settings::swing_unit]),
        );
        unused
    }

    pub fn get(&self, param: ParamIndex) -> Option<Unused> {
        self.0.get(param).copied().flatten()
    }

    /// Keeps only the parameters that do nothing in another patch too.
    pub fn keep_common(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own = other.and(*own));
    }

    /// Marks `params` as unused unless `is_used`. A parameter keeps the first reason that it is given.
    pub fn add_unless(
        &mut self,
        is_used: bool,
        needs: &'static str,
        params: impl IntoIterator<Item = ParamIndex>,
    ) {
        for param in params.into_iter().take_while(|_| !is_used) {
            self.0[param].get_or_insert(Unused { needs, is_for_other_choice: false });
        }
    }

    /// Marks a parameter as belonging to a choice that has not been made, so that the window leaves it out.
    pub fn hide(&mut self, needs: &'static str, param: ParamIndex) {
        self.0[param] = Some(Unused { needs, is_for_other_choice: true });
    }

    fn add(&mut self, params: &[ParamIndex], controls: UnusedControls) {
        controls.0.into_iter().for_each(|(index, unused)| _ = self.0[params[index]].get_or_insert(unused));
    }

    fn add_parts(&mut self, patch: &Patch) {
        let catalog = catalog();
        let is_multi = catalog.globals.read(patch).keys == KeyMode::Multi;
        for part in &catalog.parts {
            let model = part.family(patch).model(patch);
            let bus = part.bus.read(patch);
            self.add(&model.params, (model.model.unused)(&model.values(patch)));
            self.add_unless(
                part.strip.read(patch).tone != 0.0,
                "a Tone other than 0",
                [part.strip[StripSettings::tone_resonance]],
            );
            self.add_unless(bus.crush > 0.0, "some Crush", [part.bus[BusSettings::crush_balance]]);
            self.add_unless(
                bus.eq_mid != 0.0,
                "an EQ Mid other than 0",
                [part.bus[BusSettings::eq_mid_frequency]],
            );
            self.add_unless(is_multi, "Keys set to Multi", [part.routing[Routing::channel]]);
        }
        let sends = catalog.parts.iter().map(|part| part.sends[SendLevels::cloud_send]);
        let others = [
            catalog.freeze,
            catalog.input[InputSettings::cloud_send],
            catalog.input[InputSettings::auto_freeze],
        ];
        let is_live = patch.families().any(|family| family.plays_live_buffer(patch));
        self.add_unless(is_live, "the cloud's source Live", sends.chain(others));
    }

    fn add_master(&mut self, patch: &Patch) {
        let catalog = catalog();
        let delay = catalog.delay.read(patch);
        let is_gated = catalog.master.read(patch).reverb_gate;
        self.add(
            &catalog.delay.params,
            rules().for_choice(delay.delay_sync.beats.is_none(), "Sync off", &[DelaySettings::delay_time]),
        );

        let has_send =
            |send: Field<SendLevels>| catalog.parts.iter().any(|part| patch.get(part.sends[send]) > 0.0);
        let reverb = catalog
            .master
            .params
            .iter()
            .copied()
            .filter(|&param| catalog.control(param).group == Group::Reverb);
        self.add_unless(has_send(SendLevels::reverb_send), "a part with some Reverb Send", reverb);
        self.add_unless(
            has_send(SendLevels::gated_send),
            "a part with some Gated Send",
            catalog.gated.params.iter().copied(),
        );
        self.add_unless(
            has_send(SendLevels::delay_send),
            "a part with some Delay Send",
            catalog.delay.params.iter().copied(),
        );
        let is_ducked = catalog.parts.iter().any(|part| patch.get(part.bus[BusSettings::duck]) > 0.0);
        self.add_unless(is_ducked, "a part with some Duck", catalog.duck.params.iter().copied());
        self.add_unless(is_gated, "the Reverb Gate", [catalog.master[MasterSettings::reverb_gate_time]]);
        self.add_unless(
            delay.delay_depth > 0.0,
            "some Mod Depth",
            [catalog.delay[DelaySettings::delay_rate]],
        );
        let timing = [
            CompressorSettings::compressor_threshold,
            CompressorSettings::compressor_attack,
            CompressorSettings::compressor_release,
        ];
        let compressor = catalog.compressor.read(patch);
        let is_compressing = compressor.compressor_ratio > 1.0;
        let mix = catalog.compressor[CompressorSettings::compressor_mix];
        self.add_unless(is_compressing, "a Ratio above 1", timing.map(|field| catalog.compressor[field]));
        self.add_unless(is_compressing || compressor.compressor_makeup > 0.0, "a Ratio above 1", [mix]);
    }
}

fn rules() -> UnusedControls {
    UnusedControls::default()
}
