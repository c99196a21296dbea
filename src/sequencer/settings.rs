//! The sequencer's controls.

use super::PATTERNS;
use crate::params::{Control, Scale, Unit, choices, controls};

choices! {
    pub enum SwingUnit { Sixteenth = "1/16", Eighth = "1/8" }
}

impl SwingUnit {
    /// The length of a pair of notes.
    pub fn pair_beats(self) -> f64 {
        if self == Self::Eighth { 1.0 } else { 0.5 }
    }
}

controls! {
    pub struct Settings {
        on: bool = Control::switch("On", false).help("Whether the patterns play."),
        play: bool = Control::switch("Play", false).help("Plays them while the host is stopped."),
        tempo: f32 = Control::new("Tempo", Unit::BeatsPerMinute, Scale::Linear, [20.0, 400.0], 120.0).help("The tempo while the host is stopped, and on the command line."),
        pattern: usize = Control::whole("Pattern", [1, PATTERNS as u32], 1).help("The pattern to play, from the next bar line."),
        song: bool = Control::switch("Song", false).help("Plays the chain in place of one pattern, from the next bar line."),
        swing: f32 = Control::amount("Swing", 0.0).help("Delays every second sixteenth, or eighth: two thirds is a triplet feel."),
        swing_unit: SwingUnit = Control::choice("Swing Unit", SwingUnit::NAMES, 0).short_name("").help("Whether sixteenths or eighths are swung."),
        humanise: f32 = Control::amount("Humanise", 0.0).help("Scatters the timing and the velocity of steps."),
        fill: bool = Control::switch("Fill", false).help("Plays the steps whose condition is `fill`."),
        midi_out: bool = Control::switch("MIDI Out", false).help("Sends each hit to the host as a note."),
    }
}
