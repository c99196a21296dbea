//! The values that the mixer's stages are given.

use crate::kit::{
    CompressorSettings, DelaySettings, GatedSettings, InputSettings, MasterSettings, Patch, catalog,
};

pub struct MixerSettings {
    pub master: MasterSettings,
    pub compressor: CompressorSettings,
    pub gated: GatedSettings,
    pub delay: DelaySettings,
    pub input: InputSettings,
    pub is_frozen: bool,
}

impl MixerSettings {
    pub fn of(patch: &Patch) -> Self {
        let catalog = catalog();
        Self {
            master: catalog.master.read(patch),
            compressor: catalog.compressor.read(patch),
            gated: catalog.gated.read(patch),
            delay: catalog.delay.read(patch),
            input: catalog.input.read(patch),
            is_frozen: catalog.is_frozen(patch),
        }
    }
}
