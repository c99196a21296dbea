//! One way of playing a part.

use std::sync::Arc;

use crate::params::Controls;
use crate::sequencer::StepValues;
use crate::voices::fitted::{FittedDrum, Table};
use crate::voices::{Articulation, Percussion};

/// How a key plays a part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stroke {
    /// The transposition from the part's own pitch.
    pub semitones: i16,
    pub articulation: Articulation,
    /// For a part that plays notes, the key to play in place of its own.
    pub key: Option<u8>,
    /// Whether the part has the whole keyboard, or a whole channel.
    pub is_chromatic: bool,
    /// The General MIDI instrument to play in place of the part's model.
    pub percussion: Option<Percussion>,
}

impl Stroke {
    pub const PLAIN: Self = Self::pitched(0);

    pub const fn pitched(semitones: i16) -> Self {
        Self {
            semitones,
            articulation: Articulation::Plain,
            key: None,
            is_chromatic: false,
            percussion: None,
        }
    }

    pub const fn with(articulation: Articulation) -> Self {
        Self { articulation, ..Self::PLAIN }
    }

    pub fn is_on_same_drum_as(self, other: Self) -> bool {
        (self.semitones, self.key, self.percussion) == (other.semitones, other.key, other.percussion)
    }

    /// Returns a step that plays the stroke. `semitones` must hold all of the stroke's pitch.
    pub fn step(self, velocity: u8) -> StepValues {
        StepValues {
            velocity: velocity.max(1),
            pitch: StepValues::pitch.control().constrain(self.semitones.into()),
            articulation: self.articulation,
            instrument: self.percussion,
            ..StepValues::defaults()
        }
    }

    /// The stroke that plays a table unchanged.
    pub fn of_table(table: &Table) -> Self {
        Self { semitones: table.semitones, ..Self::with(table.articulation) }
    }

    /// Returns the table for this stroke, and what is left of the stroke for the voice to do. The table is the nearest
    /// in pitch among the tables with the stroke's articulation, or else the plain tables, or else all.
    pub fn on_tables(self, tables: &[Arc<FittedDrum>]) -> (Option<usize>, Self) {
        if let Some(percussion) = self.percussion {
            return (Some(percussion.index()), self);
        }
        let strokes = tables.iter().map(|drum| Self::of_table(&drum.table)).enumerate();
        let nearest = strokes.min_by_key(|(_, own)| {
            let is_other = |articulation| own.articulation != articulation;
            (
                is_other(self.articulation),
                is_other(Articulation::Plain),
                own.semitones.abs_diff(self.semitones),
            )
        });
        nearest.map_or((None, self), |(index, own)| {
            let articulation =
                if own.articulation == self.articulation { Articulation::Plain } else { self.articulation };
            (Some(index), Self { semitones: self.semitones - own.semitones, articulation, ..self })
        })
    }

    /// What follows the part's name in the name of a key, such as " +3" or " Bell".
    pub fn suffix(self) -> String {
        let name = match self.articulation {
            Articulation::Plain => "",
            Articulation::SideStick => " Side Stick",
            Articulation::Pedal => " Pedal",
            Articulation::China => return " China".to_owned(),
            Articulation::Splash => return " Splash".to_owned(),
            Articulation::Bell => " Bell",
            Articulation::Rim => " Rim",
            Articulation::Edge => " Edge",
            Articulation::HalfOpen => " Half Open",
            Articulation::FootSplash => " Foot Splash",
        };
        if self.semitones == 0 { name.to_owned() } else { format!(" {:+}{name}", self.semitones) }
    }
}
