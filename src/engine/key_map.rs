//! Which parts a key plays.

use std::ops::RangeInclusive;

use crate::kit::{KeyMode, PART_COUNT, PARTS, Patch, Routing, Stroke, catalog};
use crate::sequencer::PATTERNS;

/// MIDI channel 10, counted from 0.
pub const KIT_CHANNEL: u8 = 9;
/// The key that plays a part at its own pitch.
pub const ROOT_KEY: i16 = 60;
const GENERAL_MIDI_PERCUSSION: RangeInclusive<u8> = 35..=81;

/// How one key plays each part, if it does.
#[derive(Clone, Copy)]
pub struct Strokes([Option<Stroke>; PART_COUNT]);

impl Strokes {
    fn from_fn(stroke_on: impl FnMut(usize) -> Option<Stroke>) -> Self {
        Self(std::array::from_fn(stroke_on))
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
}

impl<'a> KeyMap<'a> {
    pub fn new(patch: &'a Patch) -> Self {
        Self { patch, keys: catalog().globals.read(patch).keys }
    }

    /// The part that has the whole keyboard, if one does.
    pub fn only_part(&self) -> Option<usize> {
        if let KeyMode::Part(part) = self.keys { Some(part) } else { None }
    }

    pub fn separates_channels(&self) -> bool {
        self.keys == KeyMode::Multi
    }

    /// The lowest keys of the kit pick patterns, unless a part has been put there.
    pub fn pattern_for(&self, channel: u8, key: u8) -> Option<usize> {
        let is_kit = self.keys == KeyMode::Kit || (self.keys == KeyMode::Multi && channel == KIT_CHANNEL);
        (is_kit && usize::from(key) < PATTERNS && self.strokes(channel, key).by_part().next().is_none())
            .then_some(key.into())
    }

    /// Parts that share a key or a channel all play, as layers.
    pub fn strokes(&self, channel: u8, key: u8) -> Strokes {
        let pitched = Stroke::pitched(i16::from(key) - ROOT_KEY);
        let chromatic = |part: usize| {
            if catalog().parts[part].root_note.is_some() {
                Stroke { key: Some(key), ..Stroke::PLAIN }
            } else {
                Stroke { is_chromatic: true, ..pitched }
            }
        };
        match self.keys {
            KeyMode::Part(played) => Strokes::from_fn(|part| (part == played).then(|| chromatic(part))),
            KeyMode::Multi if channel != KIT_CHANNEL => Strokes::from_fn(|part| {
                (self.routing(part).channel.checked_sub(1) == Some(channel)).then(|| chromatic(part))
            }),
            KeyMode::Kit | KeyMode::Multi => self.strokes_in_kit(key, pitched),
        }
    }

    /// A key that the user gave to a part comes before the fixed keys, and those before the spare ones.
    fn strokes_in_kit(&self, key: u8, pitched: Stroke) -> Strokes {
        let fixed = |part: usize| {
            PARTS[part].other_keys.iter().find(|(other, _)| *other == key).map(|(_, stroke)| *stroke)
        };
        let spare = |part: usize| {
            (PARTS[part].takes_spare_keys && GENERAL_MIDI_PERCUSSION.contains(&key)).then_some(pitched)
        };
        Strokes::from_fn(|part| (self.routing(part).key == key).then_some(Stroke::PLAIN))
            .or_else(|| Strokes::from_fn(fixed))
            .or_else(|| Strokes::from_fn(spare))
    }

    fn routing(&self, part: usize) -> Routing {
        catalog().parts[part].routing.read(self.patch)
    }
}
