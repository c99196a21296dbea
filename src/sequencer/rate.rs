//! The length of a step.

use crate::params::{FromValue, names_of};

/// The name of each rate, and how many of its steps make a whole note.
#[rustfmt::skip]
const RATES: [(&str, f64); 24] = [
    ("1/1", 1.0), ("1/2", 2.0), ("1/4", 4.0), ("1/8", 8.0), ("1/16", 16.0), ("1/32", 32.0), ("1/64", 64.0),
    ("1/1t", 1.5), ("1/2t", 3.0), ("1/4t", 6.0), ("1/8t", 12.0), ("1/16t", 24.0), ("1/32t", 48.0), ("1/64t", 96.0),
    ("1/5", 5.0), ("1/10", 10.0), ("1/20", 20.0), ("1/40", 40.0), ("1/80", 80.0),
    ("1/7", 7.0), ("1/14", 14.0), ("1/28", 28.0), ("1/56", 56.0), ("1/112", 112.0),
];
/// The rates before this one in the list divide the whole note by a power of two.
const FIRST_TUPLET: usize = 7;

/// A rate, by its place in [`Rate::NAMES`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rate(pub usize);

impl Rate {
    pub const SIXTEENTH: Self = Self(4);
    pub const NAMES: [&str; RATES.len()] = names_of(&RATES);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..RATES.len()).map(Self)
    }

    pub fn is_tuplet(self) -> bool {
        self.0 >= FIRST_TUPLET
    }

    pub fn beats(self) -> f64 {
        4.0 / RATES[self.0].1
    }
}

impl FromValue for Rate {
    fn from_value(value: f32) -> Self {
        Self(value as usize)
    }
}
