//! The instruments of General MIDI 2's percussion that have a table of their own.
//!
//! The other keys from 27 to 87 always belong to a part of the kit. The drums that are here too play when their
//! part has been moved to another key, and are what the `fitted` model plays until it is given a table.

use crate::params::FromValue;

pub struct Instrument {
    pub key: u8,
    /// The instrument's id in presets.
    pub id: &'static str,
    pub name: &'static str,
    /// A hit stops the other instruments with the same number; 0 for none.
    pub choke_group: u8,
}

const fn instrument(key: u8, id: &'static str, name: &'static str, choke_group: u8) -> Instrument {
    Instrument { key, id, name, choke_group }
}

/// The instruments, in order of key.
const INSTRUMENTS: &[Instrument] = &[
    instrument(27, "high_q", "High Q", 0),
    instrument(28, "slap", "Slap", 0),
    instrument(29, "scratch_push", "Scratch Push", 1),
    instrument(30, "scratch_pull", "Scratch Pull", 1),
    instrument(31, "sticks", "Sticks", 0),
    instrument(32, "square_click", "Square Click", 0),
    instrument(33, "metronome_click", "Metronome Click", 0),
    instrument(34, "metronome_bell", "Metronome Bell", 0),
    instrument(36, "bass_drum", "Bass Drum", 0),
    instrument(38, "acoustic_snare", "Acoustic Snare", 0),
    instrument(39, "hand_clap", "Hand Clap", 0),
    instrument(42, "closed_hi_hat", "Closed Hi-hat", 2),
    instrument(45, "low_tom", "Low Tom", 0),
    instrument(46, "open_hi_hat", "Open Hi-hat", 2),
    instrument(49, "crash_cymbal", "Crash Cymbal", 0),
    instrument(51, "ride_cymbal", "Ride Cymbal", 0),
    instrument(54, "tambourine", "Tambourine", 0),
    instrument(56, "cowbell", "Cowbell", 0),
    instrument(58, "vibraslap", "Vibraslap", 0),
    instrument(60, "high_bongo", "High Bongo", 0),
    instrument(61, "low_bongo", "Low Bongo", 0),
    instrument(62, "mute_high_conga", "Mute High Conga", 3),
    instrument(63, "open_high_conga", "Open High Conga", 3),
    instrument(64, "low_conga", "Low Conga", 0),
    instrument(65, "high_timbale", "High Timbale", 0),
    instrument(66, "low_timbale", "Low Timbale", 0),
    instrument(67, "high_agogo", "High Agogo", 0),
    instrument(68, "low_agogo", "Low Agogo", 0),
    instrument(69, "cabasa", "Cabasa", 0),
    instrument(70, "maracas", "Maracas", 0),
    instrument(71, "short_whistle", "Short Whistle", 4),
    instrument(72, "long_whistle", "Long Whistle", 4),
    instrument(73, "short_guiro", "Short Guiro", 5),
    instrument(74, "long_guiro", "Long Guiro", 5),
    instrument(75, "claves", "Claves", 0),
    instrument(76, "high_wood_block", "High Wood Block", 0),
    instrument(77, "low_wood_block", "Low Wood Block", 0),
    instrument(78, "mute_cuica", "Mute Cuica", 6),
    instrument(79, "open_cuica", "Open Cuica", 6),
    instrument(80, "mute_triangle", "Mute Triangle", 7),
    instrument(81, "open_triangle", "Open Triangle", 7),
    instrument(82, "shaker", "Shaker", 0),
    instrument(83, "jingle_bell", "Jingle Bell", 0),
    instrument(84, "bell_tree", "Bell Tree", 0),
    instrument(85, "castanets", "Castanets", 0),
    instrument(86, "mute_surdo", "Mute Surdo", 8),
    instrument(87, "open_surdo", "Open Surdo", 8),
];

/// One of the instruments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Percussion(u8);

impl Percussion {
    /// The names for a choice control, whose first choice is no instrument.
    pub const CHOICES: &[&str] = &{
        let mut ids = ["own"; INSTRUMENTS.len() + 1];
        let mut index = 0;
        while index < INSTRUMENTS.len() {
            ids[index + 1] = INSTRUMENTS[index].id;
            index += 1;
        }
        ids
    };

    pub fn all() -> impl Iterator<Item = Self> {
        (0..INSTRUMENTS.len() as u8).map(Self)
    }

    pub fn on_key(key: u8) -> Option<Self> {
        INSTRUMENTS
            .binary_search_by_key(&key, |instrument| instrument.key)
            .ok()
            .map(|index| Self(index as u8))
    }

    /// The instrument's index in [`all`](Self::all).
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// Returns the value of a control with the [choices](Self::CHOICES).
    pub fn choice_for(instrument: Option<Self>) -> f32 {
        instrument.map_or(0.0, |Self(index)| f32::from(index + 1))
    }

    pub fn instrument(self) -> &'static Instrument {
        &INSTRUMENTS[self.index()]
    }

    pub fn chokes(self, other: Self) -> bool {
        let group = self.instrument().choke_group;
        self != other && group != 0 && group == other.instrument().choke_group
    }
}

impl FromValue for Option<Percussion> {
    fn from_value(value: f32) -> Self {
        Percussion::all().nth((value as usize).checked_sub(1)?)
    }
}
