//! Turning all the strokes of a sampled or a synthesized part into tables.

use std::sync::Arc;

use super::thinning::evenly;
use crate::dsp::Stereo;
use crate::engine::VoiceRenderer;
use crate::files::Error;
use crate::fit::{Fit, Progress};
use crate::kit::{Assets, StripSettings, Stroke, catalog};
use crate::preset::{Preset, SampleFile};
use crate::render::HitLevel;
use crate::voices::fitted::{FittedDrum, Table};

const RATE: f32 = 48_000.0;
const BLOCK_FRAMES: usize = 4_800;
/// A fit takes no more than this much of a hit.
const MAX_BLOCKS: usize = 105;
const MAX_FORCES: usize = 9;
/// A synthesized drum is fitted at these velocities.
const VELOCITIES: [u8; 3] = [40, 80, 127];

/// The tables for a part, each as loud after [`Preset::set_tables`] as its layers were.
#[derive(Default)]
pub struct FittedPart {
    pub tables: Vec<Arc<FittedDrum>>,
    pub width: f32,
    /// Why some strokes have no table, and which tables are far from their recordings.
    pub faults: Vec<Error>,
}

impl FittedPart {
    /// Fits a table to each stroke that a part has layers for, as the part plays them. Its softer hits are the layers
    /// for lower velocities. A part without layers gets one table.
    pub fn of(part: usize, sound: &Preset, assets: &Arc<Assets>, progress: &Progress) -> Result<Self, Error> {
        let mut sound = sound.clone();
        sound.clear_colouring(part);
        for field in [StripSettings::level, StripSettings::pan, StripSettings::variation] {
            sound.patch.set(catalog().parts[part].strip[field], 0.0);
        }
        let has_layers = sound.patch.family(part).has_layers();
        let mut strokes = if has_layers { sound.layered_strokes(part) } else { vec![Stroke::PLAIN] };
        strokes.sort_by_key(|&stroke| stroke != Stroke::PLAIN);
        let mut fitted = Self::default();
        for (index, &stroke) in strokes.iter().enumerate() {
            let progress = progress.step(index, strokes.len());
            let outcome = Fit::of_samples(&hits_of(part, stroke, &sound, assets), &|share| {
                progress.report(share).is_ok()
            });
            progress.report(1.0)?;
            let Ok(Fit { table, width, warning, .. }) = outcome.map_err(|error| fitted.faults.push(error))
            else {
                continue;
            };
            fitted.faults.extend(warning);
            if fitted.tables.is_empty() {
                fitted.width = width;
            }
            let mut tried = Preset {
                samples: Default::default(),
                tables: Default::default(),
                morph_tables: Default::default(),
                ..sound.clone()
            };
            let drum = Arc::new(FittedDrum::new(stroke.assign(table)));
            tried.set_tables(part, vec![Arc::clone(&drum)], fitted.width)?;
            let level_db = |sound: &Preset, assets: &Arc<Assets>| {
                Some(HitLevel::of(part, stroke, &sound.patch, assets)?.level_db)
            };
            let levels = level_db(&sound, assets).zip(level_db(&tried, &tried.assets().0.into()));
            let table: Table = drum.table.amplified(levels.map_or(0.0, |(sampled, fitted)| sampled - fitted));
            fitted.tables.push(FittedDrum::new(table).into());
        }
        fitted.tables.sort_by_key(|drum| Stroke::of_table(&drum.table).rank());
        Ok(fitted)
    }
}

/// Renders a hit for each of a few of a stroke's velocity layers, under the name of its file, or at a few velocities
/// if the part has no layers.
fn hits_of(part: usize, stroke: Stroke, sound: &Preset, assets: &Arc<Assets>) -> Vec<SampleFile> {
    let mut layers = sound.layers_of(part);
    layers.retain(|(_, layer)| Stroke::of_layer(layer) == stroke);
    layers.sort_by_key(|(_, layer)| layer.hardest);
    layers.dedup_by_key(|(_, layer)| layer.hardest);
    let hits = if sound.patch.family(part).has_layers() {
        Vec::from_iter(
            evenly(layers.len(), MAX_FORCES).map(|index| (layers[index].0.name(), layers[index].1.hardest)),
        )
    } else {
        VELOCITIES.map(|velocity| (sound.part_names()[part].clone(), velocity)).into()
    };
    let render = |(name, velocity): (String, u8)| {
        let mut voice =
            VoiceRenderer::new(part, stroke, f32::from(velocity) / 127.0, &sound.patch, assets, RATE);
        let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
        let mut frames = Vec::new();
        while !voice.is_done() && frames.len() < MAX_BLOCKS * BLOCK_FRAMES {
            voice.render(&mut Stereo::new(&mut left, &mut right));
            frames.extend(left.into_iter().zip(right).map(<[f32; 2]>::from));
        }
        // The fit tells a file that was cut off from a sound that died away.
        frames.truncate(frames.iter().rposition(|frame| *frame != [0.0; 2]).map_or(0, |last| last + 1));
        SampleFile::recorded(&name, &frames, RATE)
    };
    hits.into_iter().map(render).collect()
}
