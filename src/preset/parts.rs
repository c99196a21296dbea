//! One part's sound within a preset: its controls, samples, drawings and tables, without its key or routing.

use super::Preset;
use crate::kit::{KeyMode, PART_COUNT, PARTS, Slot, catalog};

impl Preset {
    /// Whether a part sounds other than it does in `init`.
    pub fn changes(&self, part: usize) -> bool {
        catalog().parts[part].sound().any(|param| self.patch.get(param) != catalog().control(param).default)
            || self.samples.keys().chain(self.drawings.keys()).any(|slot| slot.part == part)
            || self.tables.contains_key(&part)
    }

    /// The part that the preset is about, if it changes just one and has no pattern.
    pub fn only_part(&self) -> Option<usize> {
        let mut changed = (0..PART_COUNT).filter(|&part| self.changes(part));
        changed.next().filter(|_| changed.next().is_none() && !self.song.has_hits())
    }

    /// The one part that it plays, if it is no kit.
    pub fn main_part(&self) -> Option<usize> {
        let is_played =
            |part: &usize| self.song.patterns.iter().any(|pattern| pattern.tracks[*part].has_hits());
        let mut played = (0..PART_COUNT).filter(is_played);
        match catalog().globals.read(&self.patch).keys {
            KeyMode::Part(part) => Some(part),
            _ => self.only_part().or(played.next().filter(|_| played.next().is_none())),
        }
    }

    /// Which of its parts has a sound for `part` of another preset: the same one, or else
    /// one of its family.
    pub fn source_for(&self, part: usize) -> Option<usize> {
        let family = (0..PART_COUNT).filter(|&other| PARTS[other].family == PARTS[part].family);
        [part].into_iter().chain(family).find(|&other| self.changes(other))
    }

    /// Gives `part` the sound of a part of its family in another preset.
    pub fn take_part(&mut self, part: usize, other: &Self, other_part: usize) {
        for (from, to) in catalog().parts[other_part].sound().zip(catalog().parts[part].sound()) {
            self.patch.set(to, other.patch.get(from));
        }
        self.tables.remove(&part);
        self.tables.extend(other.tables.get(&other_part).map(|drums| (part, drums.clone())));
        let moved = |slot: &Slot| (slot.part == other_part).then_some(Slot { part, ..*slot });
        self.samples.retain(|slot, _| slot.part != part);
        self.drawings.retain(|slot, _| slot.part != part);
        self.samples
            .extend(other.samples.iter().filter_map(|(slot, file)| Some((moved(slot)?, file.clone()))));
        self.drawings
            .extend(other.drawings.iter().filter_map(|(slot, points)| Some((moved(slot)?, points.clone()))));
    }
}
