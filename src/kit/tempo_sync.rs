//! Lengths as note values, for whatever is synced to the tempo.

use crate::params::{Control, FromValue, names_of};

/// Each choice with its length in beats. A `t` makes a triplet, and a `d` a dotted note.
#[rustfmt::skip]
const LENGTHS: [(&str, f64); 22] = [
    ("off", 0.0), ("1/64", 0.0625), ("1/32t", 1.0 / 12.0), ("1/32", 0.125), ("1/16t", 1.0 / 6.0), ("1/16", 0.25),
    ("1/8t", 1.0 / 3.0), ("1/16d", 0.375), ("1/8", 0.5), ("1/4t", 2.0 / 3.0), ("1/8d", 0.75), ("1/4", 1.0),
    ("1/2t", 4.0 / 3.0), ("1/4d", 1.5), ("1/2", 2.0), ("1/2d", 3.0), ("1/1", 4.0),
    ("2/1", 8.0), ("3/1", 12.0), ("4/1", 16.0), ("8/1", 32.0), ("16/1", 64.0),
];

const NAMES: [&str; LENGTHS.len()] = names_of(&LENGTHS);

/// The length of a cycle or of an echo.
#[derive(Clone, Copy, PartialEq)]
pub struct TempoSync {
    /// The length in beats, or `None` if sync is off.
    pub beats: Option<f64>,
}

impl TempoSync {
    /// A choice of every length up to `max_beats`.
    pub const fn control(name: &'static str, max_beats: f64, default_beats: f64) -> Control {
        let mut count = 0;
        let mut default = 0;
        while count < LENGTHS.len() && LENGTHS[count].1 <= max_beats {
            if LENGTHS[count].1 == default_beats {
                default = count;
            }
            count += 1;
        }
        Control::choice(name, NAMES.split_at(count).0, default)
    }
}

impl FromValue for TempoSync {
    fn from_value(value: f32) -> Self {
        Self { beats: LENGTHS.get(value as usize).map(|&(_, beats)| beats).filter(|&beats| beats > 0.0) }
    }
}
