//! Morphing: writing the routes, and the tables, by which one macro leads to another preset.

use std::fmt::Display;
use std::sync::Arc;

use super::{Preset, percussion};
use crate::dsp::Random;
use crate::files::Error;
use crate::kit::{MAX_ROUTES, ParamIndex, PartParams, Route, Slot, Source, catalog, macro_offset};
use crate::sequencer::Settings;
use crate::voices::fitted::{FittedDrum, Table};

/// The smallest depth of a route. A smaller difference is rounding.
const MIN_DEPTH: f32 = 1e-6;
/// The most differences that a report names. A longer list would not fit on a line.
const MAX_NAMED: usize = 6;

/// What a morph reaches, and what it cannot.
pub struct MorphReport {
    source: Source,
    routes: usize,
    /// How many parts morph to other tables.
    drums: usize,
    /// The names of the parts that stay as they are, since their models differ.
    kept_parts: Vec<&'static str>,
    /// The names of the parts that stay as they are, since they morph to other tables already.
    busy_parts: Vec<&'static str>,
    /// Whatever else differs, and cannot be reached by a route.
    kept_others: Vec<String>,
}

impl Display for MorphReport {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.routes {
            0 => f.write_str("there is nothing to morph, since no continuous control differs.")?,
            1 => write!(f, "{} moves 1 control.", self.source)?,
            count => write!(f, "{} moves {count} controls.", self.source)?,
        }
        match self.drums {
            0 => {}
            1 => f.write_str(" 1 fitted drum morphs into another.")?,
            count => write!(f, " {count} fitted drums morph into others.")?,
        }
        for (parts, cause) in
            [(&self.kept_parts, "have another model there"), (&self.busy_parts, "have another morph")]
        {
            if !parts.is_empty() {
                write!(f, " These parts {cause}, and stay as they are: {}.", parts.join(", "))?;
            }
        }
        if !self.kept_others.is_empty() {
            let (named, rest) = self.kept_others.split_at(self.kept_others.len().min(MAX_NAMED));
            let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            write!(f, " These differ too, and a macro cannot take them there: {}{more}.", named.join(", "))?;
        }
        Ok(())
    }
}

/// What a macro does with a part's morph knob.
#[derive(PartialEq)]
enum Knob {
    /// The knob goes to its value in the other preset, as any control does.
    Plain,
    /// The knob goes from end to end.
    Swept,
    /// The knob stays, since it leads to other tables in the other preset.
    Kept,
}

impl Preset {
    /// Replaces a macro's routes, so that at 0 the sound is what it is without them, and at 1 it is `other`. The macro
    /// gets the `name`. Nothing changes if the morph fails.
    pub fn morph_to(&mut self, index: usize, other: &Self, name: &str) -> Result<MorphReport, Error> {
        let source = Source::Macro(index);
        let mut from = self.clone();
        from.modulation.routes.retain(|route| route.source != source);
        let mut report = MorphReport {
            source,
            routes: 0,
            drums: 0,
            kept_parts: Vec::new(),
            busy_parts: Vec::new(),
            kept_others: Vec::new(),
        };
        let mut routes = Vec::new();
        let mut alike = Vec::new();
        let mut pairs = Vec::from_iter(morphed_globals().map(|param| (param, param)));
        for part in &catalog().parts {
            let morph = Self::morph_param(part.index);
            if self.is_moved(morph) && !from.is_morph_in_use(part.index) {
                from.morph_tables.remove(&part.index);
            }
            let Some(knob) = from.morph_part(other, part, &mut report) else { continue };
            alike.push(part);
            pairs.extend(
                self.common_params(other, part).filter(|&(param, _)| param != morph || knob == Knob::Plain),
            );
            routes.extend((knob == Knob::Swept).then_some(Route { source, target: morph, depth: 1.0 }));
        }
        for (target, other_param) in pairs {
            let (start, end) =
                (from.resting_position(target), other.resting_position(other_param).clamp(0.0, 1.0));
            if (end - start.clamp(0.0, 1.0)).abs() < MIN_DEPTH {
                continue;
            }
            if !self.can_morph(target) {
                report.kept_others.push(catalog().params[target].name.clone());
            } else {
                routes.push(Route { source, target, depth: (end - start).clamp(-1.0, 1.0) });
            }
        }
        report.kept_others.extend(self.other_differences(other, &alike));
        report.routes = routes.len();
        let needed = routes.len() + from.modulation.routes.len();
        if needed > MAX_ROUTES {
            return Err(Error::new(format_args!(
                "the morph would make {needed} routes in all, and a sound may have {MAX_ROUTES}"
            )));
        }
        if routes.is_empty() {
            return Err(Error::new(report));
        }
        from.modulation.routes.extend(routes);
        from.patch.set(catalog().macros.params[index], 0.0);
        from.modulation.name_macro(index, name);
        *self = from;
        Ok(report)
    }

    fn is_morph_in_use(&self, part: usize) -> bool {
        let morph = Self::morph_param(part);
        self.patch.get(morph) > 0.0 || self.is_moved(morph)
    }

