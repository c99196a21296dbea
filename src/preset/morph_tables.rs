//! The tables at the other end of a part's morph, and their pairings with the part's own.

use std::sync::Arc;

use super::Preset;
use super::tables::{put_instruments, put_table};
use crate::files::Error;
use crate::kit::{Assets, Family, ParamIndex, StripSettings, Stroke, catalog};
use crate::params::FromValue;
use crate::voices::fitted::{Pairing, Table};
use crate::voices::{Articulation, VoiceAssets};

/// A new morph to a recording stands here, so that it is heard.
const FIRST_SHARE: f32 = 0.5;

impl Preset {
    /// Returns the parameter that takes a part to its morph tables.
    pub fn morph_param(part: usize) -> ParamIndex {
        catalog().parts[part].strip[StripSettings::fit_morph]
    }

    /// Makes a stroke of a part morph to a table. The plain stroke's takes the place of the other strokes', as a new drum
    /// does, but not of the percussion's.
    pub fn set_morph_table(&mut self, part: usize, stroke: Stroke, table: Table) -> Result<(), Error> {
        if !self.patch.is_fitted(part) {
            return Err(Error::new(format_args!(
                "{} has no fit to morph from; fit it first",
                self.part_names()[part]
            )));
        }
        // The other strokes stay as they are, until they get a table to morph to.
        let own = || self.played_tables(part);
        let mut drums = self.morph_tables.get(&part).cloned().unwrap_or_else(own);
        drums.retain(|drum| stroke != Stroke::PLAIN || drum.table.instrument.is_some());
        put_table(&mut drums, part, stroke.assign(table))?;
        let param = Self::morph_param(part);
        if self.morph_tables.insert(part, drums).is_none()
            || (self.patch.get(param) == 0.0 && !self.is_moved(param))
        {
            self.patch.set(param, FIRST_SHARE);
        }
        Ok(())
    }

    pub fn remove_morph(&mut self, part: usize) {
        let param = Self::morph_param(part);
        self.morph_tables.remove(&part);
        self.patch.set(param, 0.0);
        self.modulation.routes.retain(|route| route.target != param);
    }

    /// Returns whether a route, a lane or a lock moves a parameter.
    pub(super) fn is_moved(&self, param: ParamIndex) -> bool {
        self.modulation.routes_to(param).next().is_some() || self.is_sequenced(param)
    }

    /// Gives the assets the morph tables and their pairings, which are made unless `earlier` has them.
    pub(super) fn add_morphs(&self, assets: &mut Assets, earlier: Option<&Assets>) {
        for (&part, all) in &self.morph_tables {
            for family in [self.fitted_model(part).family, Family::Percussion] {
                let own = assets.of_mut(part, family);
                if family == Family::Percussion {
                    own.morph_tables.clone_from(&own.tables);
                    put_instruments(&mut own.morph_tables, all);
                } else {
                    own.morph_tables
                        .extend(all.iter().filter(|drum| drum.table.instrument.is_none()).cloned());
                }
                let known = earlier.map_or(&[][..], |assets| &assets.voices[part][family as usize].pairings);
                let pairing = |[from, to]: [usize; 2]| {
                    let drums = [&own.tables[from], &own.morph_tables[to]];
                    let known = known.iter().find(|pairing| pairing.is_of(drums)).cloned();
                    (drums[0] != drums[1])
                        .then(|| known.unwrap_or_else(|| Pairing::new(drums.map(Arc::clone)).into()))
                };
                own.pairings = table_pairs(own, family).into_iter().filter_map(pairing).collect();
            }
        }
    }
}

/// Returns the indices of the two tables that each stroke picks at the two ends.
fn table_pairs(assets: &VoiceAssets, family: Family) -> Vec<[usize; 2]> {
    if family == Family::Percussion {
        return (0..assets.tables.len()).map(|index| [index; 2]).collect();
    }
    let pitches = || assets.tables.iter().chain(&assets.morph_tables).map(|drum| drum.table.semitones);
    let articulations = (0..Articulation::NAMES.len()).map(|index| Articulation::from_value(index as f32));
    let strokes = articulations.flat_map(|articulation| {
        let all = pitches().min().unwrap_or(0)..=pitches().max().unwrap_or(0);
        all.map(move |semitones| Stroke { semitones, ..Stroke::with(articulation) })
    });
    let pair = |stroke: Stroke| {
        Some([stroke.on_tables(&assets.tables).0?, stroke.on_tables(&assets.morph_tables).0?])
    };
    let mut pairs = Vec::from_iter(strokes.filter_map(pair));
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
