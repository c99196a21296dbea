//! `--sample`.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use crate::dsp::Sample;
use crate::files::Error;
use crate::kit::{ModelChoice, PART_IDS, Slot, catalog, find_part};
use crate::params::{Controls, suggestion};
use crate::preset::{Preset, SampleFile};
use crate::voices::sampler::Layer;

/// Gives a preset files, and returns them decoded. The first file for a sampler replaces its layers, and the others join
/// it.
pub fn give(preset: &mut Preset, files: &[(String, String)]) -> Result<Vec<Arc<Sample>>, Error> {
    let mut given_to = BTreeSet::new();
    let mut decoded = Vec::new();
    for (target, path) in files {
        let in_option = |error: Error| error.at("--sample");
        let (name, layer) = layer_named(target).map_err(in_option)?;
        let slot = slot_named(name, layer.is_some(), preset).map_err(in_option)?;
        decoded.push(SampleFile::at(path).sample_for(slot)?);
        let file = SampleFile::at(std::path::absolute(path).unwrap_or_else(|_| Path::new(path).to_owned()));
        if slot.is_layer() {
            let mut layers = if given_to.insert(slot) { Vec::new() } else { preset.layers_of(slot.part) };
            preset.labels[slot.part].forget_origin();
            layers.push((file, layer.unwrap_or_else(Layer::defaults)));
            preset.set_layers(slot.part, layers).map_err(in_option)?;
        } else if layer.is_some() {
            return Err(in_option(Error::new(format_args!("`{name}` has no velocity layers"))));
        } else {
            preset.samples.insert(slot, file);
        }
    }
    Ok(decoded)
}

/// Splits a target such as `kick:1-63` into its name and its velocities.
fn layer_named(target: &str) -> Result<(&str, Option<Layer>), Error> {
    let Some((name, range)) = target.split_once(':') else { return Ok((target, None)) };
    let velocity = |text: &str| Some(Layer::softest.control().parse(text).ok()? as u8);
    let ends = range.split_once('-').and_then(|(low, high)| velocity(low).zip(velocity(high)));
    let (softest, hardest) = ends
        .filter(|(low, high)| low <= high)
        .ok_or_else(|| Error::new(format_args!("`{range}` is not a range of velocities, such as 1-63")))?;
    Ok((name, Some(Layer { softest, hardest, ..Layer::defaults() })))
}

/// Finds a slot by its id. A part's id stands for the sample that its model reads, which is brought into use. A part
/// whose model reads none, or that `needs_layers`, changes to the `sample` model.
fn slot_named(name: &str, needs_layers: bool, preset: &mut Preset) -> Result<Slot, Error> {
    let Ok(part) = find_part(name) else {
        let slots = preset.patch.sample_ids();
        return slots.iter().find(|(id, _)| id.eq_ignore_ascii_case(name)).map(|&(_, slot)| slot).ok_or_else(
            || {
                let names = PART_IDS.into_iter().chain(slots.iter().map(|(id, _)| id.as_str()));
                Error::new(format_args!("there is no part or sample `{name}`{}", suggestion(name, names)))
            },
        );
    };
    // A lane may choose what reads the sample for some hits only.
    let family = preset.patch.family(part);
    let by_lane = family
        .sample_slots()
        .next()
        .filter(|_| family.model_choice.is_some_and(|param| preset.is_sequenced(param)));
    let Some(slot) = preset.main_slot(part).or(by_lane).filter(|_| !needs_layers) else {
        preset.set_model_keeping_strip(part, ModelChoice::SAMPLE);
        return Ok(Preset::layer_slot(part, 0));
    };
    if catalog()
        .setting_to_enable(slot, &preset.patch)
        .is_some_and(|(switch, _)| !preset.is_sequenced(switch))
    {
        preset.bring_into_use(slot);
    }
    Ok(slot)
}
