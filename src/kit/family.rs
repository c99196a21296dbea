//! The families of models. A family has all that belongs to a kind of sound, whichever part plays it.

use crate::params::{Control, FromValue, choices};
use crate::voices::{
    Drawing, Model, SampleSpec, bass, clap, cloud, cymbal, deep_note, drum, fitted, metal, pulsar, sampler,
    snare, waveset,
};

choices! {
    /// `Percussion` is General MIDI's. A stroke picks it for one hit, and no part holds it.
    #[derive(Eq, PartialOrd, Ord)]
    pub enum Family {
        Drum = "drum",
        Snare = "snare",
        Clap = "clap",
        Metal = "metal",
        Cymbal = "cymbal",
        Sampler = "sampler",
        Bass = "bass",
        Cloud = "cloud",
        Pulsar = "pulsar",
        Waveset = "waveset",
        DeepNote = "deep_note",
        Percussion = "percussion",
    }
}

pub struct FamilySpec {
    /// What a pad that plays the family is called, until it has a name of its own.
    pub name: &'static str,
    pub models: &'static [Model],
    pub samples: &'static [SampleSpec],
    pub drawings: &'static [Drawing],
    /// The controls that the engine reads, since they act on more than one voice.
    pub controls: &'static [Control],
    /// Whether its notes last as long as their keys, and follow the pitch wheel. If not, they are one-shots.
    pub follows_note: bool,
    /// Whether a held note sounds on and on, so that it must change to a new sample at once. Such notes can
    /// be costly, and share a budget of work with those of other parts.
    pub is_texture: bool,

    /// How long an audition holds a note.
    pub audition_seconds: f64,
    /// The semitones that random steps choose from. With none, the steps keep their track's pitch.
    pub random_pitches: &'static [f32],
}

impl FamilySpec {
    const fn one_shots(name: &'static str, models: &'static [Model]) -> Self {
        Self {
            name,
            models,
            samples: &[],
            drawings: &[],
            controls: &[],
            follows_note: false,
            is_texture: false,

            audition_seconds: 2.0,
            random_pitches: &[],
        }
    }

    const fn notes(name: &'static str, models: &'static [Model]) -> Self {
        Self { follows_note: true, ..Self::one_shots(name, models) }
    }

    const fn textures(name: &'static str, models: &'static [Model], samples: &'static [SampleSpec]) -> Self {
        Self { is_texture: true, samples, ..Self::notes(name, models) }
    }
}

/// A minor pentatonic scale, with the root the likeliest.
const BASS_PITCHES: &[f32] = &[0.0, 0.0, 0.0, 3.0, 5.0, 7.0, 10.0, 12.0, -2.0];

const DRUM: FamilySpec = FamilySpec::one_shots("Drum", drum::MODELS);
const SNARE: FamilySpec =
    FamilySpec { samples: snare::SAMPLES, ..FamilySpec::one_shots("Snare", snare::MODELS) };
const CLAP: FamilySpec = FamilySpec::one_shots("Clap", clap::MODELS);
const METAL: FamilySpec =
    FamilySpec { samples: metal::SAMPLES, ..FamilySpec::one_shots("Metal", metal::MODELS) };
const CYMBAL: FamilySpec = FamilySpec::one_shots("Cymbal", cymbal::MODELS);
const SAMPLER: FamilySpec =
    FamilySpec { samples: sampler::SAMPLES, ..FamilySpec::notes("Sample", sampler::MODELS) };
const BASS: FamilySpec = FamilySpec {
    audition_seconds: 0.6,
    random_pitches: BASS_PITCHES,
    ..FamilySpec::notes("Bass", bass::MODELS)
};
const CLOUD: FamilySpec = FamilySpec {
    drawings: cloud::DRAWINGS,
    controls: &[cloud::FREEZE, cloud::DRONE],
    ..FamilySpec::textures("Cloud", cloud::MODELS, cloud::SAMPLES)
};
const PULSAR: FamilySpec = FamilySpec {
    drawings: pulsar::DRAWINGS,
    controls: &[pulsar::CONVOLUTION],
    ..FamilySpec::textures("Pulsar", pulsar::MODELS, pulsar::SAMPLES)
};
const WAVESET: FamilySpec = FamilySpec::textures("Waveset", waveset::MODELS, waveset::SAMPLES);
const DEEP_NOTE: FamilySpec =
    FamilySpec { drawings: deep_note::DRAWINGS, ..FamilySpec::notes("Deep Note", deep_note::MODELS) };
const PERCUSSION: FamilySpec = FamilySpec::one_shots("Percussion", &[fitted::PERCUSSION_MODEL]);

impl Family {
    pub const COUNT: usize = Self::NAMES.len();
    /// The names of the families that a part can hold.
    pub const CHOICES: &[&str] = Self::NAMES.split_at(Self::Percussion as usize).0;

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..Self::COUNT).map(|index| Self::from_value(index as f32))
    }

    /// Returns the families that a part can hold.
    pub fn choices() -> impl Iterator<Item = Self> + Clone {
        Self::all().take(Self::CHOICES.len())
    }

    /// Returns the family's name in presets.
    pub fn id(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub const fn spec(self) -> &'static FamilySpec {
        match self {
            Self::Drum => &DRUM,
            Self::Snare => &SNARE,
            Self::Clap => &CLAP,
            Self::Metal => &METAL,
            Self::Cymbal => &CYMBAL,
            Self::Sampler => &SAMPLER,
            Self::Bass => &BASS,
            Self::Cloud => &CLOUD,
            Self::Pulsar => &PULSAR,
            Self::Waveset => &WAVESET,
            Self::DeepNote => &DEEP_NOTE,
            Self::Percussion => &PERCUSSION,
        }
    }
}
