//! Writing notes as a Standard MIDI File.

use std::collections::BTreeSet;

use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

use crate::engine::{Action, Notes, Score, Signature, TempoSection};

/// The resolution is fine enough to keep each note within a sample of where it was played, at usual tempos.
const TICKS_PER_BEAT: u16 = 30_720;
const MAX_DELTA: u64 = (1 << 28) - 1;

/// A section's tempo, in the whole microseconds a beat that a file can hold.
fn beat_micros(section: &TempoSection) -> u32 {
    (60e6 / section.beats_per_minute).round().clamp(1.0, f64::from(0xff_ffff)) as u32
}

/// The tempo map and the metres up to `seconds`, as events.
fn maps(score: &Score, seconds: f64) -> Vec<(f64, TrackEventKind<'static>)> {
    let mut events = Vec::new();
    let mut before = None::<&TempoSection>;
    // Of the sections that start together, only the last is heard.
    let sections = score.sections.chunk_by(|a, b| a.seconds == b.seconds).filter_map(<[_]>::last);
    for section in sections.take_while(|section| section.seconds < seconds || section.seconds == 0.0) {
        if before
            .is_none_or(|before| (before.signature, before.bar_line) != (section.signature, section.bar_line))
        {
            let Signature { count, unit_power } = section.signature;
            events.push((
                section.seconds,
                TrackEventKind::Meta(MetaMessage::TimeSignature(count, unit_power, 24, 8)),
            ));
        }
        if before.is_none_or(|before| beat_micros(before) != beat_micros(section)) {
            events.push((
                section.seconds,
                TrackEventKind::Meta(MetaMessage::Tempo(beat_micros(section).into())),
            ));
        }
        before = Some(section);
    }
    events
}

/// `notes` are note-ons and note-offs, each with its time in seconds, in order. They are written with the
/// tempos and metres of `score`. Any note that is still held is let go at `seconds`.
pub fn encode(notes: &[(f64, Action)], score: &Score, seconds: f64) -> Vec<u8> {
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
    let mut events: Vec<_> = maps(score, seconds).into_iter().chain(notes).collect();
    events.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    events.push((seconds, TrackEventKind::Meta(MetaMessage::EndOfTrack)));

    let mut track = Vec::new();
    let mut tick = 0;
    // Ticks count from the last change of tempo, at the tempo as it is written.
    let mut since_seconds = 0.0;
    let mut since_tick = 0;
    let mut micros = 1;
    for (seconds, kind) in events {
        let ticks = (seconds - since_seconds) * 1e6 / f64::from(micros) * f64::from(TICKS_PER_BEAT);
        let due = (since_tick + ticks.round() as u64).max(tick);
        if let TrackEventKind::Meta(MetaMessage::Tempo(new)) = kind {
            since_seconds = seconds;
            since_tick = due;
            micros = new.as_int();
        }
        // A longer wait than one event can hold is bridged with empty markers.
        while due - tick > MAX_DELTA {
            track.push(TrackEvent {
                delta: (MAX_DELTA as u32).into(),
                kind: TrackEventKind::Meta(MetaMessage::Marker(b"")),
            });
            tick += MAX_DELTA;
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
