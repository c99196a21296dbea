//! Tendency masks: a centre and a spread for each quantity that a grain draws at random.

use crate::dsp::{Random, lerp};
use crate::params::{Control, Scale, Unit};
use crate::voices::{Drawing, DrawingKind};

const fn octaves(name: &'static str, default: f32) -> Control {
    Control::new(name, Unit::Octaves, Scale::Linear, [0.0, 5.0], default)
}

pub const FREQUENCY: Control = Control::hertz("Frequency", [20.0, 20_000.0], 440.0)
    .own_pitch(440.0)
    .help("The centre of the grains' pitch. At 440 a sample or a send plays at its own.");
pub const FREQUENCY_SPREAD: Control =
    octaves("Frequency Spread", 1.0).help("How far a grain's pitch may be from the centre, either way.");
pub const LENGTH: Control = Control::seconds("Length", [0.000_1, 2.0], 0.08).help("How long a grain lasts.");
pub const LENGTH_SPREAD: Control = octaves("Length Spread", 0.0).help("How much lengths differ.");
pub const DENSITY: Control = Control::hertz("Density", [0.5, 20_000.0], 40.0).help("Grains a second.");
pub const DENSITY_SPREAD: Control =
    octaves("Density Spread", 0.0).help("How much the gaps between grains differ.");
pub const LEVEL: Control = Control::new("Grain Level", Unit::Decibels, Scale::Linear, [-60.0, 6.0], 0.0)
    .help("The level of the loudest grains.");
pub const LEVEL_SPREAD: Control =
    Control::new("Grain Level Spread", Unit::Decibels, Scale::Linear, [0.0, 48.0], 0.0)
        .help("How much softer a grain may be.");
pub const PAN: Control =
    Control::bipolar("Grain Pan", 0.0).help("The centre of the grains, from left to right.");
pub const PAN_SPREAD: Control =
    Control::amount("Grain Pan Spread", 0.8).help("How far a grain may be from that centre.");
pub const POSITION: Control = Control::amount("Position", 0.2)
    .help("Where grains read: through the sample, or back through four seconds of the sends.");
pub const POSITION_SPREAD: Control =
    Control::amount("Position Spread", 0.1).help("How far a grain may read from there.");

/// A mask as presets keep it: a value for each of [`CONTROLS`].
pub type StoredMask = [f32; CONTROLS.len()];

const CONTROLS: &[Control; 12] = &[
    FREQUENCY,
    FREQUENCY_SPREAD,
    LENGTH,
    LENGTH_SPREAD,
    DENSITY,
    DENSITY_SPREAD,
    LEVEL,
    LEVEL_SPREAD,
    PAN,
    PAN_SPREAD,
    POSITION,
    POSITION_SPREAD,
];

const fn stored(key: &'static str, default: &'static StoredMask) -> Drawing {
    Drawing::new(key, "Mask", DrawingKind::Values(CONTROLS), default)
}

/// The stored masks, whose defaults are meant as drips, a haze, a rumble, a buzz, sparks, a steady tone, gravel and a
/// storm.
pub const STORED: &[Drawing] = &[
    stored("mask_1", &[1_200.0, 1.5, 0.03, 1.0, 6.0, 1.0, 0.0, 12.0, 0.0, 1.0, 0.5, 0.5]),
    stored("mask_2", &[880.0, 0.6, 0.6, 0.5, 60.0, 0.0, -3.0, 6.0, 0.0, 1.0, 0.3, 0.1]),
    stored("mask_3", &[70.0, 0.7, 0.2, 0.5, 50.0, 0.0, 0.0, 0.0, 0.0, 0.3, 0.1, 0.1]),
    stored("mask_4", &[700.0, 0.0, 0.005, 0.0, 110.0, 0.0, 0.0, 0.0, 0.0, 0.1, 0.2, 0.0]),
    stored("mask_5", &[7_000.0, 1.0, 0.002, 1.0, 150.0, 2.0, 0.0, 20.0, 0.0, 1.0, 0.5, 0.5]),
    stored("mask_6", &[440.0, 0.02, 1.0, 0.0, 20.0, 0.0, -3.0, 0.0, 0.0, 0.5, 0.4, 0.01]),
    stored("mask_7", &[400.0, 2.5, 0.004, 1.0, 400.0, 1.0, 0.0, 24.0, 0.0, 0.8, 0.6, 0.3]),
    stored("mask_8", &[1_000.0, 3.5, 0.05, 1.5, 4_000.0, 0.0, -3.0, 12.0, 0.0, 1.0, 0.5, 0.5]),
];

/// The ends of the ranges that a random mask is drawn from, within which any mask is usable.
const RANDOM_LOW: Mask = Mask {
    frequency: Tendency { centre: 90.0, spread: 0.0 },
    length: Tendency { centre: 0.003, spread: 0.0 },
    density: Tendency { centre: 8.0, spread: 0.0 },
    level: Tendency { centre: -4.0, spread: 0.0 },
    pan: Tendency { centre: -0.4, spread: 0.2 },
    position: Tendency { centre: 0.0, spread: 0.0 },
};
const RANDOM_HIGH: Mask = Mask {
    frequency: Tendency { centre: 5_000.0, spread: 2.0 },
    length: Tendency { centre: 0.4, spread: 1.5 },
    density: Tendency { centre: 1_000.0, spread: 1.5 },
    level: Tendency { centre: 0.0, spread: 15.0 },
    pan: Tendency { centre: 0.4, spread: 1.0 },
    position: Tendency { centre: 1.0, spread: 0.4 },
};

#[derive(Clone, Copy)]
pub struct Tendency {
    pub centre: f32,
    pub spread: f32,
}

/// Each tendency is in the units of its controls.
#[derive(Clone, Copy)]
pub struct Mask {
    pub frequency: Tendency,
    pub length: Tendency,
    pub density: Tendency,
    pub level: Tendency,
    pub pan: Tendency,
    pub position: Tendency,
}

impl Mask {
    pub fn from_values(values: StoredMask) -> Self {
        let [frequency, length, density, level, pan, position] =
            std::array::from_fn(|pair| Tendency { centre: values[2 * pair], spread: values[2 * pair + 1] });
        Self { frequency, length, density, level, pan, position }
    }

    pub fn values(self) -> StoredMask {
        let tendencies = [self.frequency, self.length, self.density, self.level, self.pan, self.position];
        std::array::from_fn(|index| [tendencies[index / 2].centre, tendencies[index / 2].spread][index % 2])
    }

    pub fn random(random: &mut Random) -> Self {
        RANDOM_LOW.blend(RANDOM_HIGH, || random.unit())
    }

    pub fn towards(self, other: Self, share: f32) -> Self {
        if share == 0.0 { self } else { self.blend(other, || share) }
    }

    /// Blends two masks, with the next `share` for each value.
    fn blend(self, other: Self, mut share: impl FnMut() -> f32) -> Self {
        let mut blend = |control: Control, from: Tendency, to: Tendency| Tendency {
            centre: match control.scale {
                Scale::Logarithmic => from.centre * (to.centre / from.centre).powf(share()),
                _ => lerp(from.centre, to.centre, share()),
            },
            spread: lerp(from.spread, to.spread, share()),
        };
        Self {
            frequency: blend(FREQUENCY, self.frequency, other.frequency),
            length: blend(LENGTH, self.length, other.length),
            density: blend(DENSITY, self.density, other.density),
            level: blend(LEVEL, self.level, other.level),
            pan: blend(PAN, self.pan, other.pan),
            position: blend(POSITION, self.position, other.position),
        }
    }
}
