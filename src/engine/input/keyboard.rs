//! Which keys are held, by a finger, a pedal or the sequencer.
//!
//! Each note-on is a press of its own. Two presses of one key can overlap, and then need two note-offs.

use super::event::{NoteId, Notes};
use crate::dsp::resident_list;

/// The number of channels: MIDI's 16, and one that no pedal, wheel or note-off from the host can reach.
pub const CHANNELS: usize = 17;
pub const SEQUENCER_CHANNEL: u8 = 16;
/// Past this many presses, the oldest is released.
const MAX_PRESSES: usize = 1_024;

/// A serial number, which counts up from one press to the next.
pub type PressNumber = u64;

#[derive(Clone, Copy)]
struct Press {
    number: PressNumber,
    channel: u8,
    key: u8,
    id: Option<NoteId>,
    /// The part, if it was struck directly and not by its key.
    pad: Option<usize>,
    /// Whether the key is down. Otherwise the pedal holds the press.
    is_down: bool,
}

impl Press {
    fn is_among(&self, notes: Notes) -> bool {
        notes.include(self.channel, self.key, self.id)
    }
}

pub struct Keyboard {
    /// The presses that are held, oldest first.
    presses: Vec<Press>,
    count: PressNumber,
    sustain: [bool; CHANNELS],
    /// Whether a press has ended since the parts were last updated from the keyboard.
    pub has_change: bool,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { presses: resident_list(MAX_PRESSES), count: 0, sustain: [false; CHANNELS], has_change: false }
    }
}

impl Keyboard {
    pub fn reset(&mut self) {
        self.presses.clear();
        self.sustain = [false; CHANNELS];
    }

    pub fn press(&mut self, channel: u8, key: u8, id: Option<NoteId>, pad: Option<usize>) -> PressNumber {
        if self.presses.len() == MAX_PRESSES {
            self.presses.remove(self.presses.iter().position(|press| !press.is_down).unwrap_or(0));
            self.has_change = true;
        }
        self.count += 1;
        self.presses.push(Press { number: self.count, channel, key, id, pad, is_down: true });
        self.count
    }

    /// Ends the note with the event's id or, since hosts often give none or a wrong one, the oldest note of its key. A
    /// note-off that leaves its channel or its key open ends all the notes that it covers.
    pub fn note_off(&mut self, notes: Notes) {
        let find = |notes: Notes| self.presses.iter().find(|press| press.is_down && press.is_among(notes));
        let named = notes.id.and_then(|_| find(notes));
        let oldest = notes.channel.and(notes.key).and_then(|_| find(notes.by_key()));
        match named.or(oldest).map(|press| press.number) {
            Some(number) => self.lift_press(number),
            None => self.lift_all(notes.by_key()),
        }
    }

    pub fn lift_all(&mut self, notes: Notes) {
        self.lift(|press| press.is_among(notes));
    }

    pub fn lift_press(&mut self, number: PressNumber) {
        self.lift(|press| press.number == number);
    }

    pub fn lift_pad(&mut self, part: usize) {
        self.lift(|press| press.pad == Some(part));
    }

    fn lift(&mut self, is_lifted: impl Fn(&Press) -> bool) {
        self.presses.retain_mut(|press| {
            press.is_down &= !is_lifted(press);
            press.is_down || self.sustain[usize::from(press.channel) % CHANNELS]
        });
        self.has_change = true;
    }

    /// Releases keys even if the pedal is down. The pedal goes on holding the other keys.
    pub fn drop_keys(&mut self, notes: Notes) {
        self.presses.retain(|press| !press.is_among(notes));
        self.has_change = true;
    }

    pub fn set_sustain(&mut self, channel: u8, is_down: bool) {
        self.sustain[usize::from(channel) % CHANNELS] = is_down;
        self.lift(|_| false);
    }

    fn find(&self, number: PressNumber) -> Option<&Press> {
        self.presses.get(self.presses.binary_search_by_key(&number, |press| press.number).ok()?)
    }

    pub fn holds(&self, number: PressNumber) -> bool {
        self.find(number).is_some()
    }

    /// Whether a press is held by a player's finger, and not by the pedal or the sequencer.
    pub fn is_down(&self, number: PressNumber) -> bool {
        self.find(number).is_some_and(|press| press.is_down && press.channel != SEQUENCER_CHANNEL)
    }
}
