//! One part's sound within a preset: its controls, samples and drawings, without its key or routing.

use super::Preset;
use crate::kit::{PART_COUNT, PARTS, Place, catalog};

impl Preset {
    /// Whether a part sounds other than it does in `init`.
    pub fn changes(&self, part: usize) -> bool {
        let mut params = catalog().parts[part].sound();
        params.any(|param| self.patch.get(param) != catalog().params[param].control.default)
            || self.samples.keys().chain(self.drawings.keys()).any(|place| place.part == part)
    }

    /// The part that the preset is about, if it changes just one and has no pattern.
    pub fn only_part(&self) -> Option<usize> {
        let mut changed = (0..PART_COUNT).filter(|&part| self.changes(part));
        changed.next().filter(|_| changed.next().is_none() && !self.song.has_hits())
    }

    /// Which of its parts has a sound to offer to `part` of another preset: the same one, or else
    /// one of its family.
    pub fn offer_for(&self, part: usize) -> Option<usize> {
        let family = (0..PART_COUNT).filter(|&other| PARTS[other].family == PARTS[part].family);
        [part].into_iter().chain(family).find(|&other| self.changes(other))
    }

    /// Gives `part` the sound of a part of its family in another preset.
    pub fn take_part(&mut self, part: usize, other: &Self, other_part: usize) {
        for (from, to) in catalog().parts[other_part].sound().zip(catalog().parts[part].sound()) {
            self.patch.set(to, other.patch.get(from));
        }
        let moved = |place: &Place| (place.part == other_part).then_some(Place { part, ..*place });
        self.samples.retain(|place, _| place.part != part);
        self.drawings.retain(|place, _| place.part != part);
        self.samples
            .extend(other.samples.iter().filter_map(|(place, file)| Some((moved(place)?, file.clone()))));
        self.drawings.extend(
            other.drawings.iter().filter_map(|(place, points)| Some((moved(place)?, points.clone()))),
        );
    }
}
