//! Telling what a drum is from its name and the names of its folders.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::place::Place;
use super::vocabulary::{self as words, ENTRIES, Meaning};
use crate::kit::DrumKind;
use crate::voices::Articulation;

/// A word that this share of a kit's names have is the name of the kit.
const COMMON_SHARE: f32 = 0.9;
/// What each fault adds to a [penalty](Naming::penalty).
const UNUSUAL_PENALTY: u8 = 2;
const MIXED_PENALTY: u8 = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    /// The name says nothing.
    #[default]
    Unknown,
    At(Place),
    /// A hi-hat that may be closed or open, and a cymbal that may be a crash or a ride.
    Hat,
    Cymbal,
    /// A sound that is no drum of General MIDI's.
    Other,
    Loop,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Naming {
    pub role: Role,
    /// Whether the word could well mean something else.
    pub is_doubtful: bool,
    /// Of two drums with one role, that with the lower penalty is the plainer.
    pub penalty: u8,
}

impl Naming {
    /// Returns the part that the name is sure of. A hi-hat or a cymbal gives the first of its two parts.
    pub fn sure_part(self) -> Option<usize> {
        let place = match self.role {
            Role::At(place) => place,
            Role::Hat => Place::of(DrumKind::ClosedHat),
            Role::Cymbal => Place::of(DrumKind::Crash),
            Role::Unknown | Role::Other | Role::Loop => return None,
        };
        (!self.is_doubtful).then_some(place.part)
    }

    /// Returns whether the name is sure of another part than this one.
    pub fn contradicts(self, part: usize) -> bool {
        let other_kind = match self.role {
            Role::Hat => Some(DrumKind::OpenHat),
            Role::Cymbal => Some(DrumKind::Ride),
            _ => None,
        };
        self.sure_part().is_some_and(|own| own != part)
            && other_kind.is_none_or(|kind| Place::of(kind).part != part)
    }
}

/// Splits a name into its words and its numbers, in lower case and without accents. A capital starts a word, as in
/// "HHatOpen".
pub fn words_of(name: &str) -> Vec<String> {
    let letters = Vec::from_iter(name.nfd().filter(|&letter| !is_combining_mark(letter)));
    let mut words = vec![String::new()];
    for (index, &letter) in letters.iter().enumerate() {
        let before = index.checked_sub(1).map_or(' ', |before| letters[before]);
        let is_before_lower_case = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        let is_new_capital = letter.is_uppercase() && (before.is_lowercase() || is_before_lower_case);
        if !before.is_alphanumeric() || before.is_numeric() != letter.is_numeric() || is_new_capital {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

pub fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Returns whether a word is in a list of the vocabulary.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|pattern| {
        match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
            (Some(_), Some(_)) => word.contains(pattern.trim_matches('*')),
            (Some(end), None) => word.ends_with(end),
            (None, Some(start)) => word.starts_with(start),
            (None, None) => word == pattern,
        }
    })
}

fn has(words: &[String], list: &str) -> bool {
    words.iter().any(|word| is_among(word, list))
}

/// What a word means, and whether it is sure to.
type Sense = Option<(Meaning, bool)>;

/// Reads the names of one kit. It remembers each word, since a pack repeats them thousands of times.
#[derive(Default)]
struct Reader {
    senses: HashMap<String, Sense>,
    senses_of_pairs: HashMap<String, Sense>,
    /// The words that are left out, since nearly every name has them.
    common: Vec<String>,
}

impl Reader {
    fn sense_of(&mut self, word: &str) -> Sense {
        let look_up = || {
            let sure =
                ENTRIES.iter().find(|entry| is_among(word, entry.words)).map(|entry| (entry.meaning, true));
            let doubtful = || ENTRIES.iter().find(|entry| is_among(word, entry.doubtful_words));
            sure.or_else(|| Some((doubtful()?.meaning, false)))
        };
        *self.senses.entry(word.to_owned()).or_insert_with(look_up)
    }

    /// Two words count as one only where a word of the vocabulary needs both.
    fn sense_of_pair(&mut self, first: &str, second: &str) -> Sense {
        let pair = format!("{first}{second}");
        let spans_both = |pattern: &str| {
            let stem = pattern.trim_matches('*');
            stem.len() > first.len().max(4)
                && (pair == stem || (pattern.ends_with('*') && pair.starts_with(stem)))
        };
        let look_up = || {
            ENTRIES
                .iter()
                .find(|entry| entry.words.split(' ').any(spans_both))
                .map(|entry| (entry.meaning, true))
        };
        *self.senses_of_pairs.entry(format!("{first} {second}")).or_insert_with(look_up)
    }

