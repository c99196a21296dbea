//! What each key is called, for a host's piano roll and for sample packs.

use super::key_map::{KIT_CHANNEL, KeyMap};
use crate::kit::{PARTS, Patch, Stroke};

/// A key of the kit.
#[derive(PartialEq)]
pub struct KitKey {
    pub key: u8,
    /// The key's name, such as "Tom +3" or "Ride Bell". Keys with the same name have the same sound.
    pub name: String,
    /// The parts that the key plays, each with its stroke. A key that picks a pattern has none.
    pub strokes: Vec<(usize, Stroke)>,
}

/// How the keyboard is laid out.
#[derive(PartialEq)]
pub enum KeyLayout {
    /// The kit, on one channel (counted from 0) or on all.
    Kit { channel: Option<u8>, keys: Vec<KitKey> },
    /// One part at any pitch.
    Part(usize),
}

impl KeyLayout {
    pub fn of(patch: &Patch, part_names: &[String]) -> Self {
        let key_map = KeyMap::new(patch);
        key_map.only_part().map_or_else(
            || Self::Kit {
                channel: key_map.has_kit_channel().then_some(KIT_CHANNEL),
                keys: (0..128).filter_map(|key| kit_key(&key_map, key, part_names)).collect(),
            },
            Self::Part,
        )
    }
}

fn kit_key(key_map: &KeyMap, key: u8, part_names: &[String]) -> Option<KitKey> {
    if let Some(pattern) = key_map.pattern_for(KIT_CHANNEL, key) {
        return Some(KitKey { key, name: format!("Pattern {}", pattern + 1), strokes: Vec::new() });
    }
    let strokes: Vec<_> = key_map.strokes(KIT_CHANNEL, key).by_part().collect();
    let name_of = |&(part, stroke): &(usize, Stroke)| {
        let fixed = key_map.fixed_key(key).filter(|fixed| (fixed.part, fixed.stroke) == (part, stroke));
        // A key map's name would be wrong for a part that holds something else.
        let fixed = fixed.filter(|_| part_names[part] == PARTS[part].name);
        let name = stroke
            .percussion
            .map(|percussion| percussion.instrument().name)
            .or(fixed.map(|fixed| fixed.name));
        name.map_or_else(|| format!("{}{}", part_names[part], stroke.suffix()), str::to_owned)
    };
    let name = strokes.iter().map(name_of).collect::<Vec<_>>().join(" and ");
    (!strokes.is_empty()).then_some(KitKey { key, name, strokes })
}
