//! What each key is called, for a host's piano roll and for sample packs.

use super::key_map::{KIT_CHANNEL, KeyMap};
use crate::kit::{Globals, PARTS, ParamIndex, Patch, Routing, catalog};
use crate::voices::Articulation;

/// A key of the kit.
pub struct KitKey {
    pub key: u8,
    /// Such as "Tom +3" or "Ride Bell". Keys with the same name have the same sound.
    pub name: String,
    /// The parts that it plays; none if it picks a pattern.
    pub parts: Vec<usize>,
}

/// How the keyboard is laid out.
pub enum KeyLayout {
    /// The kit, on one channel (counted from 0) or on all.
    Kit { channel: Option<u8>, keys: Vec<KitKey> },
    /// One part at any pitch.
    Part(usize),
}

impl KeyLayout {
    pub fn of(patch: &Patch) -> Self {
        let key_map = KeyMap::new(patch);
        key_map.only_part().map_or_else(
            || Self::Kit {
                channel: key_map.separates_channels().then_some(KIT_CHANNEL),
                keys: (0..128).filter_map(|key| kit_key(&key_map, key)).collect(),
            },
            Self::Part,
        )
    }

    /// Whether a parameter can change the layout.
    pub fn depends_on(param: ParamIndex) -> bool {
        let key_of = |part: usize| catalog().parts[part].routing[Routing::key];
        param == catalog().globals[Globals::keys] || catalog().params[param].part.map(key_of) == Some(param)
    }
}

fn kit_key(key_map: &KeyMap, key: u8) -> Option<KitKey> {
    if let Some(pattern) = key_map.pattern_for(KIT_CHANNEL, key) {
        return Some(KitKey { key, name: format!("Pattern {}", pattern + 1), parts: Vec::new() });
    }
    let strokes = key_map.strokes(KIT_CHANNEL, key).by_part().map(|(part, stroke)| {
        let detail = match stroke.articulation {
            Articulation::Plain if stroke.semitones == 0 => "",
            Articulation::Plain => &format!(" {:+}", stroke.semitones),
            Articulation::SideStick => " Side Stick",
            Articulation::Pedal => " Pedal",
            Articulation::China => " China",
            Articulation::Splash => " Splash",
            Articulation::Bell => " Bell",
        };
        (part, format!("{}{detail}", PARTS[part].name))
    });
    let (parts, names): (Vec<_>, Vec<_>) = strokes.unzip();
    (!parts.is_empty()).then(|| KitKey { key, name: names.join(" and "), parts })
}
