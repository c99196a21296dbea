//! Replacing a part's drum with another of its kind, from the kit that it came from.

use std::sync::Arc;

use super::choosing::Chooser;
use super::fitting::FittedPart;
use super::mixing::NewLayer;
use super::names::Role;
use super::new_part::{make_up_for_velocity, rounded};
use super::place::Place;
use super::report::printable;
use super::{drum::Format, opening, thinning};
use crate::dsp::Sample;
use crate::files::Error;
use crate::fit::Progress;
use crate::kit::{Assets, DrumKind, ModelChoice, Stroke, catalog};
use crate::preset::{Origin, Preset, shortened};
use crate::render::HitLevel;
use crate::voices::fitted::Table;
use crate::voices::sampler::Layer;

/// The most files that are measured in the search for the next of a kind.
const MAX_MEASURED: usize = 400;

/// The drum that takes the place of a part's main one. The part's other strokes and its controls stay.
pub struct NextDrum {
    part: usize,
    stroke: Stroke,
    origin: Origin,
    /// The names of the drum, and of the one before it.
    pub name: String,
    earlier_name: String,
    layers: Vec<NewLayer>,
    /// The table that takes the place of the layers, if the part is fitted.
    table: Option<Table>,
}

impl NextDrum {
    /// Finds the drum that is some `steps` on, or back if they are negative, and makes it as loud as the present one.
    pub fn find(
        part: usize,
        steps: i32,
        sound: &Preset,
        assets: &Arc<Assets>,
        on_progress: &dyn Fn(f32) -> bool,
    ) -> Result<Self, Error> {
        let progress = Progress::new(on_progress);
        let name = &sound.part_names()[part];
        let origin = sound
            .kit_origin(part)
            .ok_or_else(|| Error::new(format_args!("{name} does not play a drum from a kit")))?;
        let chooser = Chooser::new(opening::open(std::slice::from_ref(&origin.kit), &progress)?);
        let in_kit = |cause: String| Error::in_file(&origin.kit, cause);
        let present = chooser.kit.drums.iter().position(|drum| drum.id == origin.drum);
        let present = present.ok_or_else(|| in_kit(format!("it no longer has {}", origin.drum)))?;
        let mut drums = chooser.relatives(present);
        let earlier_name = chooser.joined(&drums).name;
        for _ in 0..steps.unsigned_abs() {
            progress.report(0.0)?;
            let next = next_of_kind(&chooser, present, &drums, part, steps < 0);
            drums =
                chooser.relatives(next.ok_or_else(|| in_kit(format!("it has no other drum like {name}")))?);
        }

        let mut drum = [chooser.joined(&drums)];
        let stroke = main_stroke(part, sound);
        let is_fitted = sound.patch.model(part).model().plays_tables;
        thinning::thin(&mut drum, &[vec![0]], &progress)?;
        let mut faults = Vec::new();
        let mut layers = chooser.layers_of(
            &drum[0],
            &mut faults,
            &progress.stage(0.0..if is_fitted { 0.1 } else { 1.0 }),
        )?;
        if layers.is_empty() {
            return Err(Error::summary(faults).unwrap_or_else(|| in_kit("it has no sound".to_owned())));
        }
        for own in &mut layers {
            own.layer = stroke.with_layer(own.layer);
            if chooser.kit.format != Format::Files {
                make_up_for_velocity(&mut own.layer, catalog().parts[part].strip.read(&sound.patch).velocity);
            }
        }
        let origin = Origin { kit: origin.kit.clone(), drum: drum[0].id.clone() };
        let mut next =
            Self { part, stroke, origin, name: printable(&drum[0].name), earlier_name, layers, table: None };
        if is_fitted {
            next.fit(sound, &progress.stage(0.1..1.0))?;
        }
        next.match_level(sound, assets)?;
        Ok(next)
    }

    fn fit(&mut self, sound: &Preset, progress: &Progress) -> Result<(), Error> {
        let mut tried = Preset { samples: Default::default(), ..sound.clone() };
        tried.set_model(self.part, ModelChoice::SAMPLE);
        self.put_in(&mut tried)?;
        let FittedPart { tables, faults, .. } =
            FittedPart::of(self.part, &tried, &tried.assets().0.into(), progress)?;
        let table = tables
            .first()
            .ok_or_else(|| Error::summary(faults).unwrap_or_else(|| Error::new("it cannot be fitted")))?;
        self.table = Some(table.table.clone());
        Ok(())
    }

