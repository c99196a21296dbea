//! Choosing among a kit's drums, by their names and then by their sounds. Only the files that are in question are
//! measured.

use std::cell::{OnceCell, RefCell};
use std::cmp::Reverse;

use super::drum::{Drum, Format, SourceKit};
use super::names::Role;
use super::place::Place;
use super::relatives::{self, Name};
use crate::files::Error;
use crate::fit::Timbre;
use crate::kit::{DrumKind, Stroke};
use crate::voices::Articulation;

/// The most named drums that are measured for one place, and the most nameless ones in a kit.
const MAX_TRIED: usize = 12;
const MAX_NAMELESS: usize = 160;
/// A sound suits a kind of drum whose [doubt](Timbre::doubt) is no more than this.
const MAX_DOUBT: f32 = 3.0;
/// A hi-hat that lasts longer than this is open.
const CLOSED_SECONDS: f32 = 0.22;
const ONE_SHOT_SECONDS: f32 = 3.5;
/// The penalties of a drum that only stands in for a place.
const VAGUE_PENALTY: u8 = 1;
const STAND_IN_PENALTY: u8 = 10;

pub struct Chooser {
    pub kit: SourceKit,
    timbres: Vec<OnceCell<Option<Timbre>>>,
    names: Vec<OnceCell<Name>>,
    is_taken: Vec<bool>,
    /// Why files could not be measured.
    faults: RefCell<Vec<Error>>,
    /// The drum that was taken first. Others that are named like it belong to its set.
    first: Option<usize>,
}

impl Chooser {
    pub fn new(kit: SourceKit) -> Self {
        let count = kit.drums.len();
        Self {
            kit,
            timbres: vec![OnceCell::new(); count],
            names: (0..count).map(|_| OnceCell::new()).collect(),
            is_taken: vec![false; count],
            faults: RefCell::default(),
            first: None,
        }
    }

    /// Returns a drum's timbre, unless it is silent or cannot be read.
    pub fn timbre(&self, index: usize) -> Option<&Timbre> {
        let measure = || {
            let source = self.kit.drums[index].main_source();
            let measured = super::mixing::timbre_of(source);
            measured.map_err(|error| self.faults.borrow_mut().push(error)).ok()
        };
        self.timbres[index].get_or_init(measure).as_ref()
    }

    pub fn name(&self, index: usize) -> &Name {
        self.names[index].get_or_init(|| Name::of(&self.kit.drums[index].id))
    }

    pub fn take_faults(&self) -> Vec<Error> {
        self.faults.take()
    }

    /// Returns the drums that have not been taken.
    pub fn free(&self) -> impl Iterator<Item = (usize, &Drum)> {
        self.kit.drums.iter().enumerate().filter(|&(index, _)| !self.is_taken[index])
    }

    pub fn is_free(&self, index: usize) -> bool {
        !self.is_taken[index]
    }

    /// Returns whether a drum can be read, and dies away as a hit does and a loop does not.
    pub fn is_one_shot(&self, index: usize) -> bool {
        let has_died_away =
            |timbre: &Timbre| timbre.seconds < ONE_SHOT_SECONDS || self.kit.format != Format::Files;
        self.timbre(index).is_some_and(has_died_away)
    }

    /// Returns the drums that are one with a drum, which are its other files if the kit is only files.
    pub fn relatives(&self, index: usize) -> Vec<usize> {
        if self.kit.format != Format::Files {
            return vec![index];
        }
        let drums = &self.kit.drums;
        let alike = (0..drums.len()).filter(|&other| drums[other].naming.role == drums[index].naming.role);
        let names = Vec::from_iter(alike.map(|other| (other, self.name(other))));
        let mut found = relatives::find(self.name(index), &names, |other| self.timbre(other).cloned())
            .unwrap_or(vec![index]);
        found.retain(|&other| other == index || !self.is_taken[other]);
        found
    }

    /// Returns the louder of a drum's first and last file, since a soft hit says little of what the drum is.
    fn hardest_relative(&self, index: usize) -> usize {
        let relatives = self.relatives(index);
        let level_db = |index: usize| self.timbre(index).map_or(f32::MIN, |timbre| timbre.level_db);
        let ends = [relatives.first(), relatives.last()].into_iter().flatten().copied();
        ends.max_by(|&a, &b| level_db(a).total_cmp(&level_db(b))).unwrap_or(index)
    }

    /// Takes a drum and its relatives, and returns their indices.
    pub fn take(&mut self, index: usize) -> Vec<usize> {
        let relatives = self.relatives(index);
        relatives.iter().for_each(|&own| self.is_taken[own] = true);
        self.first.get_or_insert(index);
        relatives
    }

    /// Returns whether a drum sounds as if it could be of a kind.
    pub fn suits(&self, index: usize, kind: DrumKind) -> bool {
        self.timbre(index).is_some_and(|timbre| {
            let is_said = matches!(self.kit.drums[index].naming.role, Role::Hat | Role::Cymbal)
                && !self.kit.drums[index].naming.is_doubtful;
            let is_near = is_said || kind == DrumKind::Other || timbre.doubt(kind) <= MAX_DOUBT;
            is_near
                && match kind {
                    DrumKind::ClosedHat => timbre.seconds <= CLOSED_SECONDS,
                    DrumKind::OpenHat => timbre.seconds > CLOSED_SECONDS,
                    DrumKind::Ride => timbre.doubt(kind) < timbre.doubt(DrumKind::Crash),
                    _ => true,
                }
        })
    }

