//! The controls of the `modal` cymbal.

use crate::dsp::MAX_MODES;
use crate::params::{Control, Group, Scale, Unit, choices, controls};
use crate::voices::cymbal::shared::{DECAY, MUFFLE, WIDTH};

choices! {
    pub enum Beater { Stick = "stick", Mallet = "mallet", Brush = "brush" }
}

const fn band(name: &'static str, default: f32) -> Control {
    Control::new(name, Unit::Decibels, Scale::Linear, [-48.0, 24.0], default)
}

const fn source(name: &'static str, default: f32) -> Control {
    Control::new(name, Unit::Decibels, Scale::Linear, [Control::SILENCE_DB, 24.0], default)
}

controls! {
    pub struct Settings {
        decay: f32 = DECAY,
        muffle: f32 = MUFFLE,
        width: f32 = WIDTH,
        cymbal: usize = Control::whole("Cymbal", [1, 999], 1).group(Group::Plate).help("Picks another cymbal of the same kind, for new hits."),
        modes: usize = Control::whole("Modes", [1, MAX_MODES as u32], 512).group(Group::Plate).help("From a few, like a bell, to many, like noise; for new hits."),
        low: f32 = Control::hertz("Low", [20.0, 10_000.0], 36.0).group(Group::Plate).help("The lowest mode."),
        high: f32 = Control::hertz("High", [200.0, 22_000.0], 20_000.0).group(Group::Plate).help("The highest mode."),
        crowding: f32 = Control::amount("Crowding", 0.93).group(Group::Plate).help("From modes spread evenly in pitch to modes crowded at the top, as in real metal."),
        scatter: f32 = Control::amount("Scatter", 0.49).group(Group::Plate).help("How much the modes differ in level and length."),
        pairs: f32 = Control::amount("Pairs", 0.4).group(Group::Plate).help("The share of modes that come in close pairs, and beat."),
        beat: f32 = Control::hertz("Beat", [0.1, 50.0], 4.0).group(Group::Plate).help("How fast the pairs beat."),
        ring: f32 = Control::factor("Ring", [0.02, 4.0], 1.0).group(Group::Ring).help("How long the low modes ring, against the decay."),
        damping: f32 = Control::amount("Damping", 0.36).group(Group::Ring).help("How much sooner the high modes die."),
        settle: f32 = Control::new("Settle", Unit::Decibels, Scale::Linear, [0.0, 40.0], 19.0).group(Group::Ring).help("How much of its level a hard hit loses in its first moments."),
        hum: f32 = band("Hum", -33.5).group(Group::Spectrum).help("The level of the modes around 120 Hz and below."),
        body: f32 = band("Body", -13.5).group(Group::Spectrum).help("The level of the modes around 450 Hz."),
        clang: f32 = band("Clang", -14.0).group(Group::Spectrum).help("The level of the modes around 1.3 kHz."),
        bite: f32 = band("Bite", 10.5).group(Group::Spectrum).help("The level of the modes around 3.2 kHz."),
        sheen: f32 = band("Sheen", 14.5).group(Group::Spectrum).help("The level of the modes around 7 kHz."),
        air: f32 = band("Air", 17.0).group(Group::Spectrum).help("The level of the modes around 15 kHz and above."),
        beater: Beater = Control::choice("Beater", Beater::NAMES, 0).group(Group::Strike).help("What the cymbal is struck with."),
        position: f32 = Control::amount("Position", 1.0).group(Group::Strike).help("Where it is struck, from the bell to the edge."),
        strike: f32 = source("Strike", 3.5).main(3).help("How hard the beater rings the modes."),
        hardness: f32 = Control::hertz("Hardness", [50.0, 20_000.0], 1_800.0).group(Group::Strike).help("The highest modes that the beater rings."),
        thwack: f32 = Control::amount("Thwack", 0.03).group(Group::Strike).help("The level of the stick's own sound."),
        bloom: f32 = source("Bloom", -9.0).group(Group::Strike).help("How hard the noise rings the modes."),
        shimmer: f32 = Control::amount("Shimmer", 0.059).group(Group::Strike).help("The high noise that keeps the top modes alive."),
        wash: f32 = source("Wash", 9.5).main(2).help("How much of the noise is heard directly."),
        wash_low_cut: f32 = Control::hertz("Wash Low Cut", [10.0, 16_000.0], 790.0).group(Group::Wash).help("Thins the noise that is heard directly."),
        wash_high_cut: f32 = Control::hertz("Wash High Cut", [200.0, 20_000.0], 12_000.0).group(Group::Wash).help("How far the noise opens up."),
        build: f32 = Control::seconds("Build", [0.001, 20.0], 0.08).group(Group::Wash).help("How long the noise takes to open up."),
        decay_curve: f32 = Control::amount("Decay Curve", 0.33).group(Group::Wash).help("From noise that holds its level for the whole decay to a short burst."),
    }
}
