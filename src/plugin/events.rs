//! The framework's events in the engine's terms, and back.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

use crate::engine::{Action, Event, Notes};

/// One of the sequencer's notes, for the host.
pub fn outgoing(event: Event) -> Option<NoteEvent<()>> {
    let (timing, voice_id) = (event.frame as u32, VoiceID::Wildcard);
    match event.action {
        Action::NoteOn { channel, key, velocity } => Some(NoteEvent::NoteOn {
            timing,
            voice_id,
            channel: Channel::Number(channel),
            key: Key::Number(key),
            velocity,
        }),
        Action::NoteOff(Notes { channel, key }) => Some(NoteEvent::NoteOff {
            timing,
            voice_id,
            channel: Channel::Number(channel?),
            key: Key::Number(key?),
            velocity: 0.0,
        }),
        _ => None,
    }
}

pub fn translate(event: NoteEvent<()>) -> Option<Event> {
    let action = match event {
        NoteEvent::NoteOn { channel, key, velocity, .. } if velocity > 0.0 => {
            Action::NoteOn { channel: channel.number().unwrap_or(0), key: key.number()?, velocity }
        }
        NoteEvent::NoteOn { channel, key, .. } | NoteEvent::NoteOff { channel, key, .. } => {
            Action::NoteOff(Notes { channel: channel.number(), key: key.number() })
        }
        NoteEvent::Choke { channel, key, .. } => {
            Action::Choke(Notes { channel: channel.number(), key: key.number() })
        }
        NoteEvent::PolyPressure { channel, key, pressure, .. } => {
            Action::Pressure(Notes { channel: channel.number(), key: key.number() }, pressure)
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
