//! A scale, and how it lies on the keys. These are the contents of Scala's `.scl` and `.kbm` files.

use crate::dsp::key_to_hz;
use crate::params::{Control, Scale, Unit};
use crate::voices::KeyPitches;

#[derive(Clone, Debug, PartialEq)]
pub struct Tuning {
    pub name: String,
    /// The pitch in cents of each degree but the first, which is 0. The scale repeats at the last degree. The list is
    /// never empty.
    pub cents: Vec<f32>,
    pub keyboard: KeyboardMapping,
}

#[derive(Clone, Debug, PartialEq)]
pub struct KeyboardMapping {
    /// The range of the keys that sound. Keys outside it are silent.
    pub first_key: u8,
    pub last_key: u8,
    /// The key of the scale's first degree.
    pub root_key: u8,
    pub reference_key: u8,
    pub reference_hz: f32,
    /// The degree of each key from the root up, or `None` for a key that is silent. If the list is empty, each key has
    /// the next degree.
    pub degrees: Vec<Option<u16>>,
    /// The degree at which `degrees` repeats, or 0 for the scale's last.
    pub period: u16,
}

impl Default for KeyboardMapping {
    fn default() -> Self {
        Self {
            first_key: 0,
            last_key: 127,
            root_key: 60,
            reference_key: 60,
            reference_hz: key_to_hz(60.0),
            degrees: Vec::new(),
            period: 0,
        }
    }
}

impl Default for Tuning {
    fn default() -> Self {
        let cents = (1..=12).map(|degree| 100.0 * degree as f32).collect();
        Self { name: "Equal temperament".to_owned(), cents, keyboard: KeyboardMapping::default() }
    }
}

impl KeyboardMapping {
    pub const KEY: Control = Control::midi_key("Key", 60);
    pub const FREQUENCY: Control = Control::hertz("Frequency", [1.0, 20_000.0], 440.0);
    pub const DEGREE: Control = Control::whole("Degree", [0, Tuning::MAX_DEGREES as u32], 0);

    /// Returns the degree that a key plays in a scale of `count`. The degree may lie outside the scale's first period.
    fn degree_of(&self, key: u8, count: i32) -> Option<i32> {
        let steps = i32::from(key) - i32::from(self.root_key);
        let size = self.degrees.len() as i32;
        if size == 0 {
            return Some(steps);
        }
        let period = if self.period == 0 { count } else { self.period.into() };
        Some(steps.div_euclid(size) * period + i32::from(self.degrees[steps.rem_euclid(size) as usize]?))
    }

    /// Refuses a mapping that would leave every key silent.
    pub fn check(self) -> Result<Self, &'static str> {
        match self.degree_of(self.reference_key, 1) {
            None => Err("the reference key has no degree, so no key would have a frequency"),
            Some(_) if self.first_key > self.last_key => Err("the first key is above the last"),
            Some(_) => Ok(self),
        }
    }
}

impl Tuning {
    pub const MAX_DEGREES: usize = 4_096;
    pub const CENTS: Control = Control::new("Cents", Unit::None, Scale::Linear, [-24_000.0, 24_000.0], 0.0);

    fn cents_of(&self, key: u8) -> Option<f64> {
        let count = self.cents.len() as i32;
        let degree = self.keyboard.degree_of(key, count)?;
        let within =
            (degree.rem_euclid(count) as usize).checked_sub(1).map_or(0.0, |index| self.cents[index]);
        Some(f64::from(degree.div_euclid(count)) * f64::from(*self.cents.last()?) + f64::from(within))
    }

    pub fn key_pitches(&self) -> KeyPitches {
        let KeyboardMapping { first_key, last_key, reference_key, reference_hz, .. } = self.keyboard;
        let reference = 69.0 + 12.0 * (f64::from(reference_hz) / 440.0).log2();
        KeyPitches::from_fn(|key| {
            let cents = self.cents_of(key).filter(|_| (first_key..=last_key).contains(&key))?;
            Some((reference + (cents - self.cents_of(reference_key)?) / 100.0) as f32)
        })
    }
}
