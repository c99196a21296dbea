//! The framework's events in the engine's terms, and back.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use nice_plug::prelude::PluginApi;

use crate::engine::{Action, Event, NoteControl, Notes};

/// A VST3 note expression, which the adapter has sent through the framework as a pressure with no channel. Its key
/// is the expression's type, and its value runs from 0 to 1.
fn vst3_expression(kind: u8, id: VoiceID, value: f32) -> Option<Action> {
    let (control, value) = match kind {
        0 => (NoteControl::Volume, 4.0 * value),
        1 => (NoteControl::Pan, 2.0 * value - 1.0),
        2 => (NoteControl::Tuning, 240.0 * (value - 0.5)),
        3 => (NoteControl::Vibrato, value),
        4 => (NoteControl::Expression, value),
        5 => (NoteControl::Timbre, value),
        _ => return None,
    };
    Some(Action::Expression(Notes { id: Some(id.id()?), ..Notes::ALL }, control, value))
}

/// Converts one of the sequencer's notes to an event for the host.
pub fn outgoing(event: Event) -> Option<NoteEvent<()>> {
    let timing = event.frame as u32;
    let voice_id = VoiceID::Wildcard;
    match event.action {
        Action::NoteOn { channel, key, velocity, .. } => Some(NoteEvent::NoteOn {
            timing,
            voice_id,
            channel: Channel::Number(channel),
            key: Key::Number(key),
            velocity,
        }),
        Action::NoteOff(Notes { channel, key, .. }) => Some(NoteEvent::NoteOff {
            timing,
            voice_id,
            channel: Channel::Number(channel?),
            key: Key::Number(key?),
            velocity: 0.0,
        }),
        _ => None,
    }
}

fn notes(channel: Channel, key: Key, id: VoiceID) -> Notes {
    Notes { channel: channel.number(), key: key.number(), id: id.id() }
}

pub fn translate(event: NoteEvent<()>, api: PluginApi) -> Option<Event> {
    let express =
        |channel, key, id, control, value| Action::Expression(notes(channel, key, id), control, value);
    let action = match event {
        NoteEvent::NoteOn { channel, key, velocity, voice_id, .. } if velocity > 0.0 => Action::NoteOn {
            channel: channel.number().unwrap_or(0),
            key: key.number()?,
            velocity,
            id: voice_id.id(),
        },
        NoteEvent::NoteOn { channel, key, voice_id, .. }
        | NoteEvent::NoteOff { channel, key, voice_id, .. } => Action::NoteOff(notes(channel, key, voice_id)),
        NoteEvent::Choke { channel, key, voice_id, .. } => Action::Choke(notes(channel, key, voice_id)),
        NoteEvent::PolyPressure { channel: Channel::Wildcard, key, voice_id, pressure, .. }
            if api == PluginApi::Vst3 =>
        {
            vst3_expression(key.number()?, voice_id, pressure)?
        }
        NoteEvent::PolyPressure { channel, key, voice_id, pressure, .. } => {
            Action::Pressure(notes(channel, key, voice_id), pressure)
        }
        NoteEvent::PolyVolume { channel, key, voice_id, gain, .. } => {
            express(channel, key, voice_id, NoteControl::Volume, gain)
        }
        NoteEvent::PolyPan { channel, key, voice_id, pan, .. } => {
            express(channel, key, voice_id, NoteControl::Pan, pan)
        }
        NoteEvent::PolyTuning { channel, key, voice_id, tuning, .. } => {
            express(channel, key, voice_id, NoteControl::Tuning, tuning)
        }
        NoteEvent::PolyVibrato { channel, key, voice_id, vibrato, .. } => {
            express(channel, key, voice_id, NoteControl::Vibrato, vibrato)
        }
        NoteEvent::PolyExpression { channel, key, voice_id, expression, .. } => {
            express(channel, key, voice_id, NoteControl::Expression, expression)
        }
        NoteEvent::PolyBrightness { channel, key, voice_id, brightness, .. } => {
            express(channel, key, voice_id, NoteControl::Timbre, brightness)
        }
        NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
            Action::ChannelPressure { channel, value: pressure }
        }
        NoteEvent::MidiCC { channel, cc, value, .. } => Action::Controller { channel, number: cc, value },
        NoteEvent::MidiPitchBend { channel, value, .. } => {
            // The wheel's 14 bits are centred on 8192, which is a little over half way.
            Action::Bend { channel, value: ((value * 16_383.0).round() - 8_192.0) / 8_192.0 }
        }
        _ => return None,
    };
    Some(Event { frame: event.timing() as usize, action })
}
