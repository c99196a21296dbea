//! Random sounds near a given one.

use super::Preset;
use crate::dsp::Random;
use crate::kit::{PART_COUNT, Patch, catalog};
use crate::params::Unit;

/// Shares of a control's travel.
const RANDOM_REACH: f32 = 0.2;
const MUTATION_REACH: f32 = 0.05;
const VARIATION_REACH: f32 = 0.15;

impl Preset {
    /// Gives a part a new sound in the neighbourhood of its default.
    pub fn randomise(&mut self, part: usize, random: &mut Random) {
        self.randomise_around(&Patch::default(), part, RANDOM_REACH, random);
    }

    pub fn mutate(&mut self, part: usize, random: &mut Random) {
        self.randomise_around(&self.patch.clone(), part, MUTATION_REACH, random);
    }

    /// The preset with every part that it is about changed, far enough to be worth a morph.
    pub fn variation(&self, random: &mut Random) -> Self {
        let (mut varied, only_part) = (self.clone(), self.only_part());
        for part in (0..PART_COUNT).filter(|&part| only_part.is_none_or(|only| only == part)) {
            varied.randomise_around(&self.patch, part, VARIATION_REACH, random);
        }
        for param in (0..catalog().params.len()).filter(|&param| !self.can_morph(param)) {
            varied.patch.set(param, self.patch.get(param));
        }
        varied
    }

    fn randomise_around(&mut self, from: &Patch, part: usize, reach: f32, random: &mut Random) {
        for &param in &catalog().parts[part].model(&self.patch).params {
            let control = catalog().control(param);
            if control.choices().is_none() && control.role.is_randomised() {
                let reach = if control.unit == Unit::Decibels { 0.4 * reach } else { reach };
                self.patch.set(
                    param,
                    control.value_at(control.position(from.get(param)) + reach * random.bipolar()),
                );
            }
        }
    }
}
