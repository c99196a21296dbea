//! The hidden parameters through which VST3 delivers MIDI controllers and pitch bend.

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{ParamID, ParamValue, ParameterInfo};

use super::controller::string_128;

/// The 128 controllers, channel pressure and pitch bend.
const PER_CHANNEL: u32 = 130;
const PITCH_BEND: u32 = 129;
/// nice-plug puts the MIDI parameters at the top of the range of ids.
const IDS: std::ops::Range<ParamID> = (1 << 31) - 16 * PER_CHANNEL..1 << 31;

#[derive(Clone, Copy)]
pub struct MidiParam {
    channel: u32,
    number: u32,
}

impl MidiParam {
    pub fn with_id(id: ParamID) -> Option<Self> {
        IDS.contains(&id)
            .then(|| Self { channel: (id - IDS.start) / PER_CHANNEL, number: (id - IDS.start) % PER_CHANNEL })
    }

    /// Some hosts send every parameter's value on loading, which must not press a pedal, bend or silence a channel.
    pub fn resting_value(self) -> ParamValue {
        if self.number == PITCH_BEND { 0.5 } else { crate::engine::resting_value(self.number as u8).into() }
    }

    /// Uses the names that JUCE plugins give these parameters. Hosts know to skip them, where
    /// pedalboard would otherwise spend over a minute probing their ranges.
    pub fn describe(self, info: &mut ParameterInfo) {
        info.title = string_128(&format!("MIDI CC {}|{}", self.channel, self.number));
        info.shortTitle = info.title;
        info.defaultNormalizedValue = self.resting_value();
    }
}