    /// Returns the meanings of a name's words, with the sure ones first.
    fn meanings(&mut self, words: &[String]) -> Vec<(Meaning, bool)> {
        let mut meanings = Vec::new();
        let mut index = 0;
        while let Some(word) = words.get(index) {
            let of_pair = words.get(index + 1).and_then(|next| self.sense_of_pair(word, next));
            meanings.extend(of_pair.or_else(|| self.sense_of(word)));
            index += 1 + usize::from(of_pair.is_some());
        }
        // "OH" is an overhead microphone if any other drum is named, and "Cymbal" only follows the word that matters.
        let is_overhead = has(words, "oh")
            && !words.iter().any(|word| word != "oh" && self.sense_of(word) == Some((Meaning::Hat, true)));
        let is_general = |meaning| {
            matches!(meaning, Meaning::Cymbal | Meaning::SideStick)
                || (meaning == Meaning::Hat && is_overhead)
        };
        meanings.sort_by_key(|&(meaning, is_sure)| {
            (!is_sure, meaning != Meaning::Other && !is_sure, is_general(meaning))
        });
        if is_overhead
            && meanings
                .iter()
                .any(|&(meaning, is_sure)| is_sure && meaning != Meaning::Hat && meaning != Meaning::Cymbal)
        {
            meanings.retain(|&(meaning, _)| meaning != Meaning::Hat);
        }
        meanings
    }

    /// `names` holds the drum's own name, and then those of its folders from the nearest.
    fn naming(&mut self, names: &[Vec<String>]) -> Naming {
        let without_common = |words: &Vec<String>| {
            let is_common =
                |index: usize| self.common.contains(&words[index]) && !words[..index].contains(&words[index]);
            let kept = (0..words.len()).filter(|&index| !is_common(index) && !is_number(&words[index]));
            Vec::from_iter(kept.map(|index| words[index].clone()))
        };
        let mut names = Vec::from_iter(names.iter().map(without_common));
        // A microphone's folder is named after the drum that it stands by, and has all the others too.
        names.iter_mut().skip(1).filter(|words| has(words, "mic mics")).for_each(Vec::clear);
        let by_name = Vec::from_iter(names.iter().map(|words| self.meanings(words)));
        let first_of = |is_wanted: &dyn Fn(Meaning, bool) -> bool| {
            let firsts =
                by_name.iter().enumerate().filter_map(|(depth, meanings)| Some((depth, *meanings.first()?)));
            firsts.into_iter().find(|&(_, (meaning, is_sure))| is_wanted(meaning, is_sure))
        };
        let found = first_of(&|meaning, is_sure| is_sure && meaning != Meaning::Cymbal)
            .or_else(|| first_of(&|_, is_sure| is_sure))
            .or_else(|| first_of(&|_, _| true));
        let said_at = found.filter(|&(_, (_, is_sure))| is_sure).map_or(names.len(), |(depth, _)| depth);
        let is_loop = |(depth, words): (usize, &Vec<String>)| {
            (depth <= said_at && has(words, words::LOOP))
                || (said_at == names.len() && has(words, words::LIKELY_LOOP))
        };
        if names.iter().enumerate().any(is_loop) {
            return Naming { role: Role::Loop, ..Naming::default() };
        }
        let Some((depth, (meaning, is_sure))) = found else { return Naming::default() };
        let role = role_of(meaning, &names[..names.len().min(depth + 2)]);
        let is_other_drum = |&(other, is_sure): &(Meaning, bool)| {
            is_sure && other != meaning && matches!(other, Meaning::Drum(_) | Meaning::Hat)
        };
        let unusual = names
            .iter()
            .flatten()
            .filter(|word| is_among(word, words::UNUSUAL) || is_among(word, words::LOOP));
        let penalty = UNUSUAL_PENALTY * unusual.count().min(4) as u8
            + MIXED_PENALTY * u8::from(by_name.iter().flatten().any(is_other_drum));
        Naming { role, is_doubtful: !is_sure, penalty }
    }
}

