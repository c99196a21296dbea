//! Deciding where each drum of a kit goes.
//!
//! A kit that has General MIDI's keys goes by them. Any other goes by its names, and then by its sounds. What has no
//! place then takes a free part.

use std::collections::HashMap;

use super::choosing::Chooser;
use super::drum::Format;
use super::names::{Naming, Role};
use super::place::Place;
use super::toms;
use super::vocabulary::{ENTRIES, Meaning};
use crate::kit::DrumKind::{self, Clap, ClosedHat, Crash, Kick, OpenHat, Other, Ride, Snare, Tom};
use crate::kit::{PART_COUNT, Stroke, catalog, find_part};
use crate::voices::Articulation::{Bell, China, HalfOpen, Pedal, Rim, SideStick, Splash};
use crate::voices::Percussion;

/// The drums that every groove needs, which take the best sound that there is.
const ESSENTIAL: [DrumKind; 3] = [Kick, Snare, ClosedHat];
const OTHER_KINDS: [DrumKind; 4] = [OpenHat, Clap, Crash, Ride];
const OTHER_STROKES: [Place; 7] = [
    Place::with(Snare, SideStick),
    Place::with(Snare, Rim),
    Place::with(ClosedHat, Pedal),
    Place::with(OpenHat, HalfOpen),
    Place::with(Ride, Bell),
    Place { stroke: Stroke { semitones: -1, ..Stroke::with(China) }, ..Place::of(Crash) },
    Place { stroke: Stroke { semitones: 1, ..Stroke::with(Splash) }, ..Place::of(Crash) },
];
const SECOND_CYMBALS: [Place; 2] = [Place::pitched(Crash, 2), Place::pitched(Ride, -2)];
/// The free parts in the order in which they are given out. Most grooves have a bass line, so `bass` is not among them.
const FREE_PARTS: [&str; 7] = ["perc", "sampler_a", "sampler_b", "waveset", "pulsar", "deep_note", "cloud"];
/// This many percussion instruments get a pad before the sounds that have no other place.
const FIRST_PERCUSSION: usize = 3;
/// A kind of drum that has more than this many to spare is a collection, of which one is enough.
const MAX_SPARE: usize = 2;
/// The most files that are measured for the free parts, which may all be loops.
const MAX_TRIED: usize = 100;

#[derive(Clone)]
pub struct Placing {
    /// The indices of the drum and its relatives.
    pub drums: Vec<usize>,
    pub place: Place,
    /// The key that the part is moved to.
    pub key: Option<u8>,
}

pub struct Placer<'a> {
    chooser: &'a mut Chooser,
    is_available: [bool; PART_COUNT],
    placings: Vec<Placing>,
}

impl<'a> Placer<'a> {
    /// Places a kit's drums on the parts that are available.
    pub fn run(chooser: &'a mut Chooser, is_available: [bool; PART_COUNT]) -> Vec<Placing> {
        let mut placer = Self { chooser, is_available, placings: Vec::new() };
        let has_keys = placer.has_general_midi_keys();
        if has_keys {
            placer.place_by_keys();
        } else {
            placer.place_by_names();
        }
        placer.place_the_rest(has_keys);
        placer.placings.sort_by_key(|placing| {
            (placing.place.part, placing.place.stroke != Stroke::PLAIN, placing.place.stroke.rank())
        });
        placer.placings
    }

    fn is_open(&self, place: Place) -> bool {
        self.is_available[place.part] && self.placings.iter().all(|placing| placing.place != place)
    }

    fn put(&mut self, index: usize, place: Place) {
        self.placings.push(Placing { drums: self.chooser.take(index), place, key: None });
    }

    fn fill(&mut self, place: Place, choose: impl FnOnce(&Chooser) -> Option<usize>) {
        if let Some(index) = self.is_open(place).then(|| choose(self.chooser)).flatten() {
            self.put(index, place);
        }
    }

    /// Returns whether at least as many names agree with their keys as contradict them.
    fn has_general_midi_keys(&self) -> bool {
        let named = self.chooser.free().filter(|(_, drum)| drum.naming.sure_part().is_some());
        let votes = named.map(|(index, drum)| {
            let agrees =
                drum.key.and_then(|key| Some((key, Place::on_key(key)?))).is_some_and(|(key, place)| {
                    match drum.naming.role {
                        Role::At(own) if own.stroke.percussion.is_some() => {
                            own.key().is_some_and(|own| own.abs_diff(key) <= 2)
                        }
                        _ => !drum.naming.contradicts(place.part) || self.sounds_essential(index, place),
                    }
                });
            if agrees { 1 } else { -1 }
        });
        self.chooser.kit.format == Format::Sfz && votes.sum::<i32>() >= 0
    }

