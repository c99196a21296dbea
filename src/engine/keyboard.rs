//! Which of a part's keys are held.

use std::ops::Range;

use super::event::Notes;

/// MIDI's 16, and one that no pedal, wheel or note-off from the host can reach.
const CHANNELS: usize = 17;
pub const SEQUENCER_CHANNEL: u8 = 16;

/// The keys, sustain pedals and pitch wheels of all channels, as one part sees them.
#[derive(Default)]
pub struct Keyboard {
    /// A bit for each key that is down.
    down: [u128; CHANNELS],
    /// The same, with those that the pedal has caught.
    held: [u128; CHANNELS],
    sustain: [bool; CHANNELS],
    bends: [f32; CHANNELS],
}

fn index(channel: u8) -> usize {
    usize::from(channel) % CHANNELS
}

fn bit(key: u8) -> u128 {
    1 << (key & 127)
}

fn channels_of(notes: Notes) -> Range<usize> {
    notes.channel.map_or(0..CHANNELS, |channel| index(channel)..index(channel) + 1)
}

fn keys_of(notes: Notes) -> u128 {
    notes.key.map_or(u128::MAX, bit)
}

impl Keyboard {
    pub fn press(&mut self, channel: u8, key: u8) {
        self.down[index(channel)] |= bit(key);
        self.held[index(channel)] |= bit(key);
    }

    pub fn lift(&mut self, notes: Notes) {
        for channel in channels_of(notes) {
            self.down[channel] &= !keys_of(notes);
            self.set_sustain(channel as u8, self.sustain[channel]);
        }
    }

    /// Lets go of keys whatever the pedal says. It goes on holding the others.
    pub fn drop_keys(&mut self, notes: Notes) {
        for channel in channels_of(notes) {
            self.down[channel] &= !keys_of(notes);
            self.held[channel] &= !keys_of(notes);
        }
    }

    pub fn set_sustain(&mut self, channel: u8, is_down: bool) {
        self.sustain[index(channel)] = is_down;
        if !is_down {
            self.held[index(channel)] = self.down[index(channel)];
        }
    }

    pub fn set_bend(&mut self, channel: u8, bend: f32) {
        self.bends[index(channel)] = bend.clamp(-1.0, 1.0);
    }

    pub fn bend(&self, channel: u8) -> f32 {
        self.bends[index(channel)]
    }

    pub fn holds(&self, channel: u8, key: u8) -> bool {
        self.held[index(channel)] & bit(key) != 0
    }

    /// A bit for each key that is held on any channel.
    pub fn chord(&self) -> u128 {
        self.held.iter().fold(0, |all, keys| all | keys)
    }
}
