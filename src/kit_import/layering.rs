//! Decoding the drums that have been chosen.

use std::collections::BTreeSet;

use super::choosing::Chooser;
use super::drum::{Drum, Format};
use super::mixing::NewLayer;
use super::names::name_of_files;
use super::place::Place;
use super::placing::Placing;
use super::relatives::Name;
use super::thinning;
use crate::files::Error;
use crate::fit::Progress;
use crate::preset::arranged_by_force;
use crate::voices::sampler::Layer;

/// A drum in its place, decoded.
pub struct PlacedDrum {
    pub place: Place,
    /// The key that the part is moved to.
    pub key: Option<u8>,
    pub drum: Drum,
    /// There is at least one layer.
    pub layers: Vec<NewLayer>,
}

impl Chooser {
    /// Decodes as much of the placed drums as the limits allow, and returns a remark if that is not all. What cannot be
    /// read is added to the `faults`.
    pub fn decode(
        &self,
        placings: &[Placing],
        faults: &mut Vec<Error>,
        progress: &Progress,
    ) -> Result<(Vec<PlacedDrum>, Option<Error>), Error> {
        // A drum can have two places, and is decoded once.
        let chosen = Vec::from_iter(BTreeSet::from_iter(placings.iter().map(|placing| &placing.drums)));
        let index_of = |placing: &Placing| chosen.partition_point(|&own| *own < placing.drums);
        let mut drums = Vec::from_iter(chosen.iter().map(|indices| self.joined(indices)));
        let by_part = placings.chunk_by(|a, b| a.place.part == b.place.part);
        let on_parts = Vec::from_iter(by_part.map(|own| own.iter().map(index_of).collect()));
        let in_kit = |error: Error| error.at(self.kit.path.display());
        let thinned = thinning::thin(&mut drums, &on_parts, progress).map_err(in_kit)?;
        let mut layers = Vec::new();
        for (index, drum) in drums.iter().enumerate() {
            layers.push(self.layers_of(drum, faults, &progress.step(index, drums.len()))?);
        }
        let placed = placings.iter().map(|placing @ &Placing { place, key, .. }| PlacedDrum {
            place,
            key,
            drum: drums[index_of(placing)].clone(),
            layers: layers[index_of(placing)].clone(),
        });
        Ok((placed.filter(|own| !own.layers.is_empty()).collect(), thinned.map(in_kit)))
    }

    /// Returns a drum and its relatives as one drum.
    pub fn joined(&self, indices: &[usize]) -> Drum {
        let drums = Vec::from_iter(indices.iter().map(|&index| &self.kit.drums[index]));
        let ids = Vec::from_iter(drums.iter().map(|drum| drum.id.clone()));
        let mut drum = drums[0].clone();
        if drums.len() > 1 {
            drum.name = name_of_files(&ids).unwrap_or(drum.name);
            drum.hits = drums.iter().flat_map(|own| own.hits.clone()).collect();
        }
        drum
    }

    fn layers_of(
        &self,
        drum: &Drum,
        faults: &mut Vec<Error>,
        progress: &Progress,
    ) -> Result<Vec<NewLayer>, Error> {
        let stem =
            drum.name.replace(|letter: char| !letter.is_alphanumeric() && !" +-".contains(letter), "_");
        let stem = String::from_iter(stem.chars().take(40));
        let mut layers = Vec::new();
        for (index, hit) in drum.hits.iter().enumerate() {
            progress.report(index as f32 / drum.hits.len() as f32)?;
            layers.extend(hit.to_layer(&format!("{stem} {}", index + 1)).map_err(|error| faults.push(error)));
        }
        Ok(if self.kit.format == Format::Files { by_force(layers) } else { layers })
    }
}

/// Spreads files over the velocities by their loudness. Files that have been normalised go by the forces in their names.
fn by_force(layers: Vec<NewLayer>) -> Vec<NewLayer> {
    let arranged = arranged_by_force(layers.iter().map(|own| (own, &*own.sample)));
    let mut arranged =
        Vec::from_iter(arranged.into_iter().map(|(own, layer)| NewLayer { layer, ..own.clone() }));
    let force_of =
        |own: &NewLayer| Name::of(&own.file.path.file_stem().unwrap_or_default().to_string_lossy()).force;
    let mut forces = Vec::from_iter(arranged.iter().filter_map(force_of));
    let are_all_named = forces.len() == arranged.len();
    forces.sort_unstable();
    forces.dedup();
    let groups = arranged.chunk_by(|a, b| a.layer.hardest == b.layer.hardest).count();
    if are_all_named && 2 * groups <= forces.len() && forces.len() <= 127 {
        arranged.sort_by_key(force_of);
        for own in &mut arranged {
            let rank = forces.partition_point(|&force| Some(force) < force_of(own));
            let [below, hardest] = [rank, rank + 1].map(|edge| (127 * edge / forces.len()) as u8);
            own.layer = Layer { softest: below + 1, hardest, ..own.layer };
        }
    }
    arranged
}
