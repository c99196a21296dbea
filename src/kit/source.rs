//! What a route can start from.

use std::fmt::Display;

use super::modulators::{ENVELOPES, LFOS, MACROS};
use super::section::Section;
use crate::params::suggestion;

/// The number of controllers. MIDI's higher numbers are messages, and not controllers.
pub const CONTROLLERS: u8 = 120;
pub const CC_MOD_WHEEL: u8 = 1;

/// A source of modulation. Indices count from 0. The LFOs, `Key` and `Random` run from -1 to 1, and all others from 0
/// to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Macro(usize),
    Lfo(usize),
    Envelope(usize),
    Velocity,
    Key,
    Random,
    Pressure,
    Timbre,
    Controller(u8),
}

#[derive(Debug, thiserror::Error)]
#[error("there is no source `{id}`{hint}")]
pub struct UnknownSource {
    id: String,
    hint: String,
}

impl Source {
    pub const MOD_WHEEL: Self = Self::Controller(CC_MOD_WHEEL);
    /// The sources that have no controls of their own, and a value for each note.
    pub const OF_NOTE: [Self; 5] = [Self::Velocity, Self::Key, Self::Random, Self::Pressure, Self::Timbre];

    pub fn all() -> impl Iterator<Item = Self> {
        let modulators = (0..MACROS)
            .map(Self::Macro)
            .chain((0..LFOS).map(Self::Lfo))
            .chain((0..ENVELOPES).map(Self::Envelope));
        modulators.chain(Self::OF_NOTE).chain((0..CONTROLLERS).map(Self::Controller))
    }

    /// Looks up an id that a user wrote, in any letter case.
    pub fn find(id: &str) -> Result<Self, UnknownSource> {
        let lower = id.trim().to_lowercase();
        let wanted = if lower == "cc_1" { "mod_wheel" } else { &lower };
        Self::all().find(|source| source.id() == wanted).ok_or_else(|| {
            let hint = match suggestion(id, Self::all().map(Self::id)) {
                _ if lower.starts_with("cc_") => "; the controllers are `cc_0` to `cc_119`".to_owned(),
                hint if hint.is_empty() => {
                    "; some that exist are `macro_1`, `lfo_1` and `velocity`".to_owned()
                }
                hint => hint,
            };
            UnknownSource { id: id.to_owned(), hint }
        })
    }

    /// Returns the source's name in presets.
    pub fn id(self) -> String {
        self.to_string().to_lowercase().replace(' ', "_")
    }

    pub fn is_bipolar(self) -> bool {
        matches!(self, Self::Lfo(_) | Self::Key | Self::Random)
    }
}

impl Display for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match *self {
            Self::Macro(index) => write!(f, "Macro {}", index + 1),
            Self::Lfo(index) => f.write_str(Section::LFOS[index].name),
            Self::Envelope(index) => f.write_str(Section::ENVELOPES[index].name),
            Self::Velocity => f.write_str("Velocity"),
            Self::Key => f.write_str("Key"),
            Self::Random => f.write_str("Random"),
            Self::Pressure => f.write_str("Pressure"),
            Self::Timbre => f.write_str("Timbre"),
            Self::MOD_WHEEL => f.write_str("Mod Wheel"),
            Self::Controller(number) => write!(f, "CC {number}"),
        }
    }
}

/// A set of sources, as a bit for each. All the controllers share one bit.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct SourceSet(u32);

impl SourceSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);
    pub const LFOS: Self = Self::run_of(Source::Lfo(0), LFOS);
    pub const ENVELOPES: Self = Self::run_of(Source::Envelope(0), ENVELOPES);
    pub const MACROS: Self = Self::run_of(Source::Macro(0), MACROS);
    /// The pressure and the timbre.
    pub const TOUCH: Self = Self::run_of(Source::Pressure, 2);
    /// The sources that differ from note to note.
    pub const OF_NOTE: Self = Self::run_of(Source::Velocity, Source::OF_NOTE.len()).with(Self::ENVELOPES);

    pub const fn of(source: Source) -> Self {
        const REST: usize = MACROS + LFOS + ENVELOPES;
        Self(
            1 << match source {
                Source::Macro(index) => index,
                Source::Lfo(index) => MACROS + index,
                Source::Envelope(index) => MACROS + LFOS + index,
                Source::Velocity => REST,
                Source::Key => REST + 1,
                Source::Random => REST + 2,
                Source::Pressure => REST + 3,
                Source::Timbre => REST + 4,
                Source::Controller(_) => REST + 5,
            },
        )
    }

    const fn run_of(first: Source, count: usize) -> Self {
        Self(Self::of(first).0 * ((1 << count) - 1))
    }

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn add(&mut self, other: Self) {
        *self = self.with(other);
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}
