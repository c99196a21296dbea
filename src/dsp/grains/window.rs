//! The envelopes of grains, as Curtis Roads names them in *Microsound*.

use crate::dsp::block::Block;
use crate::dsp::fast;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum WindowShape {
    /// A bell, within 0.04 of a Gaussian whose deviation is a sixth of the length, that ends on zero.
    #[default]
    Gabor,
    /// The two halves of that bell, with a level part between them.
    Flat,
    Linear,
    Welch,
    /// Up in a tenth of the length and down in the rest, each segment fastest at its start.
    Percussive,
    ReversedPercussive,
    /// Starts at full level and falls 60 dB.
    Decay,
    ReversedDecay,
    /// A main lobe, with three on each side.
    Sinc,
}

const PERCUSSIVE_RISE: f32 = 0.1;
const PERCUSSIVE_OCTAVES: f32 = 4.0 * std::f32::consts::LOG2_E;
const DECAY_OCTAVES: f32 = 9.966;
const SINC_CROSSINGS: f32 = 4.0;

/// From 1 at `x` = 0 down to exactly 0 at `x` = 1, exponentially.
#[inline(always)]
fn fall(x: f32, octaves: f32) -> f32 {
    let end = fast::exp2(-octaves);
    (fast::exp2(-octaves * x) - end) * (1.0 / (1.0 - end))
}

#[inline(always)]
fn bell(from_centre: f32) -> f32 {
    let parabola = 1.0 - from_centre * from_centre;
    (parabola * parabola) * (parabola * parabola)
}

#[inline(always)]
fn percussive(x: f32) -> f32 {
    let is_rising = x < PERCUSSIVE_RISE;
    let segment = fall(
        if is_rising {
            x * (1.0 / PERCUSSIVE_RISE)
        } else {
            (x - PERCUSSIVE_RISE) * (1.0 / (1.0 - PERCUSSIVE_RISE))
        },
        PERCUSSIVE_OCTAVES,
    );
    if is_rising { 1.0 - segment } else { segment }
}

#[inline(always)]
fn sinc(x: f32) -> f32 {
    let cycles = (SINC_CROSSINGS * (x - 0.5)).abs().max(1e-4);
    fast::sine(fast::wrap(cycles)) / (std::f32::consts::TAU * cycles)
}

#[inline(always)]
fn shape<const N: usize>(positions: &mut [f32; N], level: impl Fn(f32) -> f32) {
    for x in positions {
        let inside = level(*x);
        *x = if (*x >= 0.0) & (*x < 1.0) { inside } else { 0.0 };
    }
}

impl WindowShape {
    pub const ALL: [Self; 9] = [
        Self::Gabor,
        Self::Flat,
        Self::Linear,
        Self::Welch,
        Self::Percussive,
        Self::ReversedPercussive,
        Self::Decay,
        Self::ReversedDecay,
        Self::Sinc,
    ];

    /// Replaces positions with levels. A grain spans 0 to 1, and `width` of it is level in `Flat`.
    #[inline(always)]
    fn apply<const N: usize>(self, width: f32, positions: &mut [f32; N]) {
        let steepness = 1.0 / (1.0 - width).max(1e-4);
        match self {
            Self::Gabor => shape(
                positions,
                #[inline(always)]
                |x| bell(2.0 * x - 1.0),
            ),
            Self::Flat => shape(
                positions,
                #[inline(always)]
                |x| bell(((2.0 * x - 1.0).abs() - width).max(0.0) * steepness),
            ),
            Self::Linear => shape(
                positions,
                #[inline(always)]
                |x| 1.0 - (2.0 * x - 1.0).abs(),
            ),
            Self::Welch => shape(
                positions,
                #[inline(always)]
                |x| 4.0 * x * (1.0 - x),
            ),
            Self::Percussive => shape(positions, percussive),
            Self::ReversedPercussive => shape(
                positions,
                #[inline(always)]
                |x| percussive(1.0 - x),
            ),
            Self::Decay => shape(
                positions,
                #[inline(always)]
                |x| fall(x, DECAY_OCTAVES),
            ),
            Self::ReversedDecay => shape(
                positions,
                #[inline(always)]
                |x| fall(1.0 - x, DECAY_OCTAVES),
            ),
            Self::Sinc => shape(positions, sinc),
        }
    }

    #[inline(always)]
    pub(super) fn levels(self, width: f32, mut positions: Block) -> Block {
        self.apply(width, &mut positions);
        positions
    }

    pub fn at(self, width: f32, position: f32) -> f32 {
        let mut level = [position];
        self.apply(width, &mut level);
        level[0]
    }

    /// The mean of its square.
    pub fn power(self, width: f32) -> f32 {
        const BELL: f32 = 0.3;
        match self {
            Self::Gabor => BELL,
            Self::Flat => width + BELL * (1.0 - width),
            Self::Linear => 0.333,
            Self::Welch => 0.533,
            Self::Percussive | Self::ReversedPercussive => 0.175,
            Self::Decay | Self::ReversedDecay => 0.072,
            Self::Sinc => 0.122,
        }
    }
}
