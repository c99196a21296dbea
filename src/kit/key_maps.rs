//! The choices of `key_map`, and the keys that they fix.

use super::initial_sounds::DrumKind::{self, Clap, ClosedHat, Crash, Kick, OpenHat, Ride, Snare, Tom};
use super::parts::part_for;
use super::stroke::Stroke;
use crate::params::choices;
use crate::voices::Articulation::{
    self, Bell, China, Edge, FootSplash, HalfOpen, Pedal, Plain, Rim, SideStick, Splash,
};

choices! {
    pub enum KeyMapChoice {
        Standard = "standard",
        GeneralMidi = "general_midi",
        Roland = "roland",
        Alesis = "alesis",
        Original = "original",
    }
}

impl KeyMapChoice {
    pub fn fixed_keys(self) -> &'static [MappedKey] {
        match self {
            Self::Standard | Self::Original => &[],
            Self::GeneralMidi => GENERAL_MIDI,
            Self::Roland | Self::Alesis => ELECTRONIC_KIT,
        }
    }

    /// The value of CC 4, from 0 to 1, that a closed hi-hat sends. Roland's modules stop at 90.
    pub fn closed_pedal(self) -> f32 {
        if self == Self::Roland { 90.0 / 127.0 } else { 1.0 }
    }
}

pub struct MappedKey {
    pub key: u8,
    pub name: &'static str,
    pub part: usize,
    pub stroke: Stroke,
}

const fn key(
    key: u8,
    name: &'static str,
    drum: DrumKind,
    semitones: i16,
    articulation: Articulation,
) -> MappedKey {
    MappedKey { key, name, part: part_for(drum), stroke: Stroke { semitones, ..Stroke::with(articulation) } }
}

/// General MIDI's fixed keys. The rest of its keys are percussion.
const GENERAL_MIDI: &[MappedKey] = &[
    key(35, "Acoustic Bass Drum", Kick, -2, Plain),
    key(36, "Bass Drum", Kick, 0, Plain),
    key(37, "Side Stick", Snare, 0, SideStick),
    key(38, "Acoustic Snare", Snare, 0, Plain),
    key(39, "Hand Clap", Clap, 0, Plain),
    key(40, "Electric Snare", Snare, 2, Plain),
    key(41, "Low Floor Tom", Tom, -7, Plain),
    key(42, "Closed Hi-hat", ClosedHat, 0, Plain),
    key(43, "High Floor Tom", Tom, -4, Plain),
    key(44, "Pedal Hi-hat", ClosedHat, 0, Pedal),
    key(45, "Low Tom", Tom, 0, Plain),
    key(46, "Open Hi-hat", OpenHat, 0, Plain),
    key(47, "Low-Mid Tom", Tom, 3, Plain),
    key(48, "High-Mid Tom", Tom, 5, Plain),
    key(49, "Crash Cymbal 1", Crash, 0, Plain),
    key(50, "High Tom", Tom, 8, Plain),
    key(51, "Ride Cymbal 1", Ride, 0, Plain),
    key(52, "Chinese Cymbal", Crash, -1, China),
    key(53, "Ride Bell", Ride, 0, Bell),
    key(55, "Splash Cymbal", Crash, 1, Splash),
    key(57, "Crash Cymbal 2", Crash, 2, Plain),
    key(59, "Ride Cymbal 2", Ride, -2, Plain),
];

/// Roland's and Alesis's modules agree on the keys that both send. Only Alesis's send 21 and 23.
const ELECTRONIC_KIT: &[MappedKey] = &[
    key(21, "Hi-hat Foot Splash", OpenHat, 0, FootSplash),
    key(22, "Closed Hi-hat Edge", ClosedHat, 0, Edge),
    key(23, "Half-open Hi-hat", OpenHat, 0, HalfOpen),
    key(26, "Open Hi-hat Edge", OpenHat, 0, Edge),
    key(35, "Kick", Kick, 0, Plain),
    key(36, "Kick", Kick, 0, Plain),
    key(37, "Side Stick", Snare, 0, SideStick),
    key(38, "Snare", Snare, 0, Plain),
    key(39, "Tom 4 Rim", Tom, -7, Rim),
    key(40, "Snare Rim", Snare, 0, Rim),
    key(41, "Tom 4", Tom, -7, Plain),
    key(42, "Closed Hi-hat", ClosedHat, 0, Plain),
    key(43, "Tom 3", Tom, -4, Plain),
    key(44, "Hi-hat Pedal", ClosedHat, 0, Pedal),
    key(45, "Tom 2", Tom, 0, Plain),
    key(46, "Open Hi-hat", OpenHat, 0, Plain),
    key(47, "Tom 2 Rim", Tom, 0, Rim),
    key(48, "Tom 1", Tom, 5, Plain),
    key(49, "Crash 1", Crash, 0, Plain),
    key(50, "Tom 1 Rim", Tom, 5, Rim),
    key(51, "Ride", Ride, 0, Plain),
    key(52, "Crash 2 Edge", Crash, 2, Edge),
    key(53, "Ride Bell", Ride, 0, Bell),
    key(55, "Crash 1 Edge", Crash, 0, Edge),
    key(57, "Crash 2", Crash, 2, Plain),
    key(58, "Tom 3 Rim", Tom, -4, Rim),
    key(59, "Ride Edge", Ride, 0, Edge),
];