    /// Returns the free drums whose names allow a place, from the best, each with its penalty.
    pub fn candidates(&self, place: Place) -> Vec<(usize, u8)> {
        let ranked = self.free().filter_map(|(index, drum)| {
            let penalty = drum.naming.penalty + penalty_for(drum.naming.role, place)?;
            let is_on_other_key = drum.key != place.key();
            Some((
                (drum.naming.is_doubtful, penalty, is_on_other_key, Reverse(self.likeness_to_first(drum))),
                index,
            ))
        });
        let mut ranked = Vec::from_iter(ranked);
        ranked.sort_unstable();
        ranked.into_iter().map(|((_, penalty, ..), index)| (index, penalty)).collect()
    }

    /// Returns how many of its folders and the first words of its name a drum shares with the first that was taken.
    pub fn likeness_to_first(&self, drum: &Drum) -> usize {
        let pieces = |id: &'_ str| Vec::from_iter(id.split(['/', ' ', '_', '-']).map(str::to_owned));
        let first = self.first.map(|first| pieces(&self.kit.drums[first].id)).unwrap_or_default();
        first.iter().zip(pieces(&drum.id)).take_while(|(own, other)| *own == other).count()
    }

    /// Returns the drum whose name best fits a place. Of several that are named as well, it is the first that sounds
    /// right.
    pub fn best_named(&self, place: Place) -> Option<usize> {
        // A side stick sounds nothing like a snare.
        let kind = place
            .kind()
            .filter(|_| place.stroke.articulation != Articulation::SideStick)
            .unwrap_or(DrumKind::Other);
        let candidates = self.candidates(place);
        // Each drum is tried once, however many layers it has.
        let mut seen = Vec::new();
        let is_new = |&&(index, _): &&(usize, u8)| {
            !seen.contains(&index)
                && self.timbre(index).inspect(|_| seen.extend(self.relatives(index))).is_some()
        };
        let readable =
            Vec::from_iter(candidates.iter().take(MAX_TRIED * MAX_TRIED).filter(is_new).take(MAX_TRIED));
        let readable = readable.into_iter();
        let &(best, best_penalty) = readable.clone().next()?;
        let naming = |index: usize| self.kit.drums[index].naming;
        let is_exact = |index: usize| !naming(index).is_doubtful && matches!(naming(index).role, Role::At(_));
        let tried = readable
            .take_while(|&&(index, penalty)| !is_exact(best) || (is_exact(index) && penalty == best_penalty));
        let mut tried = tried.map(|&(index, _)| index);
        let is_judged = place.stroke == Stroke::PLAIN || !is_exact(best);
        let sure = tried.clone().filter(|&index| !naming(index).is_doubtful);
        tried.find(|&index| !is_judged || self.suits(self.hardest_relative(index), kind)).or_else(|| {
            match kind {
                _ if is_exact(best) => Some(best),
                DrumKind::ClosedHat => sure
                    .filter(|&index| naming(index).role != Role::Cymbal)
                    .min_by_key(|&index| self.timbre(index).map(|timbre| timbre.seconds.to_bits())),
                DrumKind::Crash => sure.into_iter().next(),
                _ => None,
            }
        })
    }

    /// Returns the free drums whose names say nothing that is sure, or as many as are measured from all through the kit.
    pub fn nameless(&self) -> Vec<usize> {
        let is_nameless = |drum: &Drum| match drum.naming.role {
            Role::Other | Role::Loop => false,
            _ => drum.naming.sure_part().is_none(),
        };
        let all =
            Vec::from_iter((0..self.kit.drums.len()).filter(|&index| is_nameless(&self.kit.drums[index])));
        let spread = all.iter().copied().step_by(all.len().div_ceil(MAX_NAMELESS).max(1));
        spread.filter(|&index| !self.is_taken[index]).collect()
    }

    /// Returns the nameless drum that sounds most like a kind. With `must_be_likeliest`, it must be more like that than
    /// any other.
    pub fn best_sounding(&self, kind: DrumKind, must_be_likeliest: bool) -> Option<usize> {
        let scored =
            self.nameless().into_iter().filter(|&index| self.suits(index, kind)).filter_map(|index| {
                let timbre =
                    self.timbre(index).filter(|timbre| !must_be_likeliest || timbre.likely_kind() == kind)?;
                Some((index, timbre.doubt(kind)))
            });
        scored.min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(index, _)| index)
    }
}

/// Returns what a drum loses by going to a place, if its role allows that at all.
fn penalty_for(role: Role, place: Place) -> Option<u8> {
    let is_plain_of = |kinds: [DrumKind; 2]| kinds.map(Place::of).contains(&place);
    match role {
        Role::At(own) if own == place.unpitched() => Some(0),
        Role::At(own) if own.part == place.part => match (own.stroke.articulation, place.stroke.articulation)
        {
            (Articulation::Rim, Articulation::SideStick) => Some(STAND_IN_PENALTY),
            (Articulation::Plain | Articulation::SideStick, _) => None,
            (_, Articulation::Plain) => Some(STAND_IN_PENALTY),
            _ => None,
        },
        Role::Hat => is_plain_of([DrumKind::ClosedHat, DrumKind::OpenHat]).then_some(VAGUE_PENALTY),
        Role::Cymbal if place == Place::of(DrumKind::ClosedHat) => Some(STAND_IN_PENALTY),
        Role::Cymbal => is_plain_of([DrumKind::Crash, DrumKind::Ride]).then_some(VAGUE_PENALTY),
        _ => None,
    }
}