/// Returns the role for a meaning, by the other words of the drum's name and then of its folders'.
fn role_of(meaning: Meaning, names: &[Vec<String>]) -> Role {
    let says = |list: &str| names.iter().any(|words| has(words, list));
    let at = |kind, articulation| Role::At(Place::with(kind, articulation));
    let hat = |words: &Vec<String>| {
        let ways = [
            (words::PEDAL, DrumKind::ClosedHat, Articulation::Pedal),
            (words::HALF_OPEN, DrumKind::OpenHat, Articulation::HalfOpen),
            ("*open*", DrumKind::OpenHat, Articulation::Plain),
            (words::CLOSED, DrumKind::ClosedHat, Articulation::Plain),
            (words::OPEN, DrumKind::OpenHat, Articulation::Plain),
        ];
        ways.into_iter()
            .find(|(list, ..)| has(words, list))
            .map(|(_, kind, articulation)| at(kind, articulation))
    };
    match meaning {
        Meaning::Hat => names.iter().find_map(hat).unwrap_or(Role::Hat),
        Meaning::Cymbal if says("open closed pedal") => names.iter().find_map(hat).unwrap_or(Role::Hat),
        Meaning::Cymbal => Role::Cymbal,
        Meaning::PedalHat => at(DrumKind::ClosedHat, Articulation::Pedal),
        Meaning::SideStick => at(DrumKind::Snare, Articulation::SideStick),
        Meaning::Drum(DrumKind::Snare) if says("*stick* stk ss click") => {
            at(DrumKind::Snare, Articulation::SideStick)
        }
        Meaning::Drum(DrumKind::Snare) if has(&names[0], words::RIM) => {
            at(DrumKind::Snare, Articulation::Rim)
        }
        Meaning::Drum(DrumKind::Ride) if says(words::BELL) => at(DrumKind::Ride, Articulation::Bell),
        Meaning::China => at(DrumKind::Crash, Articulation::China),
        Meaning::Splash => at(DrumKind::Crash, Articulation::Splash),
        Meaning::Drum(DrumKind::Crash) if has(&names[0], "*china*") => {
            at(DrumKind::Crash, Articulation::China)
        }
        Meaning::Drum(DrumKind::Crash) if has(&names[0], "*splash*") => {
            at(DrumKind::Crash, Articulation::Splash)
        }
        Meaning::Drum(kind) => Role::At(Place::of(kind)),
        Meaning::Percussion([plain, low, muted]) => {
            let key = if says(words::LOW) && low != plain {
                low
            } else if says(words::MUTED) {
                muted
            } else {
                plain
            };
            Role::At(Place::of_percussion(key))
        }
        Meaning::Other => Role::Other,
    }
}

/// Reads the names of a kit's drums. Each is a path with slashes, whose last name is the drum's own.
///
/// Words that all of them share are left out, as in "Kick Ass Snare", unless the rest would not name a kit.
pub fn read_all<'a>(paths: impl IntoIterator<Item = &'a str>) -> Vec<Naming> {
    let names = Vec::from_iter(paths.into_iter().map(|path| Vec::from_iter(path.rsplit('/').map(words_of))));
    let mut counts = HashMap::<&String, usize>::new();
    for own in names.iter().filter_map(|names| names.first()) {
        let firsts = own.iter().enumerate().filter(|&(index, word)| !own[..index].contains(word));
        firsts.for_each(|(_, word)| *counts.entry(word).or_default() += 1);
    }
    counts.retain(|_, count| *count as f32 >= COMMON_SHARE * names.len() as f32);
    let mut reader = Reader::default();
    let common = Vec::from_iter(
        counts
            .into_keys()
            .filter(|word| reader.sense_of(word).is_some() || is_among(word, words::LOOP))
            .cloned(),
    );
    if !common.is_empty() {
        reader.common = common;
        let namings = Vec::from_iter(names.iter().map(|names| reader.naming(names)));
        let has_part = |kind| namings.iter().any(|naming| naming.sure_part() == Some(Place::of(kind).part));
        let found =
            [DrumKind::Kick, DrumKind::Snare, DrumKind::ClosedHat].into_iter().filter(|&kind| has_part(kind));
        if found.count() >= 2 {
            return namings;
        }
        reader.common.clear();
    }
    names.iter().map(|names| reader.naming(names)).collect()
}

/// Names a drum by what the names of its files have in common, without their forces and their turns, or else by their
/// folder. Each file is a path with slashes.
pub fn name_of_files(paths: &[String]) -> Option<String> {
    let pieces = |path: &str| {
        let stem = path.rsplit('/').next().unwrap_or_default();
        Vec::from_iter(stem.split([' ', '_', '-']).filter(|piece| !piece.is_empty()).map(str::to_owned))
    };
    let is_tag = |piece: &str| match &words_of(piece)[..] {
        [prefix, number] => {
            is_number(number)
                && (is_among(prefix, words::FORCE_PREFIXES) || is_among(prefix, words::ROUND_PREFIXES))
        }
        _ => false,
    };
    let mut names = paths.first()?.rsplit('/');
    let stem = names.next()?;
    let bare = |piece: &str| piece.trim_end_matches(|letter: char| letter.is_ascii_digit()).to_owned();
    let is_in_all = |piece: &str, form: &dyn Fn(&str) -> String| {
        paths.iter().all(|path| pieces(path).iter().any(|own| form(own) == piece))
    };
    let shared = pieces(stem).into_iter().filter(|piece| !is_tag(piece)).filter_map(|piece| {
        if is_in_all(&piece, &str::to_owned) {
            Some(piece)
        } else {
            Some(bare(&piece)).filter(|piece| is_in_all(piece, &bare))
        }
    });
    let shared = Vec::from_iter(shared.filter(|piece| !piece.is_empty()));
    if shared == pieces(stem) && stem.contains(char::is_alphabetic) {
        return Some(stem.to_owned());
    }
    let name = Vec::from_iter(shared.into_iter().skip_while(|piece| is_number(piece))).join(" ");
    let has_letters = |name: &&str| name.matches(char::is_alphabetic).count() > 1;
    [name.as_str()].into_iter().chain(names).find(has_letters).map(str::to_owned)
}
