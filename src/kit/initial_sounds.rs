//! The sounds that the families have built in. Each part starts with one of them.

use super::family::Family;
use crate::voices::{BuiltIn, Percussion};

/// A drum of General MIDI's kit. Its number is its key there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DrumKind {
    Kick = 36,
    Snare = 38,
    Clap = 39,
    ClosedHat = 42,
    Tom = 45,
    OpenHat = 46,
    Crash = 49,
    Ride = 51,
    /// Any other percussion, for which the high bongo stands.
    Other = 60,
}

impl DrumKind {
    /// The instrument whose table the `fitted` model plays until it is given one.
    pub fn percussion(self) -> Option<Percussion> {
        Percussion::on_key(self as u8)
    }
}

/// The chance of a hit on each sixteenth of a bar of random steps, in tenths.
pub type HitChances = [u8; 16];

const DOWNBEATS: HitChances = [10, 0, 1, 3, 4, 0, 3, 2, 7, 1, 4, 2, 4, 0, 3, 1];
const BACKBEAT: HitChances = [0, 1, 0, 1, 10, 0, 1, 3, 0, 2, 1, 1, 9, 0, 2, 3];
const EIGHTHS: HitChances = [9, 4, 9, 5, 9, 4, 9, 5, 9, 4, 9, 5, 9, 4, 9, 6];
const OFFBEATS: HitChances = [0, 0, 4, 0, 0, 0, 5, 0, 0, 0, 4, 0, 0, 0, 8, 1];
const BAR_LINES: HitChances = [8, 0, 0, 0, 0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 1, 0];
const BASS_LINE: HitChances = [9, 1, 4, 5, 3, 1, 6, 2, 6, 1, 5, 4, 3, 2, 5, 3];
const SCATTERED: HitChances = [2, 1, 3, 4, 1, 2, 4, 2, 2, 2, 4, 3, 1, 3, 4, 2];

pub struct InitialSound {
    pub family: Family,
    pub drum: Option<DrumKind>,
    /// The defaults that differ from those declared with the family's controls, as `--set` takes them.
    pub defaults: &'static [(&'static str, &'static str)],
    /// A sample for the first slot, in place of the one that the family declares.
    pub sample: Option<BuiltIn>,
    pub hit_chances: HitChances,
}

const fn plain(family: Family, hit_chances: HitChances) -> InitialSound {
    InitialSound { family, drum: None, defaults: &[], sample: None, hit_chances }
}

const fn drum(family: Family, kind: DrumKind, hit_chances: HitChances) -> InitialSound {
    InitialSound { drum: Some(kind), ..plain(family, hit_chances) }
}

pub const KICK: InitialSound =
    InitialSound { defaults: &[("model", "sub")], ..drum(Family::Drum, DrumKind::Kick, DOWNBEATS) };
#[rustfmt::skip]
pub const TOM: InitialSound = InitialSound {
    defaults: &[
        ("model", "sub"), ("frequency", "105"), ("decay", "0.55"), ("curve", "-5.5"), ("drop", "8"),
        ("drop_time", "0.4"), ("skin", "0.3"),
    ],
    ..drum(Family::Drum, DrumKind::Tom, SCATTERED)
};
pub const SNARE: InitialSound =
    InitialSound { defaults: &[("model", "snap")], ..drum(Family::Snare, DrumKind::Snare, BACKBEAT) };
pub const CLAP: InitialSound = drum(Family::Clap, DrumKind::Clap, BACKBEAT);
pub const CLOSED_HAT: InitialSound = InitialSound {
    defaults: &[("model", "ring"), ("decay", "0.09"), ("pedal", "0.15"), ("swell", "0.7")],
    ..drum(Family::Metal, DrumKind::ClosedHat, EIGHTHS)
};
pub const OPEN_HAT: InitialSound = InitialSound {
    defaults: &[("model", "ring"), ("decay", "0.7"), ("pedal", "0.8"), ("swell", "0.7")],
    ..drum(Family::Metal, DrumKind::OpenHat, OFFBEATS)
};
pub const PERC: InitialSound = InitialSound {
    defaults: &[("model", "ring"), ("frequency", "800"), ("decay", "0.16"), ("pitch", "330"), ("q", "12")],
    ..drum(Family::Metal, DrumKind::Other, SCATTERED)
};
pub const CRASH: InitialSound = drum(Family::Cymbal, DrumKind::Crash, BAR_LINES);
#[rustfmt::skip]
pub const RIDE: InitialSound = InitialSound {
    defaults: &[
        // These are for `wash`.
        ("frequency", "6500"), ("attack", "0.0005"), ("curve", "-12"),
        // These are for `modal`.
        ("decay", "12"), ("cymbal", "2"), ("low", "220"), ("crowding", "0.81"),
        ("scatter", "0.63"), ("ring", "1.3"), ("damping", "0.42"), ("settle", "1.5"),
        ("hum", "-20.5"), ("body", "-16"), ("clang", "-7"), ("bite", "1.5"),
        ("sheen", "3"), ("air", "16"), ("strike", "-4"), ("hardness", "7300"),
        ("thwack", "0.26"), ("bloom", "-24"), ("shimmer", "0.088"), ("wash", "3.5"),
        ("wash_low_cut", "1000"), ("wash_high_cut", "7100"), ("build", "0.0023"), ("decay_curve", "0.36"),
    ],
    ..drum(Family::Cymbal, DrumKind::Ride, EIGHTHS)
};
pub const SAMPLED_CLAP: InitialSound = plain(Family::Sampler, SCATTERED);
pub const SAMPLED_HAT: InitialSound =
    InitialSound { sample: Some(BuiltIn::OpenHat), ..plain(Family::Sampler, SCATTERED) };
pub const BASS: InitialSound = plain(Family::Bass, BASS_LINE);
pub const CLOUD: InitialSound = plain(Family::Cloud, SCATTERED);
pub const PULSAR: InitialSound = plain(Family::Pulsar, SCATTERED);
pub const WAVESET: InitialSound = plain(Family::Waveset, SCATTERED);
pub const DEEP_NOTE: InitialSound = plain(Family::DeepNote, BAR_LINES);
pub const PERCUSSION: InitialSound = plain(Family::Percussion, SCATTERED);
