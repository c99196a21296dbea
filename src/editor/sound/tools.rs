//! Copying and resetting a part. Neither touches the part's key or routing.

use std::hash::{BuildHasher, RandomState};

use crate::dsp::Random;
use crate::kit::{PARTS, catalog};
use crate::preset::Preset;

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
    sound.modulation.routes.retain(|route| catalog().params[route.target].part != Some(part));
}
