//! Where each oscillator lands.

use super::settings::{Chord, Settings};
use crate::dsp::MAX_OSCILLATORS;
use crate::voices::KeyPitches;

/// The published stack: each oscillator's multiple of the root, and its level.
#[rustfmt::skip]
const STACK: [(f32, f32); 30] = [
    (0.5, 1.0), (0.5, 1.0), (0.5, 1.0), (1.0, 1.0), (1.0, 1.0), (1.0, 1.0), (1.0, 1.0), (1.5, 0.75), (1.5, 0.75),
    (2.0, 0.75), (2.0, 0.75), (2.0, 0.75), (2.0, 0.6), (3.0, 0.6), (3.0, 0.6), (4.0, 0.6), (4.0, 0.6), (4.0, 0.6),
    (6.0, 0.75), (6.0, 0.75), (6.0, 0.75), (8.0, 0.75), (8.0, 0.75), (8.0, 0.75), (12.0, 0.6), (12.0, 0.6),
    (16.0, 0.6), (16.0, 0.5), (24.0, 0.4), (32.0, 0.2),
];

struct StackNote {
    ratio: f32,
    level: f32,
}

/// `rank` places an oscillator in the swarm, from 0 (lowest) up to 1.
fn in_stack(rank: f32) -> StackNote {
    let (ratio, level) = STACK[((rank * STACK.len() as f32) as usize).min(STACK.len() - 1)];
    StackNote { ratio, level }
}

pub fn level(rank: f32) -> f32 {
    in_stack(rank).level
}

/// An oscillator's pitch in the published stack against the highest one's.
pub fn relative_pitch(rank: f32) -> f32 {
    in_stack(rank).ratio / in_stack(1.0).ratio
}

fn intervals(chord: Chord) -> &'static [u32] {
    match chord {
        Chord::Stack | Chord::Held | Chord::Octaves => &[0],
        Chord::Fifths => &[0, 7],
        Chord::Major => &[0, 4, 7],
        Chord::Minor => &[0, 3, 7],
        Chord::Sus2 => &[0, 2, 7],
        Chord::Sus4 => &[0, 5, 7],
        Chord::Major7 => &[0, 4, 7, 11],
        Chord::Minor7 => &[0, 3, 7, 10],
        Chord::Dominant7 => &[0, 4, 7, 10],
        Chord::Minor9 => &[0, 3, 7, 10, 14],
        Chord::Diminished => &[0, 3, 6],
        Chord::Augmented => &[0, 4, 8],
    }
}

/// The pitches of a custom chord as keys, from the lowest up.
#[derive(Clone, Copy, PartialEq)]
pub struct TypedPitches {
    keys: [f32; MAX_OSCILLATORS],
    count: usize,
}

impl TypedPitches {
    pub fn new(typed: &[f32]) -> Self {
        let (mut keys, count) = ([0.0; _], typed.len().min(MAX_OSCILLATORS));
        keys[..count].copy_from_slice(&typed[..count]);
        keys[..count].sort_unstable_by(f32::total_cmp);
        Self { keys, count }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Voicing {
    /// The typed pitches, moved by `shift` keys.
    Typed {
        shift: i16,
    },
    Stack {
        root: u8,
    },
    /// A named chord. `keys` has a bit for each key, with the doublings, and is never empty.
    Named {
        keys: u128,
        root: u8,
    },
    Held {
        keys: u128,
        held: u128,
    },
}

impl Voicing {
    pub fn new(c: &Settings, root: u8, held: u128) -> Self {
        let root = root.min(127);
        let Settings { chord, octaves, .. } = *c;
        // Doublings go above, below, above again, and so on.
        let doubled = |keys: u128| {
            let doubling = |index: usize| {
                if index % 2 == 1 { keys << (12 * index.div_ceil(2)) } else { keys >> (6 * index) }
            };
            (0..octaves).map(doubling).fold(keys, |all, more| all | more)
        };
        match chord {
            _ if c.custom_chord => Self::Typed { shift: i16::from(root) - i16::from(c.note) },
            Chord::Stack => Self::Stack { root },
            Chord::Held if held != 0 => Self::Held { keys: doubled(held), held },
            _ => {
                let keys =
                    intervals(chord).iter().fold(0, |keys, interval| keys | (1u128 << root) << interval);
                Self::Named { keys: doubled(keys), root }
            }
        }
    }

    /// The equal-tempered key, perhaps fractional, of the oscillator at `rank`. Ranks keep their order in every chord,
    /// so on a change each oscillator moves to a nearby note.
    ///
    /// A named chord uses the nearest notes of the tuning. Held keys are doubled in pure octaves.
    pub fn pitch(self, rank: f32, pitches: &KeyPitches, typed: &TypedPitches) -> f32 {
        let key_among = |keys: u128| {
            let below = ((rank * keys.count_ones() as f32) as u32).min(keys.count_ones() - 1);
            (0..below).fold(keys, |rest, _| rest & (rest - 1)).trailing_zeros() as u8
        };
        let from = |base: u8, key: u8| pitches.get(base) + f32::from(key) - f32::from(base);
        match self {
            Self::Typed { shift } => {
                let key =
                    typed.keys[(rank * typed.count as f32) as usize % MAX_OSCILLATORS] + f32::from(shift);
                let nearest = key.round().clamp(0.0, 127.0);
                pitches.get(nearest as u8) + key - nearest
            }
            Self::Stack { root } => pitches.get(root) + 12.0 * in_stack(rank).ratio.log2(),
            Self::Named { keys, root } => pitches.nearest(from(root, key_among(keys))),
            Self::Held { keys, held } => {
                let key = key_among(keys);
                let doubled = (key % 12..128).step_by(12).filter(|other| held >> other & 1 == 1);
                from(doubled.min_by_key(|other| other.abs_diff(key)).unwrap_or(key), key)
            }
        }
    }
}
