//! Which keys of a preset are sampled, and which keys each sample then serves.

use std::ops::RangeInclusive;

use crate::engine::KeyLayout;
use crate::kit::{PARTS, Patch, Routing, Stroke, catalog};
use crate::params::Role;
use crate::preset::Preset;

/// A part that follows the keyboard is sampled at each of these Cs.
const PITCHED_KEYS: [u8; 6] = [24, 36, 48, 60, 72, 84];

/// Keys that play one sample.
pub struct KeyRange {
    pub keys: RangeInclusive<u8>,
    /// The key at which the sample has its own pitch.
    pub centre: u8,
}

pub struct Zone {
    /// The zone's name, made of our own names only, so that it is safe in a path and in SFZ.
    pub name: String,
    /// The key that is played.
    pub key: u8,
    pub ranges: Vec<KeyRange>,
    pub choke_group: u8,
    /// A number for the part or the percussion instrument. Zones that share it never choke each other.
    pub choker: usize,
    /// How long a note takes to end once it is let go; `None` for a one-shot.
    pub release_seconds: Option<f32>,
}

impl Zone {
    fn new(name: &str, key: u8, keys: RangeInclusive<u8>, part: usize, patch: &Patch) -> Self {
        let value = |role: Role| catalog().with_role(patch.family(part), role).map(|param| patch.get(param));
        let is_gated = patch.family(part).is_gated(patch);
        Self {
            name: name.to_lowercase().replace(' ', "_"),
            key,
            ranges: vec![KeyRange { keys, centre: key }],
            choke_group: patch.choke_group(part),
            choker: 1 + patch.first_leader(part),
            release_seconds: value(Role::Release).filter(|_| is_gated),
        }
    }
}

/// A preset of one part gives that part. A kit gives its drums, and any other part that it changes.
pub fn of(preset: &Preset) -> Vec<Zone> {
    let keys = match KeyLayout::of(&preset.patch, &Preset::default().part_names()) {
        KeyLayout::Kit { keys, .. } => keys,
        KeyLayout::Part(part) if preset.tuning.is_some() => {
            let keys = PITCHED_KEYS[0]..=PITCHED_KEYS[PITCHED_KEYS.len() - 1] + 12;
            return keys.map(|key| tuned(key, part, &preset.patch)).collect();
        }
        KeyLayout::Part(part) => return PITCHED_KEYS.map(|key| pitched(key, part, &preset.patch)).into(),
    };
    let only_part = preset.only_part();
    let is_wanted = |&(part, stroke): &(usize, Stroke)| {
        let is_in_kit = !preset.patch.family(part).spec.follows_note || preset.changes(part);
        only_part.map_or(is_in_kit, |only| only == part && stroke.percussion.is_none())
    };
    let mut zones = Vec::<Zone>::new();
    for key in keys {
        let Some(&(part, stroke)) = key.strokes.iter().find(|stroke| is_wanted(stroke)) else { continue };
        let mut zone = Zone::new(&key.name, key.key, key.key..=key.key, part, &preset.patch);
        if let Some(percussion) = stroke.percussion.filter(|own| own.instrument().choke_group != 0) {
            zone.choke_group = Routing::choke.control().max as u8 + percussion.instrument().choke_group;
            zone.choker = 1 + PARTS.len() + percussion.index();
        }
        match zones.iter_mut().find(|other| other.name == zone.name) {
            Some(same) => {
                // Keys differ in their seeds, and the part's own is the one that is played most.
                if key.key == catalog().parts[part].routing.read(&preset.patch).key {
                    same.key = key.key;
                }
                same.ranges.extend(zone.ranges);
            }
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

/// A sampler moves a sample in equal semitones, so in another tuning each key needs its own.
fn tuned(key: u8, part: usize, patch: &Patch) -> Zone {
    Zone {
        choke_group: 0,
        ..Zone::new(&format!("{} key {key}", PARTS[part].name), key, key..=key, part, patch)
    }
}
