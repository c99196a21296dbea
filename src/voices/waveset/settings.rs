//! The controls of the waveset player.

use crate::dsp::WindowShape;
use crate::params::{Control, Group, Role, Scale, Unit, choices, controls};
use crate::voices::common::{ATTACK, BEND_RANGE, RELEASE, WINDOW_NAMES, WINDOW_WIDTH};

choices! {
    /// Trevor Wishart's transforms. `docs/microsound.md` says what each does.
    pub enum Transform {
        None = "none",
        Transposition = "transposition",
        Reversal = "reversal",
        Inversion = "inversion",
        Omission = "omission",
        Shuffling = "shuffling",
        Distortion = "distortion",
        Substitution = "substitution",
        Harmonics = "harmonic_distortion",
        Averaging = "averaging",
        Enveloping = "enveloping",
        Transfer = "transfer",
        Interleaving = "interleaving",
        Stretching = "time_stretching",
        Interpolation = "interpolation",
        Shrinking = "shrinking",
    }
}

choices! {
    pub enum Substitute { Sine = "sine", Saw = "saw", Square = "square" }
}

choices! {
    pub enum Interpolate { Neighbours = "neighbours", StartToEnd = "start_to_end" }
}

/// The range of the controls `shortest` and `longest`. At its own end of the range, each is no limit.
pub const LENGTHS: [f32; 2] = [0.000_1, 0.1];

const fn spread(name: &'static str) -> Control {
    Control::new(name, Unit::Octaves, Scale::Linear, [0.0, 4.0], 0.0).group(Group::Sequence)
}

const fn length(name: &'static str, default: f32) -> Control {
    Control::seconds(name, LENGTHS, default).group(Group::Choice).role(Role::Playing)
}

const fn peak(name: &'static str, default: f32) -> Control {
    Control::decibels(name, [Control::SILENCE_DB, 0.0], default).group(Group::Choice).role(Role::Playing)
}

pub const MAX_FACTOR: usize = 16;

controls! {
    pub struct Settings {
        transform: Transform = Control::choice("Transform", Transform::NAMES, 0).group(Group::Transform).help("What is done to each group of wavesets."),
        group: usize = Control::whole("Group", [1, 256], 1).main(1).help("How many wavesets are treated as one."),
        repeats: usize = Control::whole("Repeats", [1, 256], 2).main(2).help("How many times each group is played."),
        gap: f32 = Control::new("Gap", Unit::Factor, Scale::Cubic, [0.0, 16.0], 0.0).group(Group::Sequence).help("The silence after a group's repeats, against their length."),
        contour: f32 = Control::new("Contour", Unit::Factor, Scale::Linear, [-2.0, 2.0], 1.0).group(Group::Sequence).help("The pitch contour: as recorded at 1, flat at 0, upside down at -1."),
        contour_centre: f32 = Control::hertz("Contour Centre", [20.0, 4_000.0], 220.0).group(Group::Sequence).help("The pitch that the contour flattens onto."),
        dropout: f32 = Control::amount("Dropout", 0.0).group(Group::Sequence).help("The chance that a group is silent."),
        shuffle: f32 = Control::new("Shuffle", Unit::None, Scale::Cubic, [0.0, 10_000.0], 0.0).group(Group::Sequence).help("How many groups from its place each one may be taken, at random."),
        repeats_spread: f32 = spread("Repeats Spread").help("How much the number of repeats differs from group to group."),
        gap_spread: f32 = spread("Gap Spread").help("How much the gaps differ."),
        pan_spread: f32 = Control::amount("Pan Spread", 0.0).group(Group::Sequence).help("How far from the centre each group may be."),
        shortest: f32 = length("Shortest", LENGTHS[0]).help("Skips groups whose wavesets are shorter than this on average."),
        longest: f32 = length("Longest", LENGTHS[1]).help("Skips those whose wavesets are longer. At its end it skips none."),
        softest: f32 = peak("Softest", Control::SILENCE_DB).help("Skips groups that peak below this."),
        loudest: f32 = peak("Loudest", 0.0).help("Skips those that peak above this. At its end it skips none."),
        factor: usize = Control::whole("Factor", [2, MAX_FACTOR as u32], 2).main(3).help("The n of a transform that takes every nth group, or n at a time."),
        amount: f32 = Control::amount("Amount", 0.5).main(4).help("The share that `omission` leaves out, or the level of the harmonics of `harmonic_distortion`."),
        power: f32 = Control::factor("Power", [0.1, 10.0], 3.0).group(Group::Transform).help("The exponent of `distortion`."),
        substitute: Substitute = Control::choice("Substitute", Substitute::NAMES, 0).group(Group::Transform).help("The waveform of `substitution`."),
        envelope: WindowShape = Control::choice("Envelope", WINDOW_NAMES, 4).group(Group::Transform).help("The shape of `enveloping`."),
        envelope_width: f32 = WINDOW_WIDTH.group(Group::Transform),
        interpolate: Interpolate = Control::choice("Interpolate", Interpolate::NAMES, 0).group(Group::Transform).help("What `interpolation` morphs: each group into the next, or the group at `start` into the one at `end`."),
        morph_time: f32 = Control::seconds("Morph Time", [0.01, 60.0], 1.0).group(Group::Transform).help("About how long that takes from `start` to `end`."),
        start: f32 = Control::amount("Start", 0.0).group(Group::Playback).role(Role::SampleStart).help("Where in the sample to begin."),
        end: f32 = Control::amount("End", 1.0).group(Group::Playback).role(Role::SampleEnd).help("Where to end."),
        looping: bool = Control::switch("Looping", false).group(Group::Playback).help("Whether to begin again for as long as the note is held."),
        attack: f32 = ATTACK.group(Group::Playback),
        release: f32 = RELEASE.group(Group::Playback),
        bend_range: f32 = BEND_RANGE.group(Group::Playback),
    }
}
