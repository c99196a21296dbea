//! A sound: the value of every control, with its samples, drawings, tables, patterns, routes and tuning.

mod built_in;
mod format;
mod held_notes;
mod import;
mod labels;
mod layers;
mod migration;
mod models;
mod morph;
mod morph_tables;
mod pads;
mod parts;
mod patterns;
mod percussion;
mod rhythm;
mod sample_cache;
mod sample_file;
mod samples;
mod setting;
pub mod state;
mod tables;
mod text;
mod unused;
mod variation;
pub mod vstpreset;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

pub use built_in::default_assets;
pub use held_notes::{landing_locks, new_note};
pub use import::Import;
pub use labels::{Label, Origin, PartNames, shortened};
pub use layers::{arranged_by_force, leading_silence_seconds};
pub use rhythm::randomise_steps;
pub use sample_file::SampleFile;
pub use text::{check_text_length, condition_text};

use crate::codecs::scala;
use crate::dsp::Sample;
use crate::files::{Error, disk, outputs};
use crate::kit::{
    Assets, Modulation, PART_COUNT, ParamIndex, Patch, RouteTable, Slot, StripOwner, Tuning, catalog,
};
use crate::sequencer::Song;
use crate::voices::fitted::FittedDrum;
use crate::voices::sampler::Layer;

const MAX_TAGS: usize = 64;
/// The id of the metre, which is a setting of the sequencer but no parameter.
const METRE_ID: &str = "sequencer.metre";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset {
    /// The preset's name in the library. Only host state keeps the name; a file is named by its path.
    pub name: String,
    pub category: String,
    pub description: String,
    /// Words that the preset can be found by.
    pub tags: Vec<String>,
    pub patch: Patch,
    pub labels: [Label; PART_COUNT],
    /// What the strips go back to with the models that the parts do not play.
    pub kept_strips: BTreeMap<(ParamIndex, StripOwner), f32>,
    pub samples: BTreeMap<Slot, SampleFile>,
    /// How the files of a sampler are played, where that differs from the default.
    pub layers: BTreeMap<Slot, Layer>,
    /// The drawings that differ from their defaults.
    pub drawings: BTreeMap<Slot, Vec<f32>>,
    /// The tables of each part that has been fitted, by the part's index.
    pub tables: BTreeMap<usize, Vec<Arc<FittedDrum>>>,
    /// The tables that each part's `fit_morph` leads to, if it has any.
    pub morph_tables: BTreeMap<usize, Vec<Arc<FittedDrum>>>,
    pub song: Song,
    pub modulation: Modulation,
    /// The tuning, or `None` for equal temperament.
    pub tuning: Option<Tuning>,
}

impl Preset {
    /// Decodes the samples. A sample that cannot be read is reported and left silent; the rest play.
    pub fn assets(&self) -> (Assets, Vec<Error>) {
        self.assets_reusing(None)
    }

    /// Decodes the samples as [`assets`](Self::assets) does, but a sample that an earlier preset has in the same slot
    /// comes from that preset's assets, whatever has become of its file.
    pub fn assets_reusing(&self, earlier: Option<(&Self, &Assets)>) -> (Assets, Vec<Error>) {
        let mut errors = Vec::new();
        let mut assets = Assets {
            song: self.song.clone(),
            routes: RouteTable::new(&self.modulation),
            pitches: self.tuning.as_ref().map(Tuning::key_pitches).unwrap_or_default(),
            ..default_assets()
        };
        for (slot, file) in self.played_samples() {
            let known = earlier.filter(|(preset, _)| preset.played_sample(slot) == Some(file));
            let known = known.and_then(|(_, assets)| assets.sample(slot).cloned());
            let sample = known.map_or_else(|| file.sample_for(slot), Ok).unwrap_or_else(|error| {
                if !errors.contains(&error) {
                    errors.push(error);
                }
                Sample::silence().into()
            });
            assets.set_sample(slot, sample);
            if slot.is_layer() {
                assets.set_layer(slot, self.layer(slot));
            }
        }
        for (slot, points) in &self.drawings {
            assets.set_drawing(*slot, points);
        }
        self.add_tables(&mut assets);
        self.add_morphs(&mut assets, earlier.map(|(_, assets)| assets));
        (assets, errors)
    }

    /// Whether hosts should list the preset under Squall FX.
    pub fn is_for_effect(&self) -> bool {
        self.category.eq_ignore_ascii_case("effect")
    }

    /// Sets the tags from a list with commas between them.
    pub fn set_tags(&mut self, list: &str) {
        let tags = list.split(',').map(str::trim).filter(|tag| !tag.is_empty());
        self.tags = tags.take(MAX_TAGS).map(str::to_owned).collect();
    }

    /// Returns the stem for the name of a file that is made from the preset.
    pub fn file_stem(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().filter(|stem| !stem.is_empty()).unwrap_or("Sound")
    }

    /// Returns the sound that the cloud has frozen, if Freeze is on.
    pub fn frozen(&self) -> Option<&SampleFile> {
        self.samples.get(&catalog().frozen_slot).filter(|_| catalog().is_frozen(&self.patch))
    }

    /// Keeps what the cloud has frozen, if its freeze is on.
    pub fn set_frozen(&mut self, file: Option<SampleFile>) {
        match file.filter(|_| catalog().is_frozen(&self.patch)) {
            Some(file) => self.samples.insert(catalog().frozen_slot, file),
            None => self.samples.remove(&catalog().frozen_slot),
        };
    }

    /// Loads the scale of a `.scl` file or the mapping of a `.kbm` file, and keeps the other half of the tuning.
    pub fn load_tuning(&mut self, path: &Path) -> Result<(), Error> {
        self.tuning = Some(scala::load(path, self.tuning.clone().unwrap_or_default())?);
        Ok(())
    }

    /// Returns the paths of the preset's samples on disk. A file that is embedded under a bare name has no such path.
    pub fn sample_paths(&self) -> impl Iterator<Item = &Path> {
        let is_on_disk = |file: &&SampleFile| file.bytes.is_none() || file.path.is_absolute();
        self.samples.values().filter(is_on_disk).map(|file| file.path.as_path())
    }

    /// Refuses output paths that would overwrite any of the preset's samples.
    pub fn check_outputs<'a>(&self, paths: impl IntoIterator<Item = &'a Path>) -> Result<(), Error> {
        outputs::check_against_inputs(paths, &Vec::from_iter(self.sample_paths()), "a sample of the preset")
    }

    /// Writes the preset as TOML, with its samples beside it. The recording of a fit stays where it is.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        self.check_outputs([path])?;
        self.check_size()?;
        let whole_path = std::path::absolute(path).map_err(|error| disk::write_error(path, error))?;
        let mut saved = Self { name: String::new(), ..self.clone() };
        for (&slot, file) in &mut saved.samples {
            let is_copied = self.plays(slot) || file.bytes.is_some();
            *file = if is_copied { file.keep_beside(&whole_path)? } else { file.seen_from(&whole_path) };
        }
        for Origin { kit, .. } in saved.labels.iter_mut().filter_map(|label| label.origin.as_mut()) {
            *kit = Path::new(".").join(SampleFile::at(&*kit).seen_from(&whole_path).path);
        }
        disk::write_atomically(path, saved.to_toml().as_bytes())
    }
}
