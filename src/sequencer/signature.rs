//! Time signatures.

use std::fmt;
use std::str::FromStr;

/// A time signature, such as 6/8.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signature {
    pub count: u8,
    /// The unit is two to this power, as MIDI files have it.
    pub unit_power: u8,
}

impl Signature {
    pub const COMMON: Self = Self { count: 4, unit_power: 2 };
    pub const MAX_UNIT_POWER: u8 = 6;

    /// Returns the signature of a bar of some beats, in quarters or the longest shorter unit that divides it.
    pub fn of_beats(beats: f64) -> Option<Self> {
        (2..=Self::MAX_UNIT_POWER)
            .map(|unit_power| Self { count: (beats * f64::from(1 << unit_power) / 4.0) as u8, unit_power })
            .find(|signature| signature.beats() == beats)
    }

    pub fn beats(self) -> f64 {
        4.0 * f64::from(self.count) / f64::from(self.unit_power).exp2()
    }
}

impl Default for Signature {
    fn default() -> Self {
        Self::COMMON
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.count, 1 << self.unit_power)
    }
}

impl FromStr for Signature {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers =
            text.split_once('/').map(|(count, unit)| [count, unit].map(|own| own.trim().parse::<u8>()));
        match numbers {
            Some([Ok(count @ 1..), Ok(unit)])
                if unit.is_power_of_two() && unit <= 1 << Self::MAX_UNIT_POWER =>
            {
                Ok(Self { count, unit_power: unit.ilog2() as u8 })
            }
            _ => Err(format!(
                "`{text}` is not a metre such as 3/4 or 7/8, whose unit is 1, 2, 4, 8, 16, 32 or 64"
            )),
        }
    }
}