    /// Returns whether a drum sounds just like the kick, the snare or the closed hat that a place is for, whatever its name.
    fn sounds_essential(&self, index: usize, place: Place) -> bool {
        let kind = self.chooser.timbre(index).map(|timbre| timbre.likely_kind());
        kind.is_some_and(|kind| ESSENTIAL.contains(&kind) && place == Place::of(kind))
    }

    fn place_by_keys(&mut self) {
        let keyed = self
            .chooser
            .free()
            .filter_map(|(index, drum)| Some((index, drum.key?, Place::on_key(drum.key?)?)));
        let mut keyed = Vec::from_iter(keyed);
        keyed.sort_by_key(|&(_, key, place)| place.key() != Some(key));
        for &(index, key, place) in &keyed {
            let drums = &self.chooser.kit.drums;
            let has_same_sound = |placing: &Placing| {
                placing.place == place && drums[placing.drums[0]].hits == drums[index].hits
            };
            // A wrong drum keeps a part's own key unless the kit has the right one, since no other part could have that key.
            let is_right = !drums[index].naming.contradicts(place.part)
                || (key == catalog().default_key(place.part)
                    && place.kind().is_none_or(|kind| {
                        self.chooser.suits(index, kind) || self.chooser.best_named(place).is_none()
                    }));
            if self.placings.iter().any(has_same_sound) {
                self.chooser.take(index);
            } else if is_right && self.is_open(place) {
                self.put(index, place);
            }
        }
        for place in ESSENTIAL.into_iter().chain(OTHER_KINDS).map(Place::of) {
            self.fill(place, |chooser| {
                chooser.best_named(place).filter(|&index| !chooser.kit.drums[index].naming.is_doubtful)
            });
        }
    }

    fn place_by_names(&mut self) {
        for place in ESSENTIAL.into_iter().chain(OTHER_KINDS).map(Place::of) {
            self.fill(place, |chooser| chooser.best_named(place));
        }
        let is_nameless_kit = 2 * self.chooser.nameless().len() > self.chooser.free().count().min(100)
            && self.placings.len() < ESSENTIAL.len();
        for kind in ESSENTIAL {
            self.fill(Place::of(kind), |chooser| chooser.best_sounding(kind, false));
        }
        self.fill(Place::of(ClosedHat), |chooser| chooser.best_sounding(OpenHat, true));
        for kind in OTHER_KINDS.into_iter().filter(|_| is_nameless_kit) {
            self.fill(Place::of(kind), |chooser| chooser.best_sounding(kind, true));
        }
        self.place_toms(is_nameless_kit);
        for place in OTHER_STROKES.into_iter().chain(SECOND_CYMBALS) {
            // Without its plain stroke, a part would play this one on every key.
            let has_plain =
                self.placings.iter().any(|placing| placing.place == Place { stroke: Stroke::PLAIN, ..place });
            // A second crash must be named as one, and not only stand in.
            let is_named = |chooser: &Chooser, index: usize| {
                !SECOND_CYMBALS.contains(&place)
                    || chooser.kit.drums[index].naming.role == Role::At(place.unpitched())
            };
            self.fill(place, |chooser| {
                has_plain
                    .then(|| chooser.best_named(place))
                    .flatten()
                    .filter(|&index| is_named(chooser, index))
            });
        }
    }

    fn place_toms(&mut self, is_nameless_kit: bool) {
        if self.is_available[Place::of(Tom).part] {
            let toms = toms::take(self.chooser, is_nameless_kit).into_iter();
            self.placings.extend(toms.map(|(semitones, drums)| Placing {
                drums,
                place: Place::pitched(Tom, semitones),
                key: None,
            }));
        }
    }

