//! The parts of the kit: their models, their keys, and the `init` sound.

use super::family::Family;
use super::section::Section;
use super::stroke::Stroke;
use crate::params::Control;
use crate::voices::{
    Articulation, Drawing, Model, SampleSpec, bass, clap, cloud, cymbal, deep_note, drum, metal, pulsar,
    sampler, snare, waveset,
};

pub struct PartSpec {
    pub id: &'static str,
    pub name: &'static str,
    pub family: Family,
    pub models: &'static [Model],
    pub samples: &'static [SampleSpec],
    pub drawings: &'static [Drawing],
    /// Controls that belong to the part and not to a note.
    pub controls: &'static [Control],
    /// Its keys in kit mode, besides the one that its `key` control holds.
    pub other_keys: &'static [(u8, Stroke)],
    /// Whether it plays the General MIDI percussion keys that no other part has.
    pub plays_percussion: bool,
    /// Whether it follows the note and the pitch wheel. If not, it is a one-shot.
    pub follows_note: bool,
    /// Whether a held note sounds on and on, so that it must take up a new sample at once. Such notes can
    /// be costly, and share a budget of work.
    pub is_texture: bool,
    /// Where its defaults differ from those declared with the controls, as `--set` takes them.
    pub defaults: &'static [(&'static str, &'static str)],
}

impl PartSpec {
    pub fn section(&self) -> Section {
        Section { id: self.id, name: self.name }
    }

    const fn new(id: &'static str, name: &'static str, family: Family, models: &'static [Model]) -> Self {
        Self {
            id,
            name,
            family,
            models,
            samples: &[],
            drawings: &[],
            controls: &[],
            other_keys: &[],
            plays_percussion: false,
            follows_note: false,
            is_texture: false,
            defaults: &[],
        }
    }
}

pub const PART_COUNT: usize = PARTS.len();