    /// Gives a part the morph tables that lead to another preset. Returns what its morph knob must do, unless the part has to
    /// stay as it is.
    fn morph_part(&mut self, other: &Self, part: &PartParams, report: &mut MorphReport) -> Option<Knob> {
        if !self.has_same_model(other, part) {
            report.kept_parts.push(part.spec.name);
            return None;
        }
        let drums = self.tables_towards(other, part.index);
        let [own_morph, other_morph] = [&*self, other].map(|preset| preset.morph_tables.get(&part.index));
        if !drums.is_empty() && own_morph.is_some() && self.is_morph_in_use(part.index) {
            report.busy_parts.push(part.spec.name);
            return None;
        }
        let morph = Self::morph_param(part.index);
        let is_other_morph =
            other_morph.is_some() && other_morph != own_morph && other.resting_position(morph) > 0.0;
        report.kept_others.extend(is_other_morph.then(|| catalog().params[morph].name.clone()));
        if drums.is_empty() {
            return Some(if is_other_morph { Knob::Kept } else { Knob::Plain });
        }
        self.morph_tables.insert(part.index, drums);
        self.patch.set(morph, 0.0);
        report.drums += 1;
        Some(Knob::Swept)
    }

    pub fn morph_to_variation(&mut self, index: usize, random: &mut Random) -> Result<MorphReport, Error> {
        let mut other = self.variation(random);
        other.patch.set(catalog().macros.params[index], 0.0);
        self.morph_to(index, &other, "Variation")
    }

    /// Whether a control is continuous and has no lane or lock. A route would move their values too, which the other
    /// preset's control does not.
    pub(super) fn can_morph(&self, param: ParamIndex) -> bool {
        !catalog().control(param).is_stepped() && !self.is_sequenced(param)
    }

    /// Where a control stands with the macros where the preset has them. It may lie beyond either end.
    fn resting_position(&self, param: ParamIndex) -> f32 {
        catalog().control(param).position(self.patch.get(param))
            + macro_offset(self.modulation.routes_to(param), &self.patch)
    }

    /// Returns whether a part has one model in both presets. The fitted models of all the families count as one.
    pub fn has_same_model(&self, other: &Self, part: &PartParams) -> bool {
        let patches = [&self.patch, &other.patch];
        let [own_model, other_model] = patches.map(|patch| part.family(patch).model(patch));
        std::ptr::eq(own_model, other_model) || patches.iter().all(|patch| patch.is_fitted(part.index))
    }

    /// Returns each parameter that a part uses, with the one that has its key in another preset.
    fn common_params(
        &self,
        other: &Self,
        part: &'static PartParams,
    ) -> impl Iterator<Item = (ParamIndex, ParamIndex)> + use<> {
        let (family, other_family) = (part.family(&self.patch), part.family(&other.patch));
        let own =
            family.in_use(&self.patch).into_iter().filter(move |&param| Some(param) != family.model_choice);
        own.filter_map(move |param| {
            Some((param, catalog().param_for(other_family, catalog().control(param))?))
        })
    }

    /// Returns the morph tables that take a part to its tables in another preset. There are none if it plays the same.
    fn tables_towards(&self, other: &Self, part: usize) -> Vec<Arc<FittedDrum>> {
        let mut drums = Vec::new();
        if self.patch.is_fitted(part) {
            drums = Some(other.played_tables(part))
                .filter(|drums| *drums != self.played_tables(part))
                .unwrap_or_default();
        }
        for (index, built_in) in
            percussion::tables().iter().enumerate().filter(|_| catalog().parts[part].spec.plays_percussion)
        {
            let [own, wanted] = [self, other].map(|preset| {
                let mut drums = preset.tables.get(&part).into_iter().flatten();
                drums
                    .find(|drum| drum.table.instrument.is_some_and(|own| own.index() == index))
                    .unwrap_or(built_in)
            });
            if own != wanted {
                let instrument = own.table.instrument.or(wanted.table.instrument);
                drums.push(FittedDrum::new(Table { instrument, ..wanted.table.clone() }).into());
            }
        }
        drums
    }

    fn other_differences(&self, other: &Self, parts: &[&PartParams]) -> Vec<String> {
        let is_morphed = |slot: &Slot| parts.iter().any(|part| part.index == slot.part);
        let file_name = |preset: &Self, slot: &Slot| {
            preset.samples.get(slot).map(|file| file.path.file_name().map(ToOwned::to_owned))
        };
        let samples = self
            .patch
            .sample_ids()
            .into_iter()
            .filter(|(_, slot)| file_name(self, slot) != file_name(other, slot));
        let drawings = self
            .patch
            .drawing_ids()
            .into_iter()
            .filter(|(_, slot)| self.drawings.get(slot) != other.drawings.get(slot));
        let slots =
            samples.chain(drawings).filter(|(_, slot)| is_morphed(slot)).map(|(id, _)| format!("`{id}`"));
        let other_routes = |preset: &Self| {
            let routes =
                preset.modulation.routes.iter().filter(|route| !matches!(route.source, Source::Macro(_)));
            routes.copied().collect::<Vec<_>>()
        };
        let wholes = [
            ("the routes", other_routes(self) != other_routes(other)),
            ("the tuning", self.tuning != other.tuning),
            ("the patterns", self.song != other.song && self.song.has_hits()),
        ];
        wholes
            .into_iter()
            .filter(|(_, differs)| *differs)
            .map(|(name, _)| name.to_owned())
            .chain(slots)
            .collect()
    }
}

/// The controls outside the parts that belong to the sound. The macros, the keys and the tempo do not.
fn morphed_globals() -> impl Iterator<Item = ParamIndex> {
    let catalog = catalog();
    let feel = [Settings::swing, Settings::humanise].map(|field| catalog.sequencer[field]);
    catalog.global_params.iter().copied().filter(move |&param| {
        let is_other = catalog.macros.contains(param)
            || catalog.globals.contains(param)
            || catalog.sequencer.contains(param);
        !is_other || feel.contains(&param)
    })
}
