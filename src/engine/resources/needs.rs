//! What a preset can need, with its lanes, its locks and its routes, as long as no host moves a parameter.

use super::voice_bank::VOICES_PER_BANK;
use crate::kit::{
    Assets, FamilyParams, InputSettings, ModelParams, ParamIndex, Patch, Routing, SendLevels, catalog,
};
use crate::sequencer::Track;

pub struct Needs<'a> {
    pub patch: &'a Patch,
    pub assets: &'a Assets,
}

impl Needs<'_> {
    /// Returns a parameter's value in the patch, and each that a lane or a lock gives it.
    fn values(&self, param: ParamIndex) -> impl Iterator<Item = f32> {
        let tracks =
            catalog().params[param].part.into_iter().flat_map(|part| self.assets.song.tracks_of(part));
        let locks = tracks.flat_map(Track::locked_values).filter(move |lock| lock.param == param);
        locks.map(|lock| lock.value).chain([self.patch.get(param)])
    }

    /// Returns whether an amount can be above zero.
    pub fn can_rise(&self, param: ParamIndex) -> bool {
        !self.assets.routes.routes_to(param).is_empty() || self.values(param).any(|value| value > 0.0)
    }

    /// Returns how many voices of a model can be needed: the polyphony, and one for a stolen note to fade in. All the
    /// notes of a texture fade at once when its sample is replaced, so each needs a second voice.
    pub fn voices(&self, family: &FamilyParams, model: &ModelParams) -> usize {
        let is_model = |choice: f32| std::ptr::eq(&family.models[choice as usize], model);
        if family.model_choice.is_some_and(|param| !self.values(param).any(is_model)) {
            return 0;
        }
        let polyphony = self.values(catalog().parts[family.part].routing[Routing::polyphony]);
        let sounding = polyphony.fold(1.0, f32::max) as usize;
        let fading = if family.spec.is_texture { sounding } else { 1 };
        (sounding + fading).min(VOICES_PER_BANK)
    }
}

/// Returns whether anything can be recorded into the live buffer, or played from it. `has_input` is for Squall FX.
pub fn needs_live_buffer(patch: &Patch, assets: &Assets, has_input: bool) -> bool {
    let needs = Needs { patch, assets };
    let of_input = has_input.then(|| catalog().input[InputSettings::cloud_send]);
    let mut sends = catalog().parts.iter().map(|part| part.sends[SendLevels::cloud_send]).chain(of_input);
    catalog().is_frozen(patch)
        || sends.any(|send| needs.can_rise(send))
        || patch.families().any(|family| family.plays_live_buffer(patch))
}
