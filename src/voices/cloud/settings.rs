//! The controls of the cloud.

use super::mask::{self, Mask, Tendency};
use crate::dsp::{Waveform, WindowShape};
use crate::params::{Control, FromValue, Group, Role, Scale, Unit, choices, controls};
use crate::voices::common::{ATTACK, BEND_RANGE, CUSTOM_ENVELOPE, RELEASE, WINDOW_NAMES, WINDOW_WIDTH};

choices! {
    pub enum GrainSource { Sine = "sine", Fm = "fm", Glisson = "glisson", Sample = "sample", Filtered = "filtered", Live = "live" }
}

impl GrainSource {
    pub fn is_synthetic(self) -> bool {
        matches!(self, Self::Sine | Self::Fm | Self::Glisson)
    }
}

choices! {
    pub enum GlissonDirection { Up = "up", Down = "down", Both = "both", Converging = "converging", Diverging = "diverging" }
}

choices! {
    pub enum Travel { Off = "off", Once = "once", Loop = "loop", ThereAndBack = "there_and_back", Morph = "morph" }
}

choices! {
    pub enum GlissonWave { Sine = "sine", Triangle = "triangle", Saw = "saw", Square = "square" }
}

impl GlissonWave {
    /// Returns the waveform, and the gain that makes it as loud as a sine.
    pub fn form(self) -> (Waveform, f32) {
        match self {
            Self::Sine => (Waveform::Sine, 1.0),
            Self::Triangle => (Waveform::Triangle, 1.22),
            Self::Saw => (Waveform::Saw, 1.22),
            Self::Square => (Waveform::Square, 0.71),
        }
    }
}

/// A shape, or `None` for any of the built-in ones.
#[derive(Clone, Copy)]
pub struct SecondEnvelope(pub Option<WindowShape>);

const SECOND_ENVELOPE_NAMES: [&str; WINDOW_NAMES.len() + 1] = {
    let mut names = ["random"; _];
    names.split_at_mut(WINDOW_NAMES.len()).0.copy_from_slice(WINDOW_NAMES);
    names
};

impl FromValue for SecondEnvelope {
    fn from_value(value: f32) -> Self {
        Self(WindowShape::BUILT_IN.get(value as usize).copied())
    }
}

/// Grains a beat, or `None` to use the density.
#[derive(Clone, Copy)]
pub struct TempoSync(pub Option<f32>);

const SYNC_NAMES: &[&str] =
    &["off", "1/1", "1/2", "1/4", "1/4t", "1/8", "1/8t", "1/16", "1/16t", "1/32", "1/32t", "1/64", "1/128"];
const SYNC_RATES: [f32; 12] = [0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 32.0];

impl FromValue for TempoSync {
    fn from_value(value: f32) -> Self {
        Self((value as usize).checked_sub(1).and_then(|index| SYNC_RATES.get(index)).copied())
    }
}

const fn linear(name: &'static str, unit: Unit, range: [f32; 2], default: f32) -> Control {
    Control::new(name, unit, Scale::Linear, range, default)
}

const fn at_end(control: Control, name: &'static str, default: f32) -> Control {
    Control { name, default, ..control }.group(Group::End).help("The same, at the end of the travel.")
}

/// Declares a spread of the end mask. Its knob stands beside that of its centre, which says what it is the spread of.
const fn spread_at_end(control: Control, name: &'static str, default: f32) -> Control {
    at_end(control, name, default).short_name("Spread")
}