    /// Gives the percussion its keys on `perc`, and the free parts to all that is still worth one.
    fn place_the_rest(&mut self, has_keys: bool) {
        if has_keys {
            for (index, key) in Vec::from_iter(self.chooser.free().map(|(index, drum)| (index, drum.key))) {
                let by_key = key.and_then(Place::on_key).filter(|place| place.stroke.percussion.is_some());
                let is_on_pad = self.put_free_on_pad(index, key);
                by_key
                    .filter(|&place| !is_on_pad && self.is_open(place))
                    .into_iter()
                    .for_each(|place| self.put(index, place));
            }
        }
        let keys = ENTRIES.iter().filter_map(|entry| {
            if let Meaning::Percussion(keys) = entry.meaning { Some(keys) } else { None }
        });
        let mut places = Vec::from_iter(keys.flatten().map(Place::of_percussion));
        places.dedup();
        for &place in places.iter().filter(|_| !has_keys) {
            self.fill(place, |chooser| chooser.best_named(place));
        }
        // Two pads would not choke each other as two instruments of `perc` do.
        let placed =
            Vec::from_iter(self.placings.iter().filter_map(|placing| placing.place.stroke.percussion));
        let is_alone = |own: Percussion| !placed.iter().any(|&other| own.chokes(other));
        let mut percussion = Vec::new();
        for placing in
            places.iter().filter_map(|&place| self.placings.iter().find(|placing| placing.place == place))
        {
            if placing.place.stroke.percussion.is_some_and(is_alone)
                && percussion.iter().all(|own: &Placing| own.place != placing.place)
            {
                percussion.push(placing.clone());
            }
        }
        let later = percussion.split_off(percussion.len().min(FIRST_PERCUSSION));
        self.put_percussion_on_pads(percussion);
        self.put_free_on_pads(|role| matches!(role, Role::Other | Role::Unknown));
        self.put_percussion_on_pads(later);
        let spare = Vec::from_iter(self.chooser.free().map(|(_, drum)| drum.naming.role));
        let max_spare = if self.chooser.kit.format == Format::Files { MAX_SPARE } else { usize::MAX };
        self.put_free_on_pads(|role| spare.iter().filter(|&&own| own == role).count() <= max_spare);
    }

    fn put_percussion_on_pads(&mut self, placings: Vec<Placing>) {
        for Placing { drums, place, .. } in placings {
            if let Some(part) = self.free_part(true) {
                // The instruments of `perc` have their keys anyway.
                self.put_on_pad(drums, part, place.key().filter(|_| part != place.part));
            }
        }
    }

    /// Gives pads to the free drums with some roles. The first of each name comes before any second.
    fn put_free_on_pads(&mut self, is_wanted: impl Fn(Role) -> bool) {
        let mut wanted_roles = Vec::<(Role, bool)>::new();
        let mut patterns = HashMap::<String, usize>::new();
        let mut wanted = Vec::new();
        for (index, drum) in self.chooser.free().filter(|(_, drum)| drum.naming.role != Role::Loop) {
            let role = drum.naming.role;
            if wanted_roles.iter().all(|&(own, _)| own != role) {
                wanted_roles.push((role, is_wanted(role)));
            }
            if wanted_roles.contains(&(role, true)) {
                wanted.push((
                    *patterns
                        .entry(self.chooser.name(index).pattern())
                        .and_modify(|count| *count += 1)
                        .or_default(),
                    index,
                ));
            }
        }
        wanted.sort_unstable();
        for (_, index) in wanted.into_iter().take(MAX_TRIED) {
            let has_pad = self.free_part_for(index).is_some();
            if has_pad && self.chooser.is_free(index) && self.chooser.is_one_shot(index) {
                self.put_free_on_pad(index, None);
            }
        }
    }

    fn free_part(&self, may_be_perc: bool) -> Option<usize> {
        let parts = FREE_PARTS.iter().filter_map(|&id| find_part(id).ok());
        let mut parts = parts.filter(|&part| may_be_perc || part != Place::of(Other).part);
        parts.find(|&part| self.is_open(Place { part, stroke: Stroke::PLAIN }))
    }

    /// Grooves play `perc`, so it is no place for a second kick.
    fn free_part_for(&self, index: usize) -> Option<usize> {
        let naming = Naming { is_doubtful: false, ..self.chooser.kit.drums[index].naming };
        self.free_part(!naming.contradicts(Place::of(Other).part))
    }

    /// Gives a drum the next free part, and returns whether there was one.
    fn put_free_on_pad(&mut self, index: usize, key: Option<u8>) -> bool {
        let Some(part) = self.free_part_for(index) else { return false };
        let drums = self.chooser.take(index);
        self.put_on_pad(drums, part, key);
        true
    }

    /// The part moves to the `key`, unless that is some part's own.
    fn put_on_pad(&mut self, drums: Vec<usize>, part: usize, key: Option<u8>) {
        let key = key.filter(|&key| (0..PART_COUNT).all(|part| catalog().default_key(part) != key));
        self.placings.push(Placing { drums, place: Place { part, stroke: Stroke::PLAIN }, key });
    }
}
