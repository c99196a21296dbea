//! Converting between keys, semitones and strokes on one part.

use super::stroke::Stroke;
use crate::voices::OWN_PITCH_KEY;

/// The pitch from which a part's keys and steps are counted.
#[derive(Clone, Copy, PartialEq)]
pub enum Root {
    /// The part's models are played in tune, and this key is their own note. Their voices are given keys.
    Note(u8),
    /// The part's models have a pitch of their own, and are transposed from it.
    OwnPitch,
}

impl Root {
    /// Returns the key that lies some semitones from the root.
    pub fn key_at(self, semitones: i16) -> u8 {
        (self.key() + semitones).clamp(0, 127) as u8
    }

    /// Returns the stroke that plays some semitones from the root.
    pub fn stroke_at(self, semitones: i16) -> Stroke {
        match self {
            Self::Note(_) => Stroke { key: Some(self.key_at(semitones)), ..Stroke::PLAIN },
            Self::OwnPitch => Stroke::pitched(semitones),
        }
    }

    /// Returns the stroke of a key, for a part that has the whole keyboard or a whole channel.
    pub fn stroke_on_key(self, key: u8) -> Stroke {
        Stroke { is_chromatic: self == Self::OwnPitch, ..self.stroke_at(i16::from(key) - self.key()) }
    }

    /// Returns how far a stroke is from the root.
    pub fn semitones_of(self, stroke: Stroke) -> i16 {
        stroke.key.map_or(stroke.semitones, |key| i16::from(key) - self.key())
    }

    /// Returns the key that stands for a stroke's pitch.
    pub fn key_of(self, stroke: Stroke) -> u8 {
        self.key_at(self.semitones_of(stroke))
    }

    fn key(self) -> i16 {
        match self {
            Self::Note(key) => key.into(),
            Self::OwnPitch => OWN_PITCH_KEY.into(),
        }
    }
}
