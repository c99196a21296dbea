//! The controls of the pulsar.

use crate::dsp::WindowShape;
use crate::params::{Control, Group, Role, Scale, Unit, choices, controls};
use crate::voices::common::{ATTACK, BEND_RANGE, CUSTOM_ENVELOPE, RELEASE, WINDOW_NAMES, WINDOW_WIDTH};

choices! {
    pub enum Pulsaret { Sine = "sine", Saw = "saw", Square = "square", Sample = "sample", Drawn = "drawn" }
}

const fn formant(name: &'static str, default: f32) -> Control {
    Control::hertz(name, [1.0, 16_000.0], default).help("The frequency of this train's pulsaret.")
}

const fn train_level(name: &'static str, default: f32) -> Control {
    Control::level(name, default).help("The level of this train.")
}

const fn train_pan(name: &'static str, default: f32) -> Control {
    Control::bipolar(name, default).help("Where this train is, from left to right.")
}

const fn depth(name: &'static str) -> Control {
    Control::new(name, Unit::Octaves, Scale::Linear, [0.0, 6.0], 0.0)
}

controls! {
    pub struct Settings {
        fundamental: f32 = Control::hertz("Fundamental", [0.25, 4_000.0], 65.406).main(1).help("Pulses a second."),
        formant: f32 = formant("Formant", 650.0).main(2),
        train_level: f32 = train_level("Train Level", 0.0).group(Group::Trains),
        train_pan: f32 = train_pan("Train Pan", 0.0).group(Group::Trains),
        formant_2: f32 = formant("Formant 2", 1_100.0).group(Group::Trains),
        train_level_2: f32 = train_level("Train Level 2", -5.0).group(Group::Trains),
        train_pan_2: f32 = train_pan("Train Pan 2", -0.5).group(Group::Trains),
        formant_3: f32 = formant("Formant 3", 2_650.0).group(Group::Trains),
        train_level_3: f32 = train_level("Train Level 3", -9.0).group(Group::Trains),
        train_pan_3: f32 = train_pan("Train Pan 3", 0.5).group(Group::Trains),
        pulsaret: Pulsaret = Control::choice("Pulsaret", Pulsaret::NAMES, 0).group(Group::Pulsaret).help("The waveform of each pulse."),
        cycles: f32 = Control::quality("Cycles", [1.0, 32.0], 4.0).group(Group::Pulsaret).help("The length of a pulse in cycles of its formant; more make the formant sharper."),
        envelope: WindowShape = Control::choice("Envelope", WINDOW_NAMES, 3).group(Group::Pulsaret).help("The shape of each pulse."),
        envelope_width: f32 = WINDOW_WIDTH.group(Group::Pulsaret),
        custom_envelope: bool = CUSTOM_ENVELOPE.group(Group::Pulsaret),
        overlap: bool = Control::switch("Overlap", true).group(Group::Pulsaret).help("Whether a pulse that outlasts the period sounds on, or is cut off by the next."),
        burst: usize = Control::whole("Burst", [1, 64], 1).group(Group::Pulsaret).help("How many pulses play before a rest."),
        rest: usize = Control::whole("Rest", [0, 64], 0).group(Group::Pulsaret).help("How many pulses are then muted."),
        chance: f32 = Control::amount("Chance", 1.0).main(3).role(Role::Playing).help("The chance that a pulse plays."),
        curve_time: f32 = Control::seconds("Curve Time", [0.02, 600.0], 2.0).main(4).help("How long the curves take to loop."),
        fundamental_depth: f32 = depth("Fundamental Depth").group(Group::Curves).help("How far its curve moves the fundamental."),
        formant_depth: f32 = depth("Formant Depth").group(Group::Curves).help("How far its curve moves the formants."),
        level_depth: f32 = Control::amount("Level Depth", 0.0).group(Group::Curves).help("How far its curve lowers the trains."),
        pan_depth: f32 = Control::amount("Pan Depth", 0.0).group(Group::Curves).help("How far its curve moves the trains."),
        chance_depth: f32 = Control::amount("Chance Depth", 0.0).group(Group::Curves).help("How far its curve lowers the chance."),
        train_curves: bool = Control::switch("Train Curves", false).group(Group::Curves).help("Gives each train curves of its own. Without it they share the first train's, each a third of a loop behind the last."),
        crossfade: f32 = Control::amount("Crossfade", 0.0).group(Group::Curves).help("From set A of the curves to set B."),
        attack: f32 = ATTACK.group(Group::Note),
        release: f32 = RELEASE.group(Group::Note),
        bend_range: f32 = BEND_RANGE.group(Group::Note),
    }
}
