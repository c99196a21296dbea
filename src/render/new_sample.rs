//! Making recordings a part's sample, at a level that suits the kit.

use std::sync::Arc;

use super::balance::Balance;
use crate::dsp::Sample;
use crate::files::Error;
use crate::kit::{ModelChoice, StripSettings, catalog};
use crate::params::{Controls, Field};
use crate::preset::{Preset, SampleFile, arranged_by_force, leading_silence_seconds};
use crate::voices::sampler::{Layer, Settings};

/// The files of a part's sample, ready to be put in any copy of the sound without being read or measured again.
#[derive(Clone)]
pub struct NewSample {
    part: usize,
    layers: Vec<(SampleFile, Layer)>,
    /// The start marker, which passes over the silence before one file. Layers have an offset each.
    start: f32,
    level_db: f32,
    /// The files stay decoded for as long as this is held.
    pub decoded: Vec<Arc<Sample>>,
}

impl NewSample {
    /// Decodes files for a part of a sound. Several are hits of one drum.
    pub fn of(files: Vec<SampleFile>, sound: &Preset, part: usize, balance: Balance) -> Result<Self, Error> {
        let decoded = files.iter().map(SampleFile::sample).collect::<Result<Vec<_>, _>>()?;
        let (layers, start) = match (&files[..], &decoded[..]) {
            ([file], [sample]) => {
                (vec![(file.clone(), Layer::defaults())], leading_silence_seconds(sample) / sample.seconds())
            }
            _ => (arranged_by_force(files.into_iter().zip(decoded.iter().map(Arc::as_ref))), 0.0),
        };
        let new = Self { part, layers, start: start.max(0.0) as f32, level_db: 0.0, decoded };
        let mut tried = sound.clone();
        new.put_in(&mut tried)?;
        balance.apply(&mut tried);
        Ok(Self {
            layers: tried.layers_of(part),
            level_db: catalog().parts[part].strip.read(&tried.patch).level,
            ..new
        })
    }

    /// Makes the part play the files as they are. One that had a file keeps how it played that.
    pub fn put_in(&self, sound: &mut Preset) -> Result<(), Error> {
        let part = self.part;
        let had_file = sound.played_sample(Preset::layer_slot(part, 0)).is_some();
        sound.set_layers(part, self.layers.clone())?;
        sound.labels[part].forget_origin();
        sound.set_model(part, ModelChoice::SAMPLE);
        if !had_file {
            sound.clear_colouring(part);
        }
        let family = sound.patch.family(part);
        let param_for = |field: Field<Settings>| family.models[0].params[field.index];
        sound.patch.set(param_for(Settings::start), self.start);
        sound.patch.set(param_for(Settings::end), 1.0);
        sound.patch.set(catalog().parts[part].strip[StripSettings::level], self.level_db);
        Ok(())
    }

    /// Lets the part keep the files beside the model that it plays, so that it can change to them.
    pub fn keep_in(&self, sound: &mut Preset) -> Result<(), Error> {
        let model = sound.patch.model(self.part);
        self.put_in(sound)?;
        sound.set_model(self.part, model);
        Ok(())
    }
}
