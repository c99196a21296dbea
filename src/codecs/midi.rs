//! Standard MIDI Files, of types 0, 1 and 2.

use std::path::Path;

use midly::{EventIter, Format, MetaMessage, MidiMessage, Timing, TrackEventKind};

use crate::engine::{Action, Notes, Score, TempoSection};
use crate::files::{Error, disk};

const LIMIT_MEGABYTES: u64 = 32;

enum TrackItem {
    Action(Action),
    Tempo { beats_per_minute: f64 },
    Metre { beats_per_bar: f64 },
    EndOfTrack,
}

pub fn load(path: &Path) -> Result<Score, Error> {
    decode(&disk::read(path, LIMIT_MEGABYTES)?).map_err(|error| error.at(path.display()))
}

pub fn decode(bytes: &[u8]) -> Result<Score, Error> {
    let (header, mut chunks) = midly::parse(bytes)
        .map_err(|_| Error::new("this is not a Standard MIDI File, or its header is damaged").at("byte 0"))?;
    if matches!(header.timing, Timing::Metrical(ticks) if ticks == 0)
        || matches!(header.timing, Timing::Timecode(_, 0))
    {
        return Err(Error::new("the time division is zero").at("header"));
    }
    // Padding after the last track is common, so only the declared tracks are read.
    let tracks = (1..=chunks.size_hint().0).map(|number| {
        let track = match chunks.next() {
            Some(Ok(events)) => read_track(events, bytes),
            Some(Err(_)) => Err(Error::new("the file ends before the track does")),
            None => Err(Error::new("the header lists this track, but the file ends before it")),
        };
        track.map_err(|error| error.at(format_args!("track {number}")))
    });
    let tracks = tracks.collect::<Result<Vec<_>, _>>()?;

    let mut score = Score::default();
    if header.format == Format::Sequential {
        tracks.into_iter().for_each(|track| append(&mut score, track, header.timing));
    } else {
        let mut merged: Vec<_> = tracks.into_iter().flatten().collect();
        merged.sort_by_key(|(tick, _)| *tick);
        append(&mut score, merged, header.timing);
    }
    if !score.actions.iter().any(|(_, action)| matches!(action, Action::NoteOn { .. })) {
        return Err(Error::new("the file has no notes, so there is nothing to play"));
    }
    Ok(score)
}

/// The items of a track, each with its tick.
fn read_track(mut events: EventIter, file: &[u8]) -> Result<Vec<(u64, TrackItem)>, Error> {
    let (mut items, mut tick) = (Vec::new(), 0);
    loop {
        let offset = events.unread().as_ptr().addr().wrapping_sub(file.as_ptr().addr());
        let status = events.running_status();
        let Some(event) = events.next() else { break };
        let event = event.map_err(|_| {
            Error::new("this is not a valid MIDI event, or it is cut short").at(format_args!("byte {offset}"))
        })?;
        // The standard ends running status at a meta or system-exclusive event. Many files carry on.
        *events.running_status_mut() = events.running_status().or(status);

        tick += u64::from(event.delta.as_int());
        match event.kind {
            TrackEventKind::Midi { channel, message } => items
                .extend(action(channel.as_int(), message).map(|action| (tick, TrackItem::Action(action)))),
            TrackEventKind::Meta(MetaMessage::Tempo(micros)) if micros > 0 => {
                items.push((tick, TrackItem::Tempo { beats_per_minute: 60e6 / f64::from(micros.as_int()) }));
            }
            TrackEventKind::Meta(MetaMessage::TimeSignature(count, unit_power, ..)) => {
                items.push((
                    tick,
                    TrackItem::Metre { beats_per_bar: 4.0 * f64::from(count) / f64::from(unit_power).exp2() },
                ));
            }
            TrackEventKind::Meta(MetaMessage::EndOfTrack) => break,
            _ => {}
        }
    }
    items.push((tick, TrackItem::EndOfTrack));
    Ok(items)
}

fn action(channel: u8, message: MidiMessage) -> Option<Action> {
    let unit = |value: midly::num::u7| f32::from(value.as_int()) / 127.0;
    Some(match message {
        MidiMessage::NoteOn { key, vel } if vel > 0 => Action::note_on(channel, key.as_int(), unit(vel)),
        MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
            Action::NoteOff(Notes::on(channel, key.as_int()))
        }
        MidiMessage::Aftertouch { key, vel } => Action::Pressure(Notes::on(channel, key.as_int()), unit(vel)),
        MidiMessage::Controller { controller, value } => {
            Action::Controller { channel, number: controller.as_int(), value: unit(value) }
        }
        MidiMessage::PitchBend { bend } => Action::Bend { channel, value: bend.as_f32() },
        _ => return None,
    })
}

/// Adds a sequence after what is in the score, timed by its own tempo map.
fn append(score: &mut Score, items: Vec<(u64, TrackItem)>, timing: Timing) {
    score.start_section(|section| {
        *section = TempoSection {
            seconds: section.seconds,
            beat: section.beat,
            bar_line: section.beat,
            ..TempoSection::default()
        }
    });
    // Times count from the last change of tempo, so that rounding does not build up.
    let mut since = (0, score.seconds);
    for (tick, item) in items {
        let tick_seconds = match timing {
            Timing::Metrical(ticks) => {
                60.0 / score.last_section().beats_per_minute / f64::from(ticks.as_int())
            }
            Timing::Timecode(fps, ticks) => 1.0 / (f64::from(fps.as_f32()) * f64::from(ticks)),
        };
        score.seconds = since.1 + (tick - since.0) as f64 * tick_seconds;
        match item {
            TrackItem::Action(action) => score.actions.push((score.seconds, action)),
            TrackItem::Tempo { beats_per_minute } => {
                since = (tick, score.seconds);
                score.start_section(|section| section.beats_per_minute = beats_per_minute);
            }
            TrackItem::Metre { beats_per_bar } => score.start_section(|section| {
                (section.beats_per_bar, section.bar_line) = (beats_per_bar, section.beat)
            }),
            TrackItem::EndOfTrack => {}
        }
    }
}
