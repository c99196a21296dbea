//! The framework's events in the engine's terms.

use nice_plug::prelude::{NoteEvent, Transport as HostTransport};

use crate::engine::{Action, Event, Notes, Position, Transport};

pub fn transport(host: &HostTransport) -> Transport {
    let usual = Transport::default();
    let signature = host.time_sig_numerator.zip(host.time_sig_denominator);
    let position = host.pos_samples().filter(|_| host.playing).map(|frame| Position {
        frame,
        beat: host
            .pos_beats()
            .unwrap_or(frame as f64 / f64::from(host.sample_rate) * usual.beats_per_minute / 60.0),
        bar_line: host.bar_start_pos_beats.unwrap_or(0.0),
    });
    Transport {
        position,
        beats_per_minute: host.tempo.unwrap_or(usual.beats_per_minute),
        beats_per_bar: signature
            .map_or(usual.beats_per_bar, |(count, unit)| 4.0 * f64::from(count) / f64::from(unit)),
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
