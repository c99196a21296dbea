//! A kit as it was read, whatever its format.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

use super::names::Naming;
use crate::files::Error;
use crate::preset::SampleFile;
use crate::render::SOFTER_SHARE;

/// A file, and how a hit plays it.
#[derive(Clone, PartialEq)]
pub struct Source {
    pub file: SampleFile,
    /// The gain at the hit's top velocity.
    pub gain: f32,
    pub pan: f32,
    pub semitones: f32,
    pub delay_seconds: f32,
    pub start_frame: usize,
    pub end_frame: Option<usize>,
    pub looped: Option<Range<usize>>,
}

impl Source {
    pub fn of(file: SampleFile) -> Self {
        Self {
            file,
            gain: 1.0,
            pan: 0.0,
            semitones: 0.0,
            delay_seconds: 0.0,
            start_frame: 0,
            end_frame: None,
            looped: None,
        }
    }
}

/// One recorded hit, which becomes one layer. Hits with the same velocities take turns.
#[derive(Clone, PartialEq)]
pub struct Hit {
    pub velocities: RangeInclusive<u8>,
    /// The files that sound together, such as one for each microphone. There is at least one.
    pub sources: Vec<Source>,
    /// The gain at [`SOFTER_SHARE`] of the top velocity, against that at the top.
    pub softer_gain: f32,
}

impl Hit {
    pub fn of(file: SampleFile) -> Self {
        Self { velocities: 1..=127, sources: vec![Source::of(file)], softer_gain: 1.0 }
    }

    /// Makes the hits of a drum. `turns` gives each turn of a velocity's round robin as the numbers of what sounds in it.
    /// `source` gives the source for such a number at a velocity.
    pub fn all(turns: impl Fn(u8) -> Vec<Vec<usize>>, source: impl Fn(usize, f32) -> Source) -> Vec<Self> {
        let by_velocity = Vec::from_iter((1..=127).map(|velocity| (velocity, turns(velocity))));
        let mut hits = Vec::new();
        for alike in by_velocity.chunk_by(|(_, a), (_, b)| a == b) {
            let ((softest, turns), (hardest, _)) = (&alike[0], &alike[alike.len() - 1]);
            for turn in turns {
                let at = |velocity: f32| Vec::from_iter(turn.iter().map(|&number| source(number, velocity)));
                let [mut sources, softer] = [1.0, SOFTER_SHARE].map(|share| at(share * f32::from(*hardest)));
                let total = |sources: &[Source]| sources.iter().map(|source| source.gain).sum::<f32>();
                let softer_gain = total(&softer) / total(&sources);
                sources.retain(|source| source.gain > 0.0);
                if !sources.is_empty() {
                    hits.push(Self { velocities: *softest..=*hardest, sources, softer_gain });
                }
            }
        }
        hits
    }

    pub fn loudest_source(&self) -> &Source {
        self.sources.iter().rev().max_by(|a, b| a.gain.total_cmp(&b.gain)).unwrap_or(&self.sources[0])
    }
}

/// How a drum stops others. A hit stops the drums that are `choked_by` one of its `groups`.
#[derive(Clone, Default)]
pub struct Choking {
    pub groups: Vec<i64>,
    pub choked_by: Vec<i64>,
    /// Whether a hit stops the drum's own earlier hits.
    pub is_monophonic: bool,
}

impl Choking {
    pub fn stops(&self, other: &Self) -> bool {
        self.groups.iter().any(|group| other.choked_by.contains(group))
    }
}

#[derive(Clone, Default)]
pub struct Drum {
    /// What tells the drum from the others of its kit. For a file, that is its path in the folder, without the extension.
    pub id: String,
    pub name: String,
    pub naming: Naming,
    pub key: Option<u8>,
    /// The hits, from the softest to the hardest. There is at least one.
    pub hits: Vec<Hit>,
    pub choking: Choking,
    /// How long the drum takes to end after its key is let go, if the kit says that it does.
    pub release_seconds: Option<f32>,
}

impl Drum {
    /// Returns the file that stands for the drum's sound.
    pub fn main_source(&self) -> &Source {
        self.hits[self.hits.len() - 1].loudest_source()
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Format {
    /// Audio files, each a drum until the ones that belong together have been found. They have no keys and no mix.
    #[default]
    Files,
    Sfz,
    /// The keys of a Hydrogen kit are only hints, since they mostly count its instruments.
    Hydrogen,
}

#[derive(Default)]
pub struct SourceKit {
    pub name: String,
    /// The folder or the file from which the kit can be read again.
    pub path: PathBuf,
    pub format: Format,
    pub drums: Vec<Drum>,
    /// Whether the levels are those of a finished mix, which needs no more headroom.
    pub is_mastered: bool,
    /// What could not be read, or was ignored.
    pub remarks: Vec<Error>,
}

impl SourceKit {
    /// Returns the kit's own path, and those of its files on disk.
    pub fn files(&self) -> Vec<PathBuf> {
        let sources = self.drums.iter().flat_map(|drum| &drum.hits).flat_map(|hit| &hit.sources);
        let on_disk = sources.filter(|source| source.file.bytes.is_none()).map(|source| &source.file.path);
        BTreeSet::from_iter(on_disk.chain([&self.path])).into_iter().cloned().collect()
    }
}
