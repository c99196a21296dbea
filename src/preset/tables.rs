//! Giving a part of a preset a fitted table.

use std::sync::Arc;

use super::Preset;
use crate::files::Error;
use crate::kit::{Assets, Family, ModelChoice, StripSettings, Stroke, catalog};
use crate::params::{Controls, Field};
use crate::voices::Articulation;
use crate::voices::fitted::{FittedDrum, MAX_TABLES_PER_PART, Settings, Table};

const COLOURING: [Field<StripSettings>; 4] =
    [StripSettings::tune, StripSettings::drive, StripSettings::tone, StripSettings::tone_resonance];

/// Puts a table among a part's, in the place of any for the same stroke.
pub(super) fn put_table(
    drums: &mut Vec<Arc<FittedDrum>>,
    part: usize,
    table: Table,
) -> Result<Arc<FittedDrum>, Error> {
    drums.retain(|drum| Stroke::of_table(&drum.table) != Stroke::of_table(&table));
    if drums.len() >= MAX_TABLES_PER_PART {
        let id = catalog().parts[part].spec.id;
        return Err(Error::new(format_args!("`{id}` has its limit of {MAX_TABLES_PER_PART} tables")));
    }
    let drum = Arc::new(FittedDrum::new(table));
    drums.push(Arc::clone(&drum));
    drums.sort_by_key(|drum| Stroke::of_table(&drum.table).rank());
    Ok(drum)
}

/// Puts each drum that is for an instrument of General MIDI's percussion in that instrument's place.
pub(super) fn put_instruments(percussion: &mut [Arc<FittedDrum>], drums: &[Arc<FittedDrum>]) {
    for drum in drums {
        if let Some(own) = drum.table.instrument.and_then(|instrument| percussion.get_mut(instrument.index()))
        {
            *own = Arc::clone(drum);
        }
    }
}

impl Preset {
    /// Returns whether a table for a stroke would set the part's whole sound: it is the plain one, or the first.
    pub fn is_main_stroke(&self, part: usize, stroke: Stroke) -> bool {
        stroke == Stroke::PLAIN || !self.tables.contains_key(&part)
    }

    /// Gives the assets the tables, in the place of the built-in ones.
    pub(super) fn add_tables(&self, assets: &mut Assets) {
        for (&part, all) in &self.tables {
            let drums = Vec::from_iter(all.iter().filter(|drum| drum.table.instrument.is_none()));
            if drums.len() < all.len() {
                put_instruments(&mut assets.of_mut(part, Family::Percussion).tables, all);
            }
            for ModelChoice { family, .. } in Family::choices().filter_map(ModelChoice::fitted_in) {
                // A side stick alone does not take the place of the built-in snare.
                let tables = &mut assets.of_mut(part, family).tables;
                tables.retain(|_| drums.iter().all(|drum| drum.table.articulation != Articulation::Plain));
                tables.extend(drums.iter().copied().cloned());
            }
        }
    }

    /// Returns the tables that a part's fitted model plays, with the built-in one if it is among them.
    pub(super) fn played_tables(&self, part: usize) -> Vec<Arc<FittedDrum>> {
        let bare = Self { tables: self.tables.clone(), ..Self::default() };
        bare.assets().0.of(catalog().parts[part].of_family(self.fitted_model(part).family)).tables.clone()
    }

    /// Sets all on a part's strip that would colour a recording to neutral.
    pub fn clear_colouring(&mut self, part: usize) {
        COLOURING.into_iter().for_each(|field| _ = self.patch.set(catalog().parts[part].strip[field], 0.0));
    }

    /// Makes a stroke of a part play a table. Its other tables stay, and so does its place in the mix.
    ///
    /// For the part's plain stroke, or its first table, all that would colour the sound is set to neutral, and a morph
    /// that nothing moves is removed.
    pub fn set_table(
        &mut self,
        part: usize,
        stroke: Stroke,
        table: Table,
        width: f32,
    ) -> Result<Arc<FittedDrum>, Error> {
        let mut drums = self.tables.get(&part).cloned().unwrap_or_default();
        let is_main = self.is_main_stroke(part, stroke);
        let drum = put_table(&mut drums, part, stroke.assign(table))?;
        self.tables.insert(part, drums);

        if is_main {
            self.change_to_fit(part, COLOURING.map(|field| catalog().parts[part].strip[field]));
        } else {
            self.set_model(part, self.fitted_model(part));
        }
        let family = self.patch.family(part);
        if is_main {
            self.clear_colouring(part);
            if !self.is_moved(Self::morph_param(part)) {
                self.remove_morph(part);
            }
            for control in Settings::LIST {
                let value = if *control == Settings::fit_width.control() { width } else { control.default };
                catalog().param_for(family, control).map(|param| self.patch.set(param, value));
            }
        }
        Ok(drum)
    }

    /// Makes a part play some tables in place of all that it has. Its fader stays, but for what keeps General MIDI's
    /// percussion at its level.
    pub fn set_tables(&mut self, part: usize, drums: Vec<Arc<FittedDrum>>, width: f32) -> Result<(), Error> {
        let first = drums.first().ok_or_else(|| Error::new("there is no file to fit"))?;
        let level = catalog().parts[part].strip[StripSettings::level];
        let level_db = self.patch.get(level) + self.patch.family(part).percussion_trim_db;
        self.tables.remove(&part);
        self.set_table(part, Stroke::of_table(&first.table), Table::default(), width)?;
        self.tables.insert(part, drums);
        self.patch.set(level, level_db - self.patch.family(part).percussion_trim_db);
        Ok(())
    }

    /// Puts a changed table in the place of the one for its stroke, and leaves the controls alone.
    pub fn replace_table(&mut self, part: usize, mut table: Table) {
        table.measure_balance();
        let drums = self.tables.entry(part).or_default();
        let drum = Arc::new(FittedDrum::new(table));
        match drums.iter().position(|own| Stroke::of_table(&own.table) == Stroke::of_table(&drum.table)) {
            Some(index) => drums[index] = drum,
            // The changed table was the built-in one, which is plain.
            None => drums.insert(0, drum),
        }
        drums.truncate(MAX_TABLES_PER_PART);
    }

    pub fn remove_table(&mut self, part: usize, stroke: Stroke) {
        if let Some(drums) = self.tables.get_mut(&part) {
            drums.retain(|drum| Stroke::of_table(&drum.table) != stroke);
        }
        self.tables.retain(|_, drums| !drums.is_empty());
    }
}
