//! Which parts a key plays.

use std::ops::RangeInclusive;

use crate::kit::{
    Globals, KeyMapChoice, KeyMode, MappedKey, PART_COUNT, PARTS, Patch, Root, Routing, Stroke, catalog,
};
use crate::sequencer::PATTERNS;
use crate::voices::Percussion;

/// MIDI channel 10, counted from 0.
pub const KIT_CHANNEL: u8 = 9;
/// The keys on which the `original` map plays `perc`.
const ORIGINAL_SPARE_KEYS: RangeInclusive<u8> = 35..=81;

/// One key's stroke on each part that the key plays.
#[derive(Clone, Copy)]
pub struct Strokes([Option<Stroke>; PART_COUNT]);

impl Strokes {
    fn from_fn(stroke_on: impl FnMut(usize) -> Option<Stroke>) -> Self {
        Self(std::array::from_fn(stroke_on))
    }

    pub fn only(part: usize, stroke: Stroke) -> Self {
        Self::from_fn(|own| (own == part).then_some(stroke))
    }

    /// Adds the parts that follow those that are struck. Each is transposed as far as its leader is or, if a key gave
    /// the pitch, plays that `chromatic_key`.
    pub fn with_followers(self, patch: &Patch, chromatic_key: Option<u8>) -> Self {
        let root_of = |part: usize| patch.family(part).root(patch);
        Self::from_fn(|part| {
            self.on(part).or_else(|| {
                let (leader, stroke) =
                    patch.leaders(part).find_map(|leader| Some((leader, self.on(leader)?)))?;
                let same = match (chromatic_key, root_of(leader).semitones_of(stroke)) {
                    (Some(key), _) => root_of(part).stroke_on_key(key),
                    (None, 0) => Stroke::PLAIN,
                    (None, semitones) => root_of(part).stroke_at(semitones),
                };
                Some(Stroke { articulation: stroke.articulation, ..same })
            })
        })
    }

    fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if self.0.iter().any(Option::is_some) { self } else { other() }
    }

    pub fn on(&self, part: usize) -> Option<Stroke> {
        self.0[part]
    }

    pub fn by_part(self) -> impl Iterator<Item = (usize, Stroke)> {
        (0..PART_COUNT).filter_map(move |part| Some((part, self.0[part]?)))
    }
}

pub struct KeyMap<'a> {
    patch: &'a Patch,
    keys: KeyMode,
    choice: KeyMapChoice,
}

impl<'a> KeyMap<'a> {
    pub fn new(patch: &'a Patch) -> Self {
        let Globals { keys, key_map, .. } = catalog().globals.read(patch);
        Self { patch, keys, choice: key_map }
    }

    /// The part that has the whole keyboard, if one does.
    pub fn only_part(&self) -> Option<usize> {
        if let KeyMode::Part(part) = self.keys { Some(part) } else { None }
    }

    pub fn separates_channels(&self) -> bool {
        self.keys == KeyMode::Multi
    }

    pub fn choice(&self) -> KeyMapChoice {
        self.choice
    }

    /// Whether the keys play General MIDI's kit, which has a channel's volume, pan and expression.
    pub fn is_general_midi(&self) -> bool {
        self.choice == KeyMapChoice::GeneralMidi && self.only_part().is_none()
    }

    /// Whether the kit is on channel 10 alone.
    pub fn has_kit_channel(&self) -> bool {
        self.separates_channels() || self.is_general_midi()
    }

    /// Whether a channel is some other instrument's, so that nothing on it is for Squall.
    pub fn ignores(&self, channel: u8) -> bool {
        self.keys == KeyMode::Kit && self.is_general_midi() && channel != KIT_CHANNEL
    }

