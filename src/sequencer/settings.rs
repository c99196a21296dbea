//! The sequencer's controls.

use super::PATTERNS;
use crate::params::{Control, Scale, Unit, controls};

controls! {
    pub struct Settings {
        on: bool = Control::switch("On", false).help("Whether the patterns play."),
        play: bool = Control::switch("Play", false).help("Plays them while the host is stopped."),
        tempo: f32 = Control::new("Tempo", Unit::BeatsPerMinute, Scale::Linear, [20.0, 400.0], 120.0).help("The tempo while the host is stopped, and on the command line."),
        pattern: usize = Control::whole("Pattern", [1, PATTERNS as u32], 1).help("The pattern to play, from the next bar line."),
        song: bool = Control::switch("Song", false).help("Plays the chain in place of one pattern, from the next bar line."),
        swing: f32 = Control::amount("Swing", 0.0).help("Delays every second sixteenth: two thirds is a triplet feel."),
        humanise: f32 = Control::amount("Humanise", 0.0).help("Scatters the timing and the velocity of steps."),
        fill: bool = Control::switch("Fill", false).help("Plays the steps whose condition is `fill`."),
        midi_out: bool = Control::switch("MIDI Out", false).help("Sends each hit to the host as a note."),
    }
}
