//! The parts of the kit: their keys, their places in the mix, and the sounds that they start with.

use super::family::Family;
use super::initial_sounds::{self as sounds, DrumKind, InitialSound};
use super::section::Section;
use super::stroke::Stroke;
use crate::voices::Articulation;

pub struct PartSpec {
    pub id: &'static str,
    pub name: &'static str,
    /// The part's sound in `init`. The family of that sound is the part's home family.
    pub home: &'static InitialSound,
    /// The part's keys in kit mode, besides the one that its `key` control holds.
    pub other_keys: &'static [(u8, Stroke)],
    /// Whether the part plays the General MIDI percussion keys that no other part has.
    pub plays_percussion: bool,
    /// The defaults of its routing, strip and sends that differ from the declared ones, as `--set` takes them.
    pub defaults: &'static [(&'static str, &'static str)],
}

impl PartSpec {
    const fn new(id: &'static str, name: &'static str, home: &'static InitialSound) -> Self {
        Self { id, name, home, other_keys: &[], plays_percussion: false, defaults: &[] }
    }

    pub fn section(&self) -> Section {
        Section { id: self.id, name: self.name }
    }

    /// Returns the sound that a family starts with on this part. A visiting family brings the sound of its first part.
    pub fn initial_sound(&self, family: Family) -> &'static InitialSound {
        if family == self.home.family {
            return self.home;
        }
        first_part_of(family).map_or(&sounds::PERCUSSION, |part| PARTS[part].home)
    }
}

/// Returns the first part that has a family at home.
pub fn first_part_of(family: Family) -> Option<usize> {
    PARTS.iter().position(|part| part.home.family == family)
}

/// Returns the part that General MIDI's keys for a drum play.
pub const fn part_for(kind: DrumKind) -> usize {
    let mut part = 0;
    while !matches!(PARTS[part].home.drum, Some(own) if own as u8 == kind as u8) {
        part += 1;
    }
    part
}

pub const PART_COUNT: usize = PARTS.len();

pub const PART_IDS: [&str; PART_COUNT] = {
    let mut ids = [""; PART_COUNT];
    let mut part = 0;
    while part < PART_COUNT {
        ids[part] = PARTS[part].id;
        part += 1;
    }
    ids
};

#[rustfmt::skip]
pub const PARTS: &[PartSpec] = &[
    PartSpec {
        other_keys: &[(35, Stroke::PLAIN)],
        defaults: &[("key", "36"), ("channel", "1"), ("level", "-7.5"), ("variation", "0.1")],
        ..PartSpec::new("kick", "Kick", &sounds::KICK)
    },
    PartSpec {
        other_keys: &[
            (41, Stroke::pitched(-7)), (43, Stroke::pitched(-4)), (58, Stroke::pitched(-2)),
            (47, Stroke::pitched(3)), (48, Stroke::pitched(5)), (50, Stroke::pitched(8)),
        ],
        defaults: &[("key", "45"), ("channel", "2"), ("level", "-14"), ("reverb_send", "0.2")],
        ..PartSpec::new("tom", "Tom", &sounds::TOM)
    },
    PartSpec {
        other_keys: &[(40, Stroke::PLAIN), (37, Stroke::with(Articulation::SideStick))],
        defaults: &[("key", "38"), ("channel", "3"), ("level", "-10"), ("reverb_send", "0.2")],
        ..PartSpec::new("snare", "Snare", &sounds::SNARE)
    },
    PartSpec {
        defaults: &[("key", "39"), ("channel", "4"), ("level", "-5"), ("reverb_send", "0.25")],
        ..PartSpec::new("clap", "Clap", &sounds::CLAP)
    },
    PartSpec {
        other_keys: &[(22, Stroke::PLAIN), (44, Stroke::with(Articulation::Pedal))],
        defaults: &[
            ("key", "42"), ("channel", "5"), ("level", "-15"), ("pan", "-0.15"), ("choke", "1"), ("tone", "0.75"),
        ],
        ..PartSpec::new("closed_hat", "Closed Hat", &sounds::CLOSED_HAT)
    },
    PartSpec {
        other_keys: &[(26, Stroke::PLAIN)],
        defaults: &[
            ("key", "46"), ("channel", "6"), ("level", "-20"), ("pan", "-0.15"), ("choke", "1"), ("tone", "0.75"),
            ("reverb_send", "0.1"),
        ],
        ..PartSpec::new("open_hat", "Open Hat", &sounds::OPEN_HAT)
    },
    PartSpec {
        plays_percussion: true,
        defaults: &[
            ("key", "60"), ("channel", "7"), ("level", "-21"), ("pan", "0.2"), ("tone", "-0.25"),
            ("reverb_send", "0.2"),
        ],
        ..PartSpec::new("perc", "Perc", &sounds::PERC)
    },
    PartSpec {
        other_keys: &[
            (57, Stroke::pitched(2)),
            (52, Stroke { semitones: -1, ..Stroke::with(Articulation::China) }),
            (55, Stroke { semitones: 1, ..Stroke::with(Articulation::Splash) }),
        ],
        defaults: &[("key", "49"), ("channel", "8"), ("level", "-17.5"), ("pan", "-0.25")],
        ..PartSpec::new("crash", "Crash", &sounds::CRASH)
    },
    PartSpec {
        other_keys: &[(59, Stroke::pitched(-2)), (53, Stroke::with(Articulation::Bell))],
        defaults: &[("key", "51"), ("channel", "9"), ("level", "-18"), ("pan", "0.25")],
        ..PartSpec::new("ride", "Ride", &sounds::RIDE)
    },
    PartSpec {
        defaults: &[("key", "88"), ("channel", "11"), ("level", "-8")],
        ..PartSpec::new("sampler_a", "Sampler A", &sounds::SAMPLED_CLAP)
    },
    PartSpec {
        defaults: &[("key", "89"), ("level", "-11")],
        ..PartSpec::new("sampler_b", "Sampler B", &sounds::SAMPLED_HAT)
    },
    PartSpec {
        defaults: &[("key", "90"), ("channel", "12"), ("level", "-9"), ("velocity", "0.6")],
        ..PartSpec::new("bass", "Bass", &sounds::BASS)
    },
    PartSpec {
        defaults: &[("key", "91"), ("channel", "13"), ("level", "-6"), ("reverb_send", "0.2")],
        ..PartSpec::new("cloud", "Cloud", &sounds::CLOUD)
    },
    PartSpec {
        defaults: &[("key", "92"), ("channel", "14"), ("level", "-12"), ("reverb_send", "0.1")],
        ..PartSpec::new("pulsar", "Pulsar", &sounds::PULSAR)
    },
    PartSpec {
        defaults: &[("key", "93"), ("channel", "15"), ("level", "-8"), ("reverb_send", "0.1")],
        ..PartSpec::new("waveset", "Waveset", &sounds::WAVESET)
    },
    PartSpec {
        defaults: &[
            ("key", "94"), ("channel", "16"), ("level", "-9"), ("velocity", "0.6"), ("reverb_send", "0.2"),
            ("polyphony", "4"),
        ],
        ..PartSpec::new("deep_note", "Deep Note", &sounds::DEEP_NOTE)
    },
];
