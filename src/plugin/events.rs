//! The framework's events in the engine's terms, and back.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

use crate::engine::{Action, Event, Notes};

/// One of the sequencer's notes, for the host.
pub fn outgoing(event: Event) -> Option<NoteEvent<()>> {
    let (timing, voice_id) = (event.frame as u32, VoiceID::Wildcard);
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

/// Hosts often give a pressure no id, or the wrong one, so the key counts if there is one.
fn notes_by_key(channel: Channel, key: Key, id: VoiceID) -> Notes {
    notes(channel, key, if key.number().is_some() { VoiceID::Wildcard } else { id })
}

pub fn translate(event: NoteEvent<()>) -> Option<Event> {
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
        NoteEvent::PolyPressure { channel, key, voice_id, pressure, .. } => {
            Action::Pressure(notes_by_key(channel, key, voice_id), pressure)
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
