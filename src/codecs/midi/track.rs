//! The events of one track. Reading goes on past damage, as a player's would.
//!
//! midly, which writes Squall's files, gives up a track at its first fault, and so loses every later note.

use super::chunks::END_OF_TRACK;
use super::repairs::{Repair, Repairs};
use crate::engine::{Action, Notes, Signature};

const META: u8 = 0xff;
const META_END: u8 = 0x2f;
const META_TEMPO: u8 = 0x51;
const META_SIGNATURE: u8 = 0x58;
const META_KEY: u8 = 0x59;

pub enum TrackItem {
    Action(Action),
    Tempo { beats_per_minute: f64 },
    Signature(Signature),
    EndOfTrack,
}

struct TrackReader<'a> {
    bytes: &'a [u8],
    repairs: &'a mut Repairs,
    /// The standard ends running status at a meta or system-exclusive event, but many files carry on with it.
    running_status: Option<u8>,
    tick: u64,
    items: Vec<(u64, TrackItem)>,
}

/// The items of a track, each with its tick.
pub fn read(bytes: &[u8], repairs: &mut Repairs) -> Vec<(u64, TrackItem)> {
    let mut reader = TrackReader { bytes, repairs, running_status: None, tick: 0, items: Vec::new() };
    while !reader.bytes.is_empty() {
        let tick = reader.tick;
        if reader.number().and_then(|delta| reader.event(delta)).is_none() {
            reader.tick = tick;
            reader.repairs.add_once(Repair::CutShort);
            break;
        }
    }
    reader.items.push((reader.tick, TrackItem::EndOfTrack));
    reader.items
}

/// Each function returns `None` if the track ends inside the item that is being read.
impl<'a> TrackReader<'a> {
    fn byte(&mut self) -> Option<u8> {
        self.bytes.split_off_first().copied()
    }

    /// Reads a variable-length quantity. A quantity of more than four bytes counts as 0.
    fn number(&mut self) -> Option<usize> {
        let digits = self.bytes.split_off(..=self.bytes.iter().position(|byte| byte & 0x80 == 0)?)?;
        if digits.iter().skip_while(|&&digit| digit == 0x80).count() > 4 {
            self.repairs.add(Repair::StrayBytes);
            return Some(0);
        }
        Some(digits.iter().fold(0, |number, digit| number << 7 | usize::from(digit & 0x7f)))
    }

    fn data(&mut self) -> Option<u8> {
        let byte = self.byte()?;
        if byte > 127 {
            self.repairs.add(Repair::LargeValue);
        }
        Some(byte.min(127))
    }

    fn event(&mut self, delta: usize) -> Option<()> {
        self.tick += delta as u64;
        let status = match (*self.bytes.first()?, self.running_status) {
            (0x80.., _) => self.byte()?,
            (_, Some(status)) => status,
            (_, None) => return self.skip_to_a_message(Repair::StrayBytes),
        };
        match status {
            ..0xf0 => self.channel_message(status),
            META => self.meta_event(),
            0xf0 | 0xf7 => self.with_contents(|_, _| {}),
            // The other system messages belong on a cable, not in a file.
            _ => {
                self.repairs.add(Repair::StrayBytes);
                self.bytes
                    .split_off(..usize::from(matches!(status, 0xf1..=0xf3)) + usize::from(status == 0xf2))
                    .map(drop)
            }
        }
    }

    fn channel_message(&mut self, status: u8) -> Option<()> {
        self.running_status = Some(status);
        let kind = status >> 4;
        let channel = status & 15;
        let first = self.data()?;
        let second = if matches!(kind, 0xc | 0xd) { 0 } else { self.data()? };
        let value = f32::from(second) / 127.0;
        let action = match kind {
            0x9 if second > 0 => Action::note_on(channel, first, value),
            0x8 | 0x9 => Action::NoteOff(Notes::on(channel, first)),
            0xa => Action::Pressure(Notes::on(channel, first), value),
            0xb => Action::Controller { channel, number: first, value },
            0xd => Action::ChannelPressure { channel, value: f32::from(first) / 127.0 },
            0xe => Action::Bend {
                channel,
                value: (128.0 * f32::from(second) + f32::from(first)) / 8_192.0 - 1.0,
            },
            _ => return Some(()),
        };
        self.items.push((self.tick, TrackItem::Action(action)));
        Some(())
    }

    fn meta_event(&mut self) -> Option<()> {
        let kind = self.byte()?;
        if kind == META_END {
            self.byte();
            // What follows is padding, unless it has a note or ends as a track does.
            let is_note = |bytes: &[u8]| matches!(bytes, [0x90..0xa0, 0..0x80, 1..0x80]);
            if self.bytes.ends_with(END_OF_TRACK) || self.bytes.windows(3).any(is_note) {
                self.repairs.add(Repair::EarlyEnd);
            } else {
                self.bytes = &[];
            }
            return Some(());
        }
        self.with_contents(|reader, contents| match (kind, contents) {
            (META_TEMPO, &[high, middle, low, ..]) if [high, middle, low] != [0; 3] => {
                let beats_per_minute = 60e6 / f64::from(u32::from_be_bytes([0, high, middle, low]));
                reader.items.push((reader.tick, TrackItem::Tempo { beats_per_minute }));
            }
            (META_SIGNATURE, &[count @ 1..=255, unit_power @ 0..=Signature::MAX_UNIT_POWER, ..]) => {
                reader.items.push((reader.tick, TrackItem::Signature(Signature { count, unit_power })));
            }
            (META_TEMPO | META_SIGNATURE, _) | (META_KEY, [] | [_]) => reader.repairs.add(Repair::MetaEvent),
            _ => {}
        })
    }

    /// Reads a length, and passes that many bytes to `handle`.
    fn with_contents(&mut self, handle: impl FnOnce(&mut Self, &'a [u8])) -> Option<()> {
        let length = self.number()?;
        match self.bytes.split_off(..length) {
            Some(contents) => handle(self, contents),
            None => self.skip_to_a_message(Repair::MetaEvent)?,
        }
        Some(())
    }

    /// Skips to the next note or controller that has its status byte, and reads that message.
    fn skip_to_a_message(&mut self, repair: Repair) -> Option<()> {
        self.repairs.add(repair);
        let is_message = |bytes: &[u8]| matches!(bytes, [0x80..0xc0, 0..0x80, 0..0x80]);
        // A delta of two bytes looks alike, but is followed by a status byte where a message has data.
        let start = self.bytes.windows(3).position(is_message);
        self.bytes = &self.bytes[start.unwrap_or(self.bytes.len())..];
        self.byte().map_or(Some(()), |status| self.channel_message(status))
    }
}
