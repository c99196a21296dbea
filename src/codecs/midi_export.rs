//! Writing notes as a Standard MIDI File.

use std::collections::BTreeSet;

use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

use crate::engine::{Action, Notes};

/// Fine enough to keep each note within a sample of where it was played, at usual tempos.
const TICKS_PER_BEAT: u16 = 30_720;
const LONGEST_DELTA: u64 = (1 << 28) - 1;

/// `notes` are note-ons and note-offs, each with its time in seconds, in order. Any note
/// that is still held is let go at `seconds`.
pub fn encode(notes: &[(f64, Action)], beats_per_minute: f64, seconds: f64) -> Vec<u8> {
    let beat_micros = (60e6 / beats_per_minute).round().clamp(1.0, f64::from(0xff_ffff));
    let tempo = (0.0, TrackEventKind::Meta(MetaMessage::Tempo((beat_micros as u32).into())));
    let mut held = BTreeSet::new();
    for (_, action) in notes {
        match *action {
            Action::NoteOn { channel, key, .. } => held.insert((channel, key)),
            Action::NoteOff(Notes { channel: Some(channel), key: Some(key), .. }) => {
                held.remove(&(channel, key))
            }
            _ => false,
        };
    }
    let last_offs =
        held.into_iter().map(|(channel, key)| (seconds, Action::NoteOff(Notes::on(channel, key))));
    let notes = notes.iter().copied().chain(last_offs).filter_map(|(seconds, action)| {
        let (channel, message) = match action {
            Action::NoteOn { channel, key, velocity, .. } => (
                channel,
                MidiMessage::NoteOn { key: key.into(), vel: ((127.0 * velocity).round() as u8).into() },
            ),
            Action::NoteOff(Notes { channel, key, .. }) => {
                (channel?, MidiMessage::NoteOff { key: key?.into(), vel: 0.into() })
            }
            _ => return None,
        };
        Some((seconds, TrackEventKind::Midi { channel: channel.into(), message }))
    });
    let (mut track, mut tick) = (Vec::new(), 0);
    for (seconds, kind) in
        [tempo].into_iter().chain(notes).chain([(seconds, TrackEventKind::Meta(MetaMessage::EndOfTrack))])
    {
        let due = ((seconds * 1e6 / beat_micros * f64::from(TICKS_PER_BEAT)).round() as u64).max(tick);
        // A longer wait than one event can hold is bridged with empty markers.
        while due - tick > LONGEST_DELTA {
            track.push(TrackEvent {
                delta: (LONGEST_DELTA as u32).into(),
                kind: TrackEventKind::Meta(MetaMessage::Marker(b"")),
            });
            tick += LONGEST_DELTA;
        }
        track.push(TrackEvent { delta: ((due - std::mem::replace(&mut tick, due)) as u32).into(), kind });
    }
    let mut bytes = Vec::new();
    let file = Smf {
        header: Header::new(Format::SingleTrack, Timing::Metrical(TICKS_PER_BEAT.into())),
        tracks: vec![track],
    };
    file.write_std(&mut bytes).expect("writing one track to memory cannot fail");
    bytes
}
