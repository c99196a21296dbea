//! Random sounds near a given one.

use super::Preset;
use crate::dsp::Random;
use crate::kit::{BusSettings, PART_COUNT, Patch, catalog, first_part_of};
use crate::params::{Group, Unit};

/// How far each kind of random change may move a control, as a share of its travel.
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

    /// Gives each of `parts` a variation of its family's sound in one of the `others`. Its place in the mix stays, and
    /// so does a sample that the user chose. A part that plays the input is only varied.
    pub fn draw_kit(&mut self, parts: impl IntoIterator<Item = usize>, others: &[Self], random: &mut Random) {
        for part in parts {
            if self.plays_input(part) {
                self.randomise_around(&self.patch.clone(), part, VARIATION_REACH, random);
                continue;
            }
            let family = self.patch.family(part).family;
            let is_home = family == catalog().parts[part].home().family;
            let source = first_part_of(family).filter(|_| !is_home).unwrap_or(part);
            let sounds: Vec<_> = others.iter().filter(|other| other.has_sound_for_kit(source)).collect();
            if sounds.is_empty() || self.played_samples().any(|(slot, _)| slot.part == part) {
                self.randomise(part, random);
                continue;
            }
            let params = &catalog().parts[part];
            let before = self.patch.clone();
            self.copy_part(part, sounds[random.seed() as usize % sounds.len()], source);
            self.mutate(part, random);
            let mix = params.sound(&self.patch).filter(|&param| catalog().control(param).group == Group::Mix);
            for param in mix.chain([params.bus[BusSettings::duck]]).chain(self.patch.family(part).root_note) {
                self.patch.set(param, before.get(param));
            }
        }
    }

    /// Whether a part has a sound of its own for a new kit. A cloud that drones or reads the sends has none.
    fn has_sound_for_kit(&self, part: usize) -> bool {
        let patch = &self.patch;
        let family = patch.family(part);
        let is_own_sound = |param: &usize| patch.get(*param) != catalog().control(*param).default;
        let uses_input = family.noise_source.iter().any(is_own_sound);
        let has_sound = family.model(patch).params.iter().chain(&family.model_choice).any(is_own_sound);
        has_sound && !uses_input && !family.is_droning(patch) && !self.plays_input(part)
    }

    /// The preset with every part that it is about changed, far enough for a morph to be heard.
    pub fn variation(&self, random: &mut Random) -> Self {
        let mut varied = self.clone();
        let only_part = self.only_part();
        for part in (0..PART_COUNT).filter(|&part| only_part.is_none_or(|only| only == part)) {
            varied.randomise_around(&self.patch, part, VARIATION_REACH, random);
        }
        for param in (0..catalog().params.len()).filter(|&param| !self.can_morph(param)) {
            varied.patch.set(param, self.patch.get(param));
        }
        varied
    }

    fn randomise_around(&mut self, from: &Patch, part: usize, reach: f32, random: &mut Random) {
        for &param in &self.patch.family(part).model(&self.patch).params {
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
