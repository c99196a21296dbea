//! Which keys of a preset are sampled, and which keys each sample then serves.

use std::ops::RangeInclusive;

use crate::engine::Layout;
use crate::kit::{PARTS, Patch, catalog};
use crate::preset::Preset;

/// A part that follows the keyboard is sampled at each of these Cs.
const PITCHED_KEYS: [u8; 6] = [24, 36, 48, 60, 72, 84];

pub struct Zone {
    /// Made of our own names only, so that it is safe in a path and in SFZ.
    pub name: String,
    /// The key that is played.
    pub key: u8,
    /// Each range of keys that plays it, with the key at which it has its own pitch.
    pub places: Vec<(RangeInclusive<u8>, u8)>,
    pub choke_group: u8,
    /// How long a note takes to end once it is let go; `None` for a one-shot.
    pub release_seconds: Option<f32>,
}

impl Zone {
    fn new(name: &str, key: u8, keys: RangeInclusive<u8>, part: usize, patch: &Patch) -> Self {
        let value = |key: &str| catalog().parts[part].find(key).map(|param| patch.get(param));
        // A sampler is a one-shot in its first mode.
        let is_gated = PARTS[part].follows_note && value("mode") != Some(0.0);
        Self {
            name: name.to_lowercase().replace(' ', "_"),
            key,
            places: vec![(keys, key)],
            choke_group: value("choke").unwrap_or(0.0) as u8,
            release_seconds: value("release").or(value("fade")).filter(|_| is_gated),
        }
    }
}

/// A preset of one part gives that part. A kit gives its drums, and any other part that it changes.
pub fn of(preset: &Preset) -> Vec<Zone> {
    let keys = match Layout::of(&preset.patch) {
        Layout::Kit { keys, .. } => keys,
        Layout::Part(part) => return PITCHED_KEYS.map(|key| pitched(key, part, &preset.patch)).into(),
    };
    let only_part = preset.only_part();
    let is_wanted = |&part: &usize| {
        only_part.map_or(!PARTS[part].follows_note || preset.changes(part), |only| only == part)
    };
    let mut zones = Vec::<Zone>::new();
    for key in keys {
        let Some(part) = key.parts.into_iter().find(is_wanted) else { continue };
        let zone = Zone::new(&key.name, key.key, key.key..=key.key, part, &preset.patch);
        match zones.iter_mut().find(|other| other.name == zone.name) {
            Some(twin) => twin.places.extend(zone.places),
            None => zones.push(zone),
        }
    }
    zones
}

fn pitched(key: u8, part: usize, patch: &Patch) -> Zone {
    let [first, .., last] = PITCHED_KEYS;
    let keys = if key == first { 0 } else { key - 5 }..=if key == last { 127 } else { key + 6 };
    Zone {
        choke_group: 0,
        ..Zone::new(&format!("{} c{}", PARTS[part].name, key / 12 - 1), key, keys, part, patch)
    }
}