pub const PART_IDS: [&str; PART_COUNT] = {
    let (mut ids, mut part) = ([""; PART_COUNT], 0);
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
        defaults: &[
            ("key", "36"), ("channel", "1"), ("model", "sub"), ("level", "-7.5"), ("variation", "0.1"),
        ],
        ..PartSpec::new("kick", "Kick", Family::Drum, drum::MODELS)
    },
    PartSpec {
        other_keys: &[
            (41, Stroke::pitched(-7)), (43, Stroke::pitched(-4)), (58, Stroke::pitched(-2)),
            (47, Stroke::pitched(3)), (48, Stroke::pitched(5)), (50, Stroke::pitched(8)),
        ],
        defaults: &[
            ("key", "45"), ("channel", "2"), ("model", "sub"), ("level", "-14"), ("reverb_send", "0.2"),
            ("frequency", "105"), ("decay", "0.55"), ("curve", "-5.5"), ("drop", "8"), ("drop_time", "0.4"),
            ("skin", "0.3"),
        ],
        ..PartSpec::new("tom", "Tom", Family::Drum, drum::MODELS)
    },
    PartSpec {
        other_keys: &[(40, Stroke::PLAIN), (37, Stroke::with(Articulation::SideStick))],
        defaults: &[
            ("key", "38"), ("channel", "3"), ("model", "snap"), ("level", "-10"), ("reverb_send", "0.2"),
        ],
        samples: snare::SAMPLES,
        ..PartSpec::new("snare", "Snare", Family::Snare, snare::MODELS)
    },
    PartSpec {
        defaults: &[("key", "39"), ("channel", "4"), ("level", "-5"), ("reverb_send", "0.25")],
        ..PartSpec::new("clap", "Clap", Family::Clap, clap::MODELS)
    },
    PartSpec {
        other_keys: &[(22, Stroke::PLAIN), (44, Stroke::with(Articulation::Pedal))],
        defaults: &[
            ("key", "42"), ("channel", "5"), ("model", "ring"), ("level", "-15"), ("pan", "-0.15"),
            ("choke", "1"), ("decay", "0.09"), ("pedal", "0.15"), ("swell", "0.7"), ("tone", "0.75"),
        ],
        samples: metal::SAMPLES,
        ..PartSpec::new("closed_hat", "Closed Hat", Family::Metal, metal::MODELS)
    },
    PartSpec {
        other_keys: &[(26, Stroke::PLAIN)],
        defaults: &[
            ("key", "46"), ("channel", "6"), ("model", "ring"), ("level", "-20"), ("pan", "-0.15"),
            ("choke", "1"), ("reverb_send", "0.1"), ("decay", "0.7"), ("pedal", "0.8"),
            ("swell", "0.7"), ("tone", "0.75"),
        ],
        samples: metal::SAMPLES,
        ..PartSpec::new("open_hat", "Open Hat", Family::Metal, metal::MODELS)
    },
    PartSpec {
        plays_percussion: true,
        defaults: &[
            ("key", "60"), ("channel", "7"), ("model", "ring"), ("level", "-21"), ("pan", "0.2"),
            ("reverb_send", "0.2"), ("frequency", "800"), ("decay", "0.16"), ("pitch", "330"), ("q", "12"),
            ("tone", "-0.25"),
        ],
        samples: metal::SAMPLES,
        ..PartSpec::new("perc", "Perc", Family::Metal, metal::MODELS)
    },
    PartSpec {
        other_keys: &[
            (57, Stroke::pitched(2)),
            (52, Stroke { semitones: -1, ..Stroke::with(Articulation::China) }),
            (55, Stroke { semitones: 1, ..Stroke::with(Articulation::Splash) }),
        ],
        defaults: &[
            ("key", "49"), ("channel", "8"), ("level", "-17.5"), ("pan", "-0.25"),
        ],
        ..PartSpec::new("crash", "Crash", Family::Cymbal, cymbal::MODELS)
    },
    PartSpec {
        other_keys: &[(59, Stroke::pitched(-2)), (53, Stroke::with(Articulation::Bell))],
        defaults: &[
            ("key", "51"), ("channel", "9"), ("level", "-18"), ("pan", "0.25"),
            // For `wash`.
            ("frequency", "6500"), ("attack", "0.0005"), ("curve", "-12"),
            // For `modal`.
            ("decay", "12"), ("cymbal", "2"), ("low", "220"), ("crowding", "0.81"),
            ("scatter", "0.63"), ("ring", "1.3"), ("damping", "0.42"), ("settle", "1.5"),
            ("hum", "-20.5"), ("body", "-16"), ("clang", "-7"), ("bite", "1.5"),
            ("sheen", "3"), ("air", "16"), ("strike", "-4"), ("hardness", "7300"),
            ("thwack", "0.26"), ("bloom", "-24"), ("shimmer", "0.088"), ("wash", "3.5"),
            ("wash_low_cut", "1000"), ("wash_high_cut", "7100"), ("build", "0.0023"), ("decay_curve", "0.36"),
        ],
        ..PartSpec::new("ride", "Ride", Family::Cymbal, cymbal::MODELS)
    },
    PartSpec {
        follows_note: true,
        defaults: &[("key", "88"), ("channel", "11"), ("level", "-8")],
        samples: sampler::SAMPLES_A,
        ..PartSpec::new("sampler_a", "Sampler A", Family::Sampler, sampler::MODELS)
    },
    PartSpec {
        follows_note: true,
        defaults: &[("key", "89"), ("level", "-11")],
        samples: sampler::SAMPLES_B,
        ..PartSpec::new("sampler_b", "Sampler B", Family::Sampler, sampler::MODELS)
    },
    PartSpec {
        follows_note: true,
        defaults: &[("key", "90"), ("channel", "12"), ("level", "-9"), ("velocity", "0.6")],
        ..PartSpec::new("bass", "Bass", Family::Bass, bass::MODELS)
    },
    PartSpec {
        follows_note: true,
        is_texture: true,
        defaults: &[("key", "91"), ("channel", "13"), ("level", "-6"), ("reverb_send", "0.2")],
        samples: cloud::SAMPLES,
        drawings: cloud::DRAWINGS,
        controls: &[cloud::FREEZE, cloud::DRONE],
        ..PartSpec::new("cloud", "Cloud", Family::Cloud, cloud::MODELS)
    },
    PartSpec {
        follows_note: true,
        is_texture: true,
        defaults: &[("key", "92"), ("channel", "14"), ("level", "-12"), ("reverb_send", "0.1")],
        samples: pulsar::SAMPLES,
        drawings: pulsar::DRAWINGS,
        controls: &[pulsar::CONVOLUTION],
        ..PartSpec::new("pulsar", "Pulsar", Family::Pulsar, pulsar::MODELS)
    },
    PartSpec {
        follows_note: true,
        is_texture: true,
        defaults: &[("key", "93"), ("channel", "15"), ("level", "-8"), ("reverb_send", "0.1")],
        samples: waveset::SAMPLES,
        ..PartSpec::new("waveset", "Waveset", Family::Waveset, waveset::MODELS)
    },
    PartSpec {
        follows_note: true,
        defaults: &[
            ("key", "94"), ("channel", "16"), ("level", "-9"), ("velocity", "0.6"), ("reverb_send", "0.2"),
            ("polyphony", "4"),
        ],
        drawings: deep_note::DRAWINGS,
        ..PartSpec::new("deep_note", "Deep Note", Family::DeepNote, deep_note::MODELS)
    },
];