    /// Returns the pattern that a key picks. The kit's lowest keys pick patterns, unless a part has been put there.
    pub fn pattern_for(&self, channel: u8, key: u8) -> Option<usize> {
        let is_kit = self.keys == KeyMode::Kit || (self.keys == KeyMode::Multi && channel == KIT_CHANNEL);
        let is_free = || self.strokes(channel, key).by_part().next().is_none();
        (is_kit && !self.is_general_midi() && usize::from(key) < PATTERNS && is_free()).then_some(key.into())
    }

    /// Returns whether the keys of a channel play pitches, and not the kit.
    pub fn is_chromatic(&self, channel: u8) -> bool {
        self.only_part().is_some() || (self.separates_channels() && channel != KIT_CHANNEL)
    }

    /// Returns the strokes that a key plays. Parts that share a key or a channel all play, as layers.
    pub fn strokes(&self, channel: u8, key: u8) -> Strokes {
        let chromatic = |part: usize| self.patch.family(part).root(self.patch).stroke_on_key(key);
        match self.keys {
            _ if self.ignores(channel) => Strokes::from_fn(|_| None),
            KeyMode::Part(played) => Strokes::from_fn(|part| (part == played).then(|| chromatic(part))),
            KeyMode::Multi if channel != KIT_CHANNEL => Strokes::from_fn(|part| {
                (self.routing(part).channel.checked_sub(1) == Some(channel)).then(|| chromatic(part))
            }),
            KeyMode::Kit | KeyMode::Multi => self.strokes_in_kit(key),
        }
    }

    /// A key that the user gave to a part comes first. Then come the map's fixed keys, the parts' own keys, their
    /// other keys and the spare ones. General MIDI has only its fixed keys and the percussion.
    fn strokes_in_kit(&self, key: u8) -> Strokes {
        let is_exact = self.is_general_midi();
        let own = |part: usize| (!is_exact && self.routing(part).key == key).then_some(Stroke::PLAIN);
        let is_moved = |part: usize| catalog().default_key(part) != key;
        let fixed = self.fixed_key(key);
        let other = |part: usize| {
            let found = PARTS[part].other_keys.iter().find(|(other, _)| *other == key);
            found.map(|(_, stroke)| *stroke).filter(|_| !is_exact)
        };
        let spare = if self.choice == KeyMapChoice::Original {
            ORIGINAL_SPARE_KEYS
                .contains(&key)
                .then(|| Stroke { is_chromatic: false, ..Root::OwnPitch.stroke_on_key(key) })
        } else {
            Percussion::on_key(key).map(|percussion| Stroke { percussion: Some(percussion), ..Stroke::PLAIN })
        };
        Strokes::from_fn(|part| own(part).filter(|_| fixed.is_none() || is_moved(part)))
            .or_else(|| {
                Strokes::from_fn(|part| fixed.filter(|fixed| fixed.part == part).map(|fixed| fixed.stroke))
            })
            .or_else(|| Strokes::from_fn(other))
            .or_else(|| Strokes::from_fn(|part| spare.filter(|_| PARTS[part].plays_percussion)))
    }

    pub fn fixed_key(&self, key: u8) -> Option<&'static MappedKey> {
        self.choice.fixed_keys().iter().find(|fixed| fixed.key == key)
    }

    /// The key of the kit for a stroke other than the part's plain one, if it has a key: an instrument, an articulation,
    /// or a pitch such as that of a floor tom.
    pub fn key_for(&self, part: usize, stroke: Stroke) -> Option<u8> {
        if let Some(percussion) = stroke.percussion {
            return Some(percussion.instrument().key);
        }
        let fixed = self.choice.fixed_keys().iter().map(|fixed| fixed.key);
        let mut keys = fixed
            .chain(PARTS[part].other_keys.iter().map(|&(key, _)| key))
            .filter(|_| stroke != Stroke::PLAIN);
        keys.find(|&key| self.strokes_in_kit(key).on(part) == Some(stroke))
    }

    fn routing(&self, part: usize) -> Routing {
        catalog().parts[part].routing.read(self.patch)
    }
}