    fn match_level(&mut self, sound: &Preset, assets: &Arc<Assets>) -> Result<(), Error> {
        let mut tried = Preset { samples: Default::default(), ..sound.clone() };
        self.put_in(&mut tried)?;
        let level =
            |sound: &Preset, assets: &Arc<Assets>| HitLevel::of(self.part, self.stroke, &sound.patch, assets);
        if let Some((present, next)) = level(sound, assets).zip(level(&tried, &tried.assets().0.into())) {
            let gain_db = next.gain_db_to_match(&present, &sound.patch);
            self.layers.iter_mut().for_each(|own| own.layer.level += gain_db);
            self.table = self.table.as_ref().map(|table| table.amplified(gain_db));
        }
        Ok(())
    }

    /// Returns the samples, which stay decoded for as long as they are held.
    pub fn samples(&self) -> Vec<Arc<Sample>> {
        self.layers.iter().map(|own| Arc::clone(&own.sample)).collect()
    }

    pub fn put_in(&self, sound: &mut Preset) -> Result<(), Error> {
        let is_other = |layer: &Layer| Stroke::of_layer(layer) != self.stroke;
        let mut others = sound.layers_of(self.part);
        others.retain(|(_, layer)| is_other(layer));
        // A fitted part keeps samples only if it had them, so that it can change back to them.
        if self.table.is_none() || sound.is_fit_of_its_sample(self.part) {
            let own = self.layers.iter().map(|own| (own.file.clone(), rounded(own.layer)));
            sound.set_layers(self.part, own.chain(others).collect())?;
        }
        match &self.table {
            Some(table) => sound.replace_table(self.part, table.clone()),
            None => _ = sound.tables.remove(&self.part),
        }
        let label = &mut sound.labels[self.part];
        if label.name == shortened(&self.earlier_name)
            && self.earlier_name != crate::kit::PARTS[self.part].name
        {
            label.name = shortened(&self.name);
        }
        label.origin = Some(self.origin.clone());
        Ok(())
    }
}

/// Returns the plain stroke, or else the first that the part has.
fn main_stroke(part: usize, sound: &Preset) -> Stroke {
    let tables = sound.tables.get(&part).into_iter().flatten().map(|drum| Stroke::of_table(&drum.table));
    let strokes = if sound.patch.model(part).model().plays_tables {
        tables.collect()
    } else {
        sound.layered_strokes(part)
    };
    strokes.first().copied().filter(|_| !strokes.contains(&Stroke::PLAIN)).unwrap_or(Stroke::PLAIN)
}

/// Returns the next drum after `skipped` that is of the kind of the `first`. Its name gives the kind, or else its part.
fn next_of_kind(
    chooser: &Chooser,
    first: usize,
    skipped: &[usize],
    part: usize,
    is_back: bool,
) -> Option<usize> {
    let drums = &chooser.kit.drums;
    let naming = drums[first].naming;
    let of_part = Some(Place { part, stroke: Stroke::PLAIN })
        .filter(|place| place.kind().is_some_and(|kind| kind != DrumKind::Other));
    let place = match naming.role {
        Role::At(place) if !naming.is_doubtful && of_part.is_none_or(|own| own.part != place.part) => {
            Some(place)
        }
        _ => of_part,
    };
    let has_named = place.is_some_and(|place| {
        chooser.candidates(place).iter().any(|&(index, _)| !drums[index].naming.is_doubtful)
    });
    let mut measured = 0;
    let is_alike = |&index: &usize| {
        let other = drums[index].naming;
        let Some(place) = place else { return other.role == naming.role && chooser.timbre(index).is_some() };
        let kind = place.kind().unwrap_or(DrumKind::Other);
        if other.role == Role::At(place) && !other.is_doubtful {
            return chooser.timbre(index).is_some();
        }
        let is_vague = matches!(other.role, Role::Hat | Role::Cymbal) && !other.contradicts(place.part);
        let is_nameless =
            !has_named && !matches!(other.role, Role::Loop | Role::Other) && other.sure_part().is_none();
        measured += usize::from(is_vague || is_nameless);
        let is_likeliest = || chooser.timbre(index).is_some_and(|timbre| timbre.likely_kind() == kind);
        measured <= MAX_MEASURED
            && (index == first || (is_vague && chooser.suits(index, kind)) || (is_nameless && is_likeliest()))
    };
    let order = (1..drums.len())
        .map(|step| (skipped[0] + if is_back { drums.len() - step } else { step }) % drums.len());
    order.filter(|index| !skipped.contains(index)).find(is_alike)
}
