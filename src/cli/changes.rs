//! The options that change a preset as it is loaded.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::Changes;
use super::report::with_progress;
use super::samples;
use crate::dsp::Sample;
use crate::files::Error;
use crate::kit::{Patch, Route, Source, find_part};
use crate::kit_import::NextDrum;
use crate::library;
use crate::preset::Preset;

impl Changes {
    /// Applies the options that move whole sounds and patterns.
    pub fn rearrange(&self, preset: &mut Preset) -> Result<(), Error> {
        if let Some(other) = &self.patterns {
            preset.take_patterns(&library::load(other)?);
        }
        for (part, source) in &self.part {
            let part = find_part(part).map_err(|error| Error::new(error).at("--part"))?;
            let (name, source_part) = split_source(source);
            let other = library::load(name)?;
            preset.load_part(part, &other, source_part.unwrap_or(other.source_for(part)));
        }
        for pair in &self.swap {
            let [one, other] =
                [&pair.0, &pair.1].map(|id| find_part(id).map_err(|error| Error::new(error).at("--swap")));
            preset.swap_parts(one?, other?);
        }
        for (part, steps) in &self.next {
            let part = find_part(part).map_err(|error| Error::new(error).at("--next"))?;
            let assets = preset.assets().0.into();
            with_progress(|on_progress| NextDrum::find(part, *steps, preset, &assets, on_progress))?
                .put_in(preset)?;
        }
        if let Some(folder) = &self.find_samples {
            let whole = folder.canonicalize().ok().filter(|whole| whole.is_dir());
            preset.find_samples_in(&whole.ok_or_else(|| Error::in_file(folder, "there is no such folder"))?);
        }
        Ok(())
    }

    /// Returns the files that the options name.
    pub fn input_files(&self) -> Vec<PathBuf> {
        let presets = self
            .patterns
            .as_deref()
            .into_iter()
            .chain(self.part.iter().map(|(_, source)| split_source(source).0));
        let presets = presets.filter_map(|name| Some(library::find(name).ok()?.path()?.to_owned()));
        presets
            .chain(self.sample.iter().map(|(_, path)| path.into()))
            .chain(self.tuning.iter().cloned())
            .collect()
    }

    /// Applies the other options, and returns the samples that they name, decoded. The models come first and then the
    /// samples, since both decide which keys a part has.
    pub fn apply(&self, preset: &mut Preset) -> Result<Vec<Arc<Sample>>, Error> {
        let set = |preset: &mut Preset, are_models: bool| {
            let mut settings = self.set.iter().filter(|(id, _)| Preset::is_model_id(id) == are_models);
            settings.try_for_each(|(id, text)| {
                preset.set(id, text).map_err(|error| error.at(format_args!("--set {id}={text}")))
            })
        };
        set(preset, true)?;
        let decoded = samples::give(preset, &self.sample)?;
        set(preset, false)?;
        for text in &self.route {
            let outcome = parse_route(text, &preset.patch)
                .and_then(|route| preset.modulation.set(route).map_err(Error::new));
            outcome.map_err(|error| error.at(format_args!("--route {text}")))?;
        }
        self.tuning.iter().try_for_each(|path| preset.load_tuning(path))?;
        Ok(decoded)
    }
}

/// Splits `PRESET[:PART]`. A path may have a colon of its own.
fn split_source(source: &str) -> (&Path, Option<usize>) {
    let split = source.rsplit_once(':').and_then(|(name, part)| Some((name, Some(find_part(part).ok()?))));
    let (name, part) = split.unwrap_or((source, None));
    (Path::new(name), part)
}

fn parse_route(text: &str, patch: &Patch) -> Result<Route, Error> {
    let pieces = text.split_once(':').and_then(|(source, rest)| Some((source, rest.split_once('=')?)));
    let (source, (target, depth)) = pieces.ok_or_else(|| {
        Error::new("expected a source, `:`, a control, `=` and a depth, as in lfo_1:bass.tone=0.3")
    })?;
    Ok(Route {
        source: Source::find(source).map_err(Error::new)?,
        target: Route::find_target(target, patch).map_err(Error::new)?,
        depth: Route::DEPTH.parse(depth).map_err(|error| Error::new(error).at("depth"))?,
    })
}