controls! {
    pub struct Settings {
        source: GrainSource = Control::choice("Source", GrainSource::NAMES, 0).group(Group::Source).help("What is inside each grain."),
        envelope: WindowShape = Control::choice("Envelope", WINDOW_NAMES, 0).group(Group::Grain).help("The shape of each grain."),
        envelope_width: f32 = WINDOW_WIDTH.group(Group::Grain),
        custom_envelope: bool = CUSTOM_ENVELOPE.group(Group::Grain),
        second_envelope: SecondEnvelope = Control::choice("Second Envelope", &SECOND_ENVELOPE_NAMES, 9).group(Group::Grain).help("Another shape for some grains; `random` picks one for each."),
        second_chance: f32 = Control::amount("Second Chance", 0.0).group(Group::Grain).help("The chance that a grain has the second envelope."),
        scatter: f32 = Control::amount("Scatter", 0.6).group(Group::Grain).main(6).help("The timing: synchronous at 0, jittered up to a half, Poisson at 1."),
        sync: TempoSync = Control::choice("Sync", SYNC_NAMES, 0).group(Group::Grain).help("A grain for each of these notes, in place of the density."),
        attack: f32 = ATTACK.group(Group::Note),
        release: f32 = RELEASE.group(Group::Note).main(8),
        bend_range: f32 = BEND_RANGE.group(Group::Note),

        frequency: f32 = mask::FREQUENCY.main(1),
        frequency_spread: f32 = mask::FREQUENCY_SPREAD.main(2),
        length: f32 = mask::LENGTH.main(4),
        length_spread: f32 = mask::LENGTH_SPREAD.group(Group::Mask),
        density: f32 = mask::DENSITY.main(3),
        density_spread: f32 = mask::DENSITY_SPREAD.group(Group::Mask),
        grain_level: f32 = mask::LEVEL.group(Group::Mask).short_name("Level"),
        grain_level_spread: f32 = mask::LEVEL_SPREAD.group(Group::Mask).short_name("Level Spread"),
        grain_pan: f32 = mask::PAN.group(Group::Mask).short_name("Pan"),
        grain_pan_spread: f32 = mask::PAN_SPREAD.group(Group::Mask).short_name("Pan Spread"),
        position: f32 = mask::POSITION.group(Group::Mask).main(5),
        position_spread: f32 = mask::POSITION_SPREAD.group(Group::Mask),

        end_frequency: f32 = at_end(mask::FREQUENCY, "End Frequency", 1_760.0),
        end_frequency_spread: f32 = spread_at_end(mask::FREQUENCY_SPREAD, "End Frequency Spread", 0.1),
        end_length: f32 = at_end(mask::LENGTH, "End Length", 0.02),
        end_length_spread: f32 = spread_at_end(mask::LENGTH_SPREAD, "End Length Spread", 0.0),
        end_density: f32 = at_end(mask::DENSITY, "End Density", 300.0),
        end_density_spread: f32 = spread_at_end(mask::DENSITY_SPREAD, "End Density Spread", 0.0),
        end_grain_level: f32 = at_end(mask::LEVEL, "End Grain Level", 0.0).short_name("Level"),
        end_grain_level_spread: f32 = spread_at_end(mask::LEVEL_SPREAD, "End Grain Level Spread", 0.0),
        end_grain_pan: f32 = at_end(mask::PAN, "End Grain Pan", 0.0).short_name("Pan"),
        end_grain_pan_spread: f32 = spread_at_end(mask::PAN_SPREAD, "End Grain Pan Spread", 0.8),
        end_position: f32 = at_end(mask::POSITION, "End Position", 0.8),
        end_position_spread: f32 = spread_at_end(mask::POSITION_SPREAD, "End Position Spread", 0.1),

        travel: Travel = Control::choice("Travel", Travel::NAMES, 0).group(Group::Travel).help("How the cloud moves from its start mask to its end mask."),
        travel_time: f32 = Control::seconds("Travel Time", [0.02, 600.0], 4.0).group(Group::Travel).help("How long it takes from the start mask to the end mask."),
        morph: f32 = Control::amount("Morph", 0.0).group(Group::Travel).main(7).help("From the start mask to the end mask, when the travel is `morph`."),
        start_mask: usize = Control::whole("Start Mask", [0, mask::STORED.len() as u32], 0).group(Group::Travel).role(Role::Playing).help("A stored mask to start from; 0 for the controls."),
        end_mask: usize = Control::whole("End Mask", [0, mask::STORED.len() as u32], 0).group(Group::Travel).role(Role::Playing).help("A stored mask to end on; 0 for the controls."),
        randomise: f32 = Control::amount("Randomise", 0.0).group(Group::Travel).help("Pulls both masks towards random ones."),
        random_mask: usize = Control::whole("Random Mask", [1, 999], 1).group(Group::Travel).role(Role::Playing).help("Picks those random masks."),

        cycles: f32 = Control::new("Cycles", Unit::None, Scale::Cubic, [0.0, 500.0], 0.0).group(Group::Grain).help("Each grain's length in cycles of its frequency; 0 to use the length."),
        density_follow: f32 = Control::bipolar("Density Follow", 0.0).group(Group::Coupling).help("Higher grains come faster, or slower."),
        pan_follow: f32 = Control::bipolar("Pan Follow", 0.0).group(Group::Coupling).help("Higher grains go to the right, or the left."),

        click: f32 = Control::amount("Click", 0.0).group(Group::Source).help("The phase that a sine starts on: with a sharp envelope, from smooth to a click."),
        loudness: f32 = Control::amount("Loudness", 0.0).group(Group::Coupling).help("Makes low sines louder and high ones softer, as the ear needs."),
        fm_ratio: f32 = Control::factor("FM Ratio", [0.03, 16.0], 1.4).group(Group::Fm).help("The modulator's frequency, against the grain's."),
        fm_index: f32 = Control::new("FM Index", Unit::None, Scale::Cubic, [0.0, 30.0], 2.0).group(Group::Fm).help("The depth of the modulation."),
        fm_fixed: bool = Control::switch("FM Fixed", false).group(Group::Fm).help("Gives every grain's modulator one frequency, in place of the ratio."),
        fm_frequency: f32 = Control::hertz("FM Frequency", [0.5, 10_000.0], 200.0).group(Group::Fm).help("That frequency."),
        glisson: GlissonDirection = Control::choice("Glisson", GlissonDirection::NAMES, 0).group(Group::Glisson).help("Which way glissons slide: `converging` heads for the centre frequency, `diverging` leaves it."),
        glisson_range: f32 = linear("Glisson Range", Unit::Octaves, [0.0, 6.0], 1.0).group(Group::Glisson).help("How far they slide; when converging or diverging, 1 or more is all the way."),
        glisson_wave: GlissonWave = Control::choice("Glisson Wave", GlissonWave::NAMES, 0).group(Group::Glisson).help("The waveform that slides."),
        rate: f32 = Control::factor("Rate", [0.06, 16.0], 1.0).own_pitch(1.0).group(Group::Source).help("The speed at which grains read a sample or the sends."),
        reverse: f32 = Control::amount("Reverse", 0.0).group(Group::Source).help("The share of grains that read backwards."),
        scan: f32 = linear("Scan", Unit::Factor, [-4.0, 4.0], 0.0).group(Group::Source).help("How fast the position moves through the sample; 1 is its own speed."),
        q: f32 = Control::quality("Q", [1.0, 1_000.0], 30.0).group(Group::Source).help("How sharply the `filtered` source rings."),
    }
}

impl Settings {
    pub fn start(&self) -> Mask {
        Mask {
            frequency: Tendency { centre: self.frequency, spread: self.frequency_spread },
            length: Tendency { centre: self.length, spread: self.length_spread },
            density: Tendency { centre: self.density, spread: self.density_spread },
            level: Tendency { centre: self.grain_level, spread: self.grain_level_spread },
            pan: Tendency { centre: self.grain_pan, spread: self.grain_pan_spread },
            position: Tendency { centre: self.position, spread: self.position_spread },
        }
    }

    pub fn end(&self) -> Mask {
        Mask {
            frequency: Tendency { centre: self.end_frequency, spread: self.end_frequency_spread },
            length: Tendency { centre: self.end_length, spread: self.end_length_spread },
            density: Tendency { centre: self.end_density, spread: self.end_density_spread },
            level: Tendency { centre: self.end_grain_level, spread: self.end_grain_level_spread },
            pan: Tendency { centre: self.end_grain_pan, spread: self.end_grain_pan_spread },
            position: Tendency { centre: self.end_position, spread: self.end_position_spread },
        }
    }
}
