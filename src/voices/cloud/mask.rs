//! Tendency masks: a centre and a spread for each quantity that a grain draws at random.

use crate::dsp::{Random, lerp};
use crate::params::{Control, Scale, Unit};
use crate::voices::Drawing;

const fn octaves(name: &'static str, default: f32) -> Control {
    Control::new(name, Unit::Octaves, Scale::Linear, [0.0, 5.0], default)
}

pub const FREQUENCY: Control = Control::hertz("Frequency", [20.0, 20_000.0], 440.0)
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

const fn stored(key: &'static str, default: &'static [f32; 12]) -> Drawing {
    Drawing { key, points: CONTROLS, default }
}

/// Drips, a haze, a rumble, a buzz, sparks, a beam, gravel and a storm.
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
const RANDOM_RANGE: [Mask; 2] = [
    Mask([90.0, 0.0, 0.003, 0.0, 8.0, 0.0, -4.0, 0.0, -0.4, 0.2, 0.0, 0.0]),
    Mask([5_000.0, 2.0, 0.4, 1.5, 1_000.0, 1.5, 0.0, 15.0, 0.4, 1.0, 1.0, 0.4]),
];

/// A value for each of [`CONTROLS`].
#[derive(Clone, Copy, Default)]
pub struct Mask(pub [f32; 12]);

/// A centre and a spread.
pub type Range = [f32; 2];

fn blend(control: &Control, from: f32, to: f32, share: f32) -> f32 {
    if control.scale == Scale::Logarithmic { from * (to / from).powf(share) } else { lerp(from, to, share) }
}

impl Mask {
    pub fn random(random: &mut Random) -> Self {
        let [low, high] = RANDOM_RANGE;
        Self(std::array::from_fn(|i| blend(&CONTROLS[i], low.0[i], high.0[i], random.unit())))
    }

    pub fn towards(self, other: Self, share: f32) -> Self {
        if share == 0.0 {
            self
        } else {
            Self(std::array::from_fn(|i| blend(&CONTROLS[i], self.0[i], other.0[i], share)))
        }
    }

    /// Frequency, length, density, level, pan and position.
    pub fn ranges(&self) -> [Range; 6] {
        std::array::from_fn(|i| [self.0[2 * i], self.0[2 * i + 1]])
    }
}
