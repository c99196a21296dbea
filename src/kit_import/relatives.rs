//! Finding the files that are one drum, struck with different force or several times over.
//!
//! Their names differ only in a number or a word for the force. So do those of a pack's many kicks, so the sound decides.

use super::names::{is_among, is_number, words_of};
use super::vocabulary::{FORCE_PREFIXES, FORCES, ROUND_PREFIXES};
use crate::fit::Timbre;

/// The most files that are measured to decide on one set.
const MAX_MEASURED: usize = 8;
/// The greatest [distance](Timbre::distance_db) between neighbours in level, where the names tell of forces or turns.
const NAMED_DB: f32 = 9.0;

/// A hit has a pitch if one peak has this share of its energy.
const PITCHED_DB: f32 = -6.0;

/// What files that are only numbered must show.
struct Evidence {
    /// Whether the level must rise or fall with the number.
    is_ordered: bool,
    min_spread_db: f32,
    max_distance_db: f32,
    /// How far from the median a hit is in tune, and the share of the hits that must be.
    max_semitones: f32,
    min_in_tune: f32,
    /// The factor by which neighbours may differ in length.
    max_length_ratio: f32,
    max_files: usize,
}

/// The wider and the more orderly the levels are spread, the more the hits may differ, as soft and hard ones do.
#[rustfmt::skip]
const EVIDENCE: [Evidence; 2] = [
    Evidence { is_ordered: false, min_spread_db: 4.0, max_distance_db: 4.5, max_semitones: 1.0, min_in_tune: 1.0, max_length_ratio: 1.8, max_files: 16 },
    Evidence { is_ordered: true, min_spread_db: 10.0, max_distance_db: 6.5, max_semitones: 2.0, min_in_tune: 0.6, max_length_ratio: 3.0, max_files: 128 },
];
/// In an ordered set, this share of the pairs is in order. Two toms can be that by chance, so it has at least three hits.
const ORDERED_SHARE: f32 = 0.85;

/// A file's name, apart from its force and its turn.
pub struct Name {
    folder: String,
    words: Vec<String>,
    /// The force that the name gives, on a scale of its own.
    pub force: Option<u32>,
    has_tags: bool,
}

impl Name {
    /// `id` is a path with slashes, without its extension.
    pub fn of(id: &str) -> Self {
        let (folder, stem) = id.rsplit_once('/').unwrap_or(("", id));
        let mut name = Self { folder: folder.to_owned(), words: Vec::new(), force: None, has_tags: false };
        let mut words = words_of(stem).into_iter().peekable();
        while let Some(word) = words.next() {
            let is_force = is_among(&word, FORCE_PREFIXES);
            let is_prefix = is_force || is_among(&word, ROUND_PREFIXES);
            if let Some(number) = words.next_if(|next| is_prefix && is_number(next)) {
                name.force = number.parse().ok().filter(|_| is_force).or(name.force);
            } else if let Some(force) =
                FORCES.iter().position(|list| is_among(&word, list)).filter(|_| !name.words.is_empty())
            {
                name.force = Some(force as u32);
            } else {
                name.words.push(word);
                continue;
            }
            name.has_tags = true;
        }
        name
    }

    /// Returns what is left of the name without any number. Files that share it are takes or versions of one sound.
    pub fn pattern(&self) -> String {
        let words = self.words.iter().filter(|word| !is_number(word));
        words.fold(self.folder.clone(), |pattern, word| pattern + "/" + word)
    }

    /// Returns whether two names are the same but for the numbers in some places.
    fn matches(&self, other: &Self, is_free: impl Fn(usize) -> bool) -> bool {
        let is_same = |(index, (own, other)): (usize, (&String, &String))| {
            own == other || (is_free(index) && is_number(own) && is_number(other))
        };
        self.words.len() == other.words.len()
            && self.folder == other.folder
            && self.words.iter().zip(&other.words).enumerate().all(is_same)
    }
}

/// Returns the indices of the files that are one drum with the file that has the name `own`. `names` holds those that could
/// be, and so that file too.
pub fn find(
    own: &Name,
    names: &[(usize, &Name)],
    timbre_of: impl Fn(usize) -> Option<Timbre>,
) -> Option<Vec<usize>> {
    let set = |is_free: &dyn Fn(usize) -> bool| {
        Vec::from_iter(names.iter().filter(|(_, name)| own.matches(name, is_free)).map(|&(index, _)| index))
    };
    let is_one_drum = |set: &Vec<usize>, is_named: bool| {
        let measured =
            set.iter().step_by(set.len().div_ceil(MAX_MEASURED)).filter_map(|&index| timbre_of(index));
        set.len() > 1 && are_one_drum(measured.collect(), set.len(), is_named)
    };
    let tagged = set(&|_| false);
    let has_tags = names.iter().any(|(index, name)| name.has_tags && tagged.contains(index));
    // Every number may vary, as in "12_snare_v3", or any one of them. The last is the likeliest.
    let numbers = (0..own.words.len()).rev().filter(|&place| is_number(&own.words[place]));
    let mut untagged = [set(&|_| true)].into_iter().chain(numbers.map(|place| set(&|other| other == place)));
    let found = Some(tagged.clone()).filter(|set| is_one_drum(set, has_tags));
    found.or_else(|| untagged.find(|set| is_one_drum(set, false)))
}

/// Returns whether some hits from a set of files sound like one drum. They are in the order of their names. With
/// `is_named`, those say that they are one.
fn are_one_drum(mut hits: Vec<Timbre>, files: usize, is_named: bool) -> bool {
    let pairs = hits
        .iter()
        .enumerate()
        .flat_map(|(index, a)| hits[index + 1..].iter().map(move |b| a.level_db < b.level_db));
    let rising = pairs.clone().filter(|&rises| rises).count() as f32 / pairs.count().max(1) as f32;
    let is_ordered = hits.len() > 2 && rising.max(1.0 - rising) >= ORDERED_SHARE;
    let is_pitched = |hit: &Timbre| hit.peak_share_db() > PITCHED_DB;
    let mut pitches = Vec::from_iter(hits.iter().filter(|hit| is_pitched(hit)).map(|hit| hit.pitch_hz));
    pitches.sort_by(f32::total_cmp);
    hits.sort_by(|a, b| a.level_db.total_cmp(&b.level_db));
    let [softest, .., hardest] = &hits[..] else { return false };

    // The softest hit of a long set is often little more than noise, so one neighbour in five may differ.
    let are_mostly = |are_alike: &dyn Fn(&Timbre, &Timbre) -> bool| {
        hits.windows(2).filter(|pair| !are_alike(&pair[0], &pair[1])).count() <= hits.len() / 5
    };
    let ratio = |a: f32, b: f32| (a / b).max(b / a);
    let shows = |evidence: &Evidence| {
        let is_in_tune = |hit: &Timbre| {
            !is_pitched(hit)
                || 12.0 * ratio(hit.pitch_hz, pitches[pitches.len() / 2]).log2() <= evidence.max_semitones
        };
        (is_ordered || !evidence.is_ordered)
            && files <= evidence.max_files
            && hardest.level_db - softest.level_db >= evidence.min_spread_db
            && hits.iter().filter(|hit| is_in_tune(hit)).count() as f32
                >= evidence.min_in_tune * hits.len() as f32
            && are_mostly(&|a, b| {
                a.distance_db(b) <= evidence.max_distance_db
                    && ratio(a.seconds, b.seconds) <= evidence.max_length_ratio
            })
    };
    if is_named { are_mostly(&|a, b| a.distance_db(b) <= NAMED_DB) } else { EVIDENCE.iter().any(shows) }
}
