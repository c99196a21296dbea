//! The controls of the macros, the LFOs and the envelopes.

use super::section::Section;
use super::tempo_sync::TempoSync;
use crate::params::{Control, Controls, choices, controls};

pub const MACROS: usize = MacroValues::LIST.len();
pub const LFOS: usize = Section::LFOS.len();
pub const ENVELOPES: usize = Section::ENVELOPES.len();

const fn macro_control(name: &'static str) -> Control {
    Control::amount(name, 0.0).help("Moves the controls that it is routed to.")
}

controls! {
    #[allow(dead_code, reason = "they are read as a list")]
    pub struct MacroValues {
        macro_1: f32 = macro_control("Macro 1"),
        macro_2: f32 = macro_control("Macro 2"),
        macro_3: f32 = macro_control("Macro 3"),
        macro_4: f32 = macro_control("Macro 4"),
        macro_5: f32 = macro_control("Macro 5"),
        macro_6: f32 = macro_control("Macro 6"),
        macro_7: f32 = macro_control("Macro 7"),
        macro_8: f32 = macro_control("Macro 8"),
    }
}

choices! {
    pub enum LfoShape {
        Sine = "sine",
        Triangle = "triangle",
        Saw = "saw",
        Square = "square",
        SteppedRandom = "stepped_random",
        RandomWalk = "random_walk",
        Drawn = "drawn",
    }
}

controls! {
    pub struct LfoSettings {
        shape: LfoShape = Control::choice("Shape", LfoShape::NAMES, 0).help("The path that it takes between -1 and 1."),
        rate: f32 = Control::hertz("Rate", [0.01, 50.0], 1.0).help("How many cycles it makes in a second, while `sync` is off."),
        sync: TempoSync = TempoSync::control("Sync", 64.0, 0.0).help("The length of a cycle as a note value, in place of `rate`."),
        phase: f32 = Control::amount("Phase", 0.0).help("How far into its cycle it starts."),
        restart: bool = Control::switch("Restart", false).help("Gives each note a cycle of its own, which starts with the note."),
    }
}

controls! {
    pub struct EnvelopeSettings {
        attack: f32 = Control::seconds("Attack", [0.0, 30.0], 0.0).help("How long it takes to rise from 0 to 1 when a note starts."),
        decay: f32 = Control::seconds("Decay", [0.005, 30.0], 0.3).help("How long it then takes to fall to `sustain`."),
        sustain: f32 = Control::amount("Sustain", 0.0).help("Where it stays until the note is let go."),
        release: f32 = Control::seconds("Release", [0.005, 30.0], 0.3).help("How long it takes to fall to 0 once the note is let go."),
    }
}
