//! Which parts a key plays.

use std::ops::RangeInclusive;

use crate::kit::{Globals, KeyMode, PART_COUNT, PARTS, Patch, Routing, Stroke, Values, catalog};
use crate::sequencer::PATTERNS;

/// MIDI channel 10, counted from 0.
pub const KIT_CHANNEL: u8 = 9;
/// The key that plays a part at its own pitch.
pub const ROOT_KEY: i16 = 60;
const GENERAL_MIDI_PERCUSSION: RangeInclusive<u8> = 35..=81;

/// How one key plays each part, if it does.
#[derive(Clone, Copy)]
pub struct Route([Option<Stroke>; PART_COUNT]);

impl Route {
    fn from_fn(stroke_on: impl FnMut(usize) -> Option<Stroke>) -> Self {
        Self(std::array::from_fn(stroke_on))
    }

    fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if self.0.iter().any(Option::is_some) { self } else { other() }
    }

    pub fn stroke_on(&self, part: usize) -> Option<Stroke> {
        self.0[part]
    }

    pub fn strokes(self) -> impl Iterator<Item = (usize, Stroke)> {
        (0..PART_COUNT).filter_map(move |part| Some((part, self.0[part]?)))
    }
}

pub struct Router<'a> {
    patch: &'a Patch,
    keys: KeyMode,
}

impl<'a> Router<'a> {
    pub fn new(patch: &'a Patch) -> Self {
        Self { patch, keys: patch.read::<Globals>(catalog().globals.clone()).keys }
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
        (is_kit && usize::from(key) < PATTERNS && self.route(channel, key).strokes().next().is_none())
            .then_some(key.into())
    }

    /// Parts that share a key or a channel all play, as layers.
    pub fn route(&self, channel: u8, key: u8) -> Route {
        let pitched = Stroke::pitched(i16::from(key) - ROOT_KEY);
        let chromatic = |part: usize| {
            if PARTS[part].is_in_tune { Stroke { key: Some(key), ..Stroke::PLAIN } } else { pitched }
        };
        match self.keys {
            KeyMode::Part(played) => Route::from_fn(|part| (part == played).then(|| chromatic(part))),
            KeyMode::Multi if channel != KIT_CHANNEL => Route::from_fn(|part| {
                (self.routing(part).channel.checked_sub(1) == Some(channel)).then(|| chromatic(part))
            }),
            KeyMode::Kit | KeyMode::Multi => self.route_in_kit(key, pitched),
        }
    }

    /// A key that the user gave to a part comes before the fixed keys, and those before the spare ones.
    fn route_in_kit(&self, key: u8, pitched: Stroke) -> Route {
        let fixed = |part: usize| {
            PARTS[part].other_keys.iter().find(|(other, _)| *other == key).map(|(_, stroke)| *stroke)
        };
        let spare = |part: usize| {
            (PARTS[part].takes_spare_keys && GENERAL_MIDI_PERCUSSION.contains(&key)).then_some(pitched)
        };
        Route::from_fn(|part| (self.routing(part).key == key).then_some(Stroke::PLAIN))
            .or_else(|| Route::from_fn(fixed))
            .or_else(|| Route::from_fn(spare))
    }

    fn routing(&self, part: usize) -> Routing {
        catalog().parts[part].routing(self.patch)
    }
}
