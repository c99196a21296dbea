//! Copying, resetting and randomising a part. None of it touches the part's key or routing.

use std::hash::{BuildHasher, RandomState};

use crate::dsp::Random;
use crate::kit::{PARTS, Patch, catalog};
use crate::params::Unit;
use crate::preset::Preset;

/// Shares of a control's range.
const RANDOM_REACH: f32 = 0.2;
const MUTATION_REACH: f32 = 0.05;

/// Different on every call.
pub fn fresh_random() -> Random {
    Random::new(RandomState::new().hash_one(0))
}

pub struct Copied {
    sound: Preset,
    part: usize,
}

impl Copied {
    pub fn new(sound: &Preset, part: usize) -> Self {
        Self { sound: sound.clone(), part }
    }

    pub fn fits(&self, part: usize) -> bool {
        PARTS[part].family == PARTS[self.part].family
    }

    pub fn paste(&self, sound: &mut Preset, part: usize) {
        sound.take_part(part, &self.sound, self.part);
    }
}

pub fn reset(sound: &mut Preset, part: usize) {
    sound.take_part(part, &Preset::default(), part);
}

/// A new sound in the neighbourhood of the part's default.
pub fn randomise(patch: &mut Patch, part: usize) {
    randomise_around(patch, &Patch::default(), part, RANDOM_REACH);
}

pub fn mutate(patch: &mut Patch, part: usize) {
    randomise_around(patch, &patch.clone(), part, MUTATION_REACH);
}

fn randomise_around(patch: &mut Patch, from: &Patch, part: usize, reach: f32) {
    let mut random = fresh_random();
    for &param in &catalog().parts[part].model(patch).params {
        let control = catalog().control(param);
        if control.choices().is_none() && control.role.is_randomised() {
            let reach = if control.unit == Unit::Decibels { 0.4 * reach } else { reach };
            patch.set(param, control.value_at(control.position(from.get(param)) + reach * random.bipolar()));
        }
    }
}
