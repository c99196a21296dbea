//! The framework's events in the engine's terms.

use nice_plug::prelude::{NoteEvent, Transport as HostTransport};

use crate::engine::{Action, Event, Notes, Transport};

pub fn transport(host: &HostTransport) -> Transport {
    Transport { song_frame: host.pos_samples().filter(|_| host.playing) }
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
        _ => return None,
    };
    Some(Event { frame: event.timing() as usize, action })
}
