//! Where in Squall's kit a drum can go.

use crate::engine::{KIT_CHANNEL, KeyMap};
use crate::kit::{DrumKind, PARTS, Patch, Stroke, catalog, part_for};
use crate::voices::{Articulation, Percussion};

/// One stroke of one part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub part: usize,
    pub stroke: Stroke,
}

impl Place {
    pub const fn of(kind: DrumKind) -> Self {
        Self::with(kind, Articulation::Plain)
    }

    pub const fn with(kind: DrumKind, articulation: Articulation) -> Self {
        Self { part: part_for(kind), stroke: Stroke::with(articulation) }
    }

    pub const fn pitched(kind: DrumKind, semitones: i16) -> Self {
        Self { part: part_for(kind), stroke: Stroke::pitched(semitones) }
    }

    pub fn of_percussion(key: u8) -> Self {
        Self {
            part: part_for(DrumKind::Other),
            stroke: Stroke { percussion: Percussion::on_key(key), ..Stroke::PLAIN },
        }
    }

    /// Returns the place that a key plays in a new kit.
    pub fn on_key(key: u8) -> Option<Self> {
        let (part, stroke) = KeyMap::new(&Patch::default()).strokes(KIT_CHANNEL, key).by_part().next()?;
        Some(Self { part, stroke })
    }

    /// Returns the key that plays the place in a new kit, if any does.
    pub fn key(self) -> Option<u8> {
        let own = (self.stroke == Stroke::PLAIN).then(|| catalog().default_key(self.part));
        let other = PARTS[self.part]
            .other_keys
            .iter()
            .find(|(_, stroke)| *stroke == self.stroke)
            .map(|&(key, _)| key);
        own.or(other).or(self.stroke.percussion.map(|percussion| percussion.instrument().key))
    }

    pub fn unpitched(self) -> Self {
        Self { stroke: Stroke { semitones: 0, ..self.stroke }, ..self }
    }

    /// Returns the drum that the part is for, unless it is a free part.
    pub fn kind(self) -> Option<DrumKind> {
        PARTS[self.part].home.drum
    }
}

/// Returns whether a part holds whatever it is given, and is not the part of one drum.
pub fn is_pad(part: usize) -> bool {
    PARTS[part].home.drum.is_none_or(|kind| kind == DrumKind::Other)
}
