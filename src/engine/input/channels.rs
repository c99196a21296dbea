//! The state of each MIDI channel besides its notes: its pitch wheel and the wheel's range, its pressure and timbre,
//! and the zones of MIDI Polyphonic Expression (MPE).
//!
//! A zone has a manager channel, 1 or 16, and next to it member channels that carry a note each.

use std::ops::RangeInclusive;

use super::keyboard::CHANNELS;

const CC_DATA: u8 = 6;
const CC_DATA_FINE: u8 = 38;
const CC_TIMBRE: u8 = 74;
const CC_NRPN_FINE: u8 = 98;
const CC_NRPN: u8 = 99;
const CC_RPN_FINE: u8 = 100;
const CC_RPN: u8 = 101;
const RPN_BEND_RANGE: [Option<u8>; 2] = [Some(0), Some(0)];
const RPN_MPE_ZONE: [Option<u8>; 2] = [Some(0), Some(6)];
const MANAGERS: [u8; 2] = [0, 15];
const MAX_MEMBERS: u8 = 15;
const USUAL_MEMBER_RANGE: f32 = 48.0;

/// Whether a controller only carries a registered or a non-registered parameter.
pub fn is_parameter_message(number: u8) -> bool {
    matches!(number, CC_DATA | CC_DATA_FINE | CC_NRPN_FINE..=CC_RPN)
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Wheel {
    /// The wheel's position, from -1 to 1.
    pub bend: f32,
    /// The bend range in semitones, once the channel has been given one.
    pub range: Option<f32>,
}

/// What a channel adds to each of its notes.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct ChannelExpression {
    /// The bend of a member channel.
    pub semitones: f32,
    pub pressure: f32,
    pub timbre: f32,
}

/// The state of a channel as it applies to the channel's notes.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct ChannelView {
    /// The channel's pitch wheel or, for a member channel, its manager's.
    pub wheel: Wheel,
    pub expression: ChannelExpression,
}

#[derive(Clone, Copy, Default)]
struct Channel {
    wheel: Wheel,
    pressure: f32,
    timbre: f32,
    /// The two halves of the registered parameter's number.
    parameter: [Option<u8>; 2],
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum MpeMode {
    /// The channels have another meaning.
    Never,
    #[default]
    WhenAnnounced,
    Always,
}

#[derive(Clone, Copy, Default)]
struct Zone {
    members: u8,
    /// The bend range of all the zone's members, in semitones.
    range: Option<f32>,
}

#[derive(Default)]
pub struct Channels {
    channels: [Channel; CHANNELS],
    /// The lower zone and the upper zone.
    zones: [Zone; 2],
    pub mpe: MpeMode,
}

impl Channels {
    /// Resets every channel. The zones stay, since a controller announces them only when it is plugged in.
    pub fn reset(&mut self) {
        self.channels = Default::default();
    }

    fn get_mut(&mut self, channel: u8) -> &mut Channel {
        &mut self.channels[usize::from(channel) % CHANNELS]
    }

    /// Returns a zone's channels, with its manager. A zone that is off has the manager alone.
    fn span(&self, zone: usize) -> RangeInclusive<u8> {
        let is_announced = self.zones.iter().any(|zone| zone.members > 0);
        let members = match self.mpe {
            MpeMode::Never => 0,
            MpeMode::Always if !is_announced && zone == 0 => MAX_MEMBERS,
            _ => self.zones[zone].members,
        };
        if zone == 0 { 0..=members } else { MAX_MEMBERS - members..=MAX_MEMBERS }
    }

    fn zone_of_member(&self, channel: u8) -> Option<usize> {
        (0..2).find(|&zone| channel != MANAGERS[zone] && self.span(zone).contains(&channel))
    }

    pub fn is_member(&self, channel: u8) -> bool {
        self.zone_of_member(channel).is_some()
    }

    /// Returns the channels that a pedal or a reset on `channel` reaches.
    pub fn reach(&self, channel: u8) -> RangeInclusive<u8> {
        let zone =
            MANAGERS.iter().position(|&manager| manager == channel).filter(|_| !self.is_member(channel));
        zone.map_or(channel..=channel, |zone| self.span(zone))
    }

    pub fn set_bend(&mut self, channel: u8, bend: f32) {
        self.get_mut(channel).wheel.bend = bend.clamp(-1.0, 1.0);
    }

    pub fn set_pressure(&mut self, channel: u8, pressure: f32) {
        self.get_mut(channel).pressure = pressure.clamp(0.0, 1.0);
    }

    /// Resets a channel as MIDI's "reset all controllers" does, which keeps the range and the timbre.
    pub fn reset_controllers(&mut self, channel: u8) {
        let own = self.get_mut(channel);
        *own = Channel { wheel: Wheel { bend: 0.0, ..own.wheel }, timbre: own.timbre, ..Channel::default() };
    }

    /// Applies a controller's `value`, from 0 to 1. Returns whether the controller is one that affects notes.
    pub fn handle_controller(&mut self, channel: u8, number: u8, value: f32) -> bool {
        let data = (127.0 * value).round();
        let own = self.get_mut(channel);
        match (number, own.parameter) {
            (CC_TIMBRE, _) => own.timbre = value,
            (CC_RPN, _) => own.parameter[0] = Some(data as u8),
            (CC_RPN_FINE, _) => own.parameter[1] = Some(data as u8),
            (CC_NRPN | CC_NRPN_FINE, _) => own.parameter = [None; 2],
            (CC_DATA, RPN_BEND_RANGE) => *self.range_mut(channel) = Some(data),
            (CC_DATA_FINE, RPN_BEND_RANGE) => {
                let range = self.range_mut(channel);
                *range = range.map(|range| range.floor() + data.min(99.0) / 100.0);
            }
            (CC_DATA, RPN_MPE_ZONE) => self.announce_zone(channel, (data as u8).min(MAX_MEMBERS)),
            _ => return false,
        }
        true
    }

    fn range_mut(&mut self, channel: u8) -> &mut Option<f32> {
        match self.zone_of_member(channel) {
            Some(zone) => &mut self.zones[zone].range,
            None => &mut self.get_mut(channel).wheel.range,
        }
    }

    /// Sets a zone's size and resets its channels. The other zone shrinks to make room.
    fn announce_zone(&mut self, channel: u8, members: u8) {
        let Some(zone) = MANAGERS.iter().position(|&manager| manager == channel) else { return };
        self.zones[zone] = Zone { members, range: None };
        let other = &mut self.zones[1 - zone];
        if members > 0 {
            other.members = other.members.min((MAX_MEMBERS - 1).saturating_sub(members));
        }
        for channel in self.span(zone) {
            let own = self.get_mut(channel);
            *own = Channel { parameter: own.parameter, ..Channel::default() };
        }
    }

    pub fn view(&self, channel: u8) -> ChannelView {
        let own = &self.channels[usize::from(channel) % CHANNELS];
        let Some(zone) = self.zone_of_member(channel) else {
            let expression = ChannelExpression { semitones: 0.0, pressure: own.pressure, timbre: own.timbre };
            return ChannelView { wheel: own.wheel, expression };
        };
        let manager = &self.channels[usize::from(MANAGERS[zone])];
        let expression = ChannelExpression {
            semitones: own.wheel.bend * self.zones[zone].range.unwrap_or(USUAL_MEMBER_RANGE),
            pressure: own.pressure.max(manager.pressure),
            timbre: own.timbre.max(manager.timbre),
        };
        ChannelView { wheel: manager.wheel, expression }
    }

    pub fn views(&self) -> [ChannelView; CHANNELS] {
        std::array::from_fn(|channel| self.view(channel as u8))
    }
}
