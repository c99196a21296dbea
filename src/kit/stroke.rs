//! One way of playing a part.

use std::sync::Arc;

use crate::params::Controls;
use crate::sequencer::StepValues;
use crate::voices::fitted::{FittedDrum, Table};
use crate::voices::sampler::{Layer, RoundRobin};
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

    /// Returns the key by which a list of strokes is sorted.
    pub fn rank(self) -> impl Ord {
        (self.percussion.map(Percussion::index), self.articulation as usize, self.semitones)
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
        Self { semitones: table.semitones, percussion: table.instrument, ..Self::with(table.articulation) }
    }

    /// Returns a table that this stroke plays unchanged.
    pub fn assign(self, table: Table) -> Table {
        Table {
            articulation: self.articulation,
            semitones: self.semitones,
            instrument: self.percussion,
            ..table
        }
    }

    /// The stroke that plays a layer's file unchanged.
    pub fn of_layer(layer: &Layer) -> Self {
        let semitones = layer.semitones as i16;
        Self { semitones, percussion: layer.instrument, ..Self::with(layer.articulation) }
    }

    /// Returns a layer that is for this stroke.
    pub fn with_layer(self, layer: Layer) -> Layer {
        let Self { semitones, articulation, percussion, .. } = self;
        Layer { semitones: semitones.into(), articulation, instrument: percussion, ..layer }
    }

    /// Returns how ill a recording of another stroke suits this one. The best is the nearest in pitch among those of the
    /// same instrument with this articulation, or else the plain ones, or else all.
    fn distance_to(self, recorded: Self) -> impl Ord {
        let is_other = |articulation| recorded.articulation != articulation;
        (
            recorded.percussion != self.percussion,
            is_other(self.articulation),
            is_other(Articulation::Plain),
            recorded.semitones.abs_diff(self.semitones),
        )
    }

    /// Returns what is left of the stroke for a voice to do, when it plays a recording of another.
    pub fn beyond(self, recorded: Self) -> Self {
        let is_recorded = recorded.articulation == self.articulation;
        let articulation = if is_recorded { Articulation::Plain } else { self.articulation };
        Self { semitones: self.semitones - recorded.semitones, articulation, ..self }
    }

    /// Returns the table for this stroke, and what is left of the stroke for the voice to do.
    pub fn on_tables(self, tables: &[Arc<FittedDrum>]) -> (Option<usize>, Self) {
        if let Some(percussion) = self.percussion {
            return (Some(percussion.index()), self);
        }
        let strokes = tables.iter().map(|drum| Self::of_table(&drum.table)).enumerate();
        let nearest = strokes.min_by_key(|&(_, own)| self.distance_to(own));
        nearest.map_or((None, self), |(index, own)| (Some(index), self.beyond(own)))
    }

    /// Returns the layers that take turns for this stroke, at a velocity from 0 to 1.
    pub fn on_layers(self, layers: &[Layer], velocity: f32) -> RoundRobin {
        let nearest = layers.iter().map(Self::of_layer).min_by_key(|&own| self.distance_to(own));
        RoundRobin::of(layers, |layer| Some(Self::of_layer(layer)) == nearest, velocity)
    }

    /// What follows the part's name in the name of a key, such as " +3" or " Bell".
    pub fn suffix(self) -> String {
        if let Some(percussion) = self.percussion {
            return format!(" {}", percussion.instrument().name);
        }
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
