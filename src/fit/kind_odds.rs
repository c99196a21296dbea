//! The odds that a hit is of each kind of drum, from a perceptron with one hidden layer of rectified linear units.
//!
//! `xtask/scripts/kinds.py` trains it and writes `kind_weights.txt`. That file has a line of the features' means, a line
//! of their deviations, a line for each hidden unit and a line for each kind. A unit's line has its weights and then
//! its bias, in hundredths.

use std::sync::LazyLock;

use super::signal::dot;
use crate::kit::DrumKind::{self, Clap, ClosedHat, Crash, Kick, OpenHat, Other, Ride, Snare, Tom};

const KINDS: [DrumKind; 9] = [Kick, Snare, Clap, ClosedHat, Tom, OpenHat, Crash, Ride, Other];
const WEIGHT_STEP: f32 = 0.01;

static ROWS: LazyLock<Vec<Vec<f32>>> = LazyLock::new(|| {
    let lines = include_str!("kind_weights.txt").lines().filter(|line| !line.starts_with('#'));
    let number = |word: &str| word.parse().expect("the file holds only numbers");
    lines.map(|line| line.split(' ').map(number).collect()).collect()
});

/// The natural logarithm of each kind's probability, plus a constant.
#[derive(Clone)]
pub struct KindOdds([f32; KINDS.len()]);

impl KindOdds {
    pub fn of(features: &[f32]) -> Self {
        let (means, deviations) = (&ROWS[0], &ROWS[1]);
        let (hidden_units, kind_units) = ROWS[2..].split_at(ROWS.len() - 2 - KINDS.len());
        debug_assert_eq!(features.len(), means.len(), "the weights were trained on other features");
        let scaled = features.iter().zip(means).zip(deviations);
        let inputs = Vec::from_iter(scaled.map(|((value, mean), deviation)| (value - mean) / deviation));
        let sum = |unit: &[f32], inputs: &[f32]| WEIGHT_STEP * (dot(unit, inputs) + unit[unit.len() - 1]);
        let hidden = Vec::from_iter(hidden_units.iter().map(|unit| sum(unit, &inputs).max(0.0)));
        Self(std::array::from_fn(|kind| sum(&kind_units[kind], &hidden)))
    }

    pub fn likeliest(&self) -> DrumKind {
        let odds = KINDS.into_iter().zip(self.0);
        odds.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(Other, |(kind, _)| kind)
    }

    /// Returns the logarithm of how many times likelier than a kind the likeliest of the others is.
    pub fn against(&self, kind: DrumKind) -> f32 {
        let best = |is_own: bool| {
            let odds = KINDS.into_iter().zip(self.0).filter(|&(other, _)| (other == kind) == is_own);
            odds.map(|(_, odds)| odds).fold(f32::MIN, f32::max)
        };
        best(false) - best(true)
    }
}
