//! Replacing a part's drum with another of its kind, from the kit that it came from.

use std::sync::Arc;

use super::choosing::Chooser;
use super::drum::Format;
use super::fitting::FittedPart;
use super::layering::PlacedDrum;
use super::mixing::NewLayer;
use super::names::Role;
use super::new_part::{make_up_for_velocity, rounded};
use super::place::{Place, is_pad};
use super::placing::Placing;
use super::report::printable;
use super::{folder, opening};
use crate::dsp::Sample;
use crate::files::Error;
use crate::fit::Progress;
use crate::kit::{Assets, DrumKind, ModelChoice, PARTS, Stroke, catalog};
use crate::preset::{Origin, Preset, shortened};
use crate::render::HitLevel;
use crate::voices::fitted::Table;

/// The most files that are measured in the search for the next of a kind.
const MAX_MEASURED: usize = 400;

/// The drum that takes the place of a part's main one. The part's other strokes and its controls stay.
pub struct NextDrum {
    origin: Origin,
    /// The names of the drum, and of the one before it.
    pub name: String,
    earlier_name: String,
    /// The drum on its part, and then on `perc` if it is one of the instruments there too.
    strokes: Vec<NewStroke>,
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
        let paths = std::slice::from_ref(&origin.kit);
        let chooser = Chooser::new(if origin.kit.is_dir() {
            folder::read(paths, &progress)
        } else {
            opening::open(paths, &progress)
        }?);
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

        let own = Place { part, stroke: strokes_of(part, sound).first().copied().unwrap_or_default() };
        let mut faults = Vec::new();
        let (placed, _) = chooser.decode(
            &[Placing { drums, place: own, key: None }],
            &mut faults,
            &progress.stage(0.0..0.3),
        )?;
        let [placed] = &placed[..] else {
            return Err(Error::summary(faults).unwrap_or_else(|| in_kit("it has no sound".to_owned())));
        };
        let instrument = match chooser.kit.drums[present].naming.role {
            Role::At(place) if place.stroke.percussion.is_some() && place != own => Some(place),
            _ => None,
        };
        let is_of_this_kit = |place: &Place| {
            sound.kit_origin(place.part).is_some_and(|other| other.kit == origin.kit)
                && strokes_of(place.part, sound).contains(&place.stroke)
        };
        let mut strokes = Vec::new();
        for place in [own].into_iter().chain(instrument.filter(is_of_this_kit)) {
            let mut stroke = NewStroke::of(placed, place, chooser.kit.format, sound);
            if sound.patch.is_fitted(place.part) {
                stroke.fit(sound, &progress.stage(0.3..1.0))?;
            }
            stroke.match_level(sound, assets)?;
            strokes.push(stroke);
        }
        let origin = Origin { kit: origin.kit.clone(), drum: placed.drum.id.clone() };
        Ok(Self { origin, name: printable(&placed.drum.name), earlier_name, strokes })
    }

    /// Returns the samples, which stay decoded for as long as they are held.
    pub fn samples(&self) -> Vec<Arc<Sample>> {
        self.strokes[0].layers.iter().map(|own| Arc::clone(&own.sample)).collect()
    }

    pub fn put_in(&self, sound: &mut Preset) -> Result<(), Error> {
        self.strokes.iter().try_for_each(|stroke| stroke.put_in(sound))?;
        let part = self.strokes[0].place.part;
        let label = &mut sound.labels[part];
        if label.name == shortened(&self.earlier_name) && label.name != PARTS[part].name {
            label.name = shortened(&self.name);
        }
        label.origin = Some(self.origin.clone());
        Ok(())
    }
}

/// A new sound for one stroke of a part.
struct NewStroke {
    place: Place,
    layers: Vec<NewLayer>,
    /// The table that takes the place of the layers, if the part is fitted.
    table: Option<Table>,
}

impl NewStroke {
    fn of(drum: &PlacedDrum, place: Place, format: Format, sound: &Preset) -> Self {
        let mut layers = drum.layers.clone();
        for own in &mut layers {
            own.layer = place.stroke.with_layer(own.layer);
            if format != Format::Files {
                make_up_for_velocity(
                    &mut own.layer,
                    catalog().parts[place.part].strip.read(&sound.patch).velocity,
                );
            }
        }
        Self { place, layers, table: None }
    }

    fn fit(&mut self, sound: &Preset, progress: &Progress) -> Result<(), Error> {
        let mut tried = Preset { samples: Default::default(), ..sound.clone() };
        tried.set_model(self.place.part, ModelChoice::SAMPLE);
        self.put_in(&mut tried)?;
        let FittedPart { tables, faults, .. } =
            FittedPart::of(self.place.part, &tried, &tried.assets().0.into(), progress)?;
        let drum = tables
            .first()
            .ok_or_else(|| Error::summary(faults).unwrap_or_else(|| Error::new("it cannot be fitted")))?;
        self.table = Some(drum.table.clone());
        Ok(())
    }

    fn match_level(&mut self, sound: &Preset, assets: &Arc<Assets>) -> Result<(), Error> {
        let mut tried = Preset { samples: Default::default(), ..sound.clone() };
        self.put_in(&mut tried)?;
        let level = |sound: &Preset, assets: &Arc<Assets>| {
            HitLevel::of(self.place.part, self.place.stroke, &sound.patch, assets)
        };
        if let Some((present, next)) = level(sound, assets).zip(level(&tried, &tried.assets().0.into())) {
            let gain_db = next.gain_db_to_match(&present);
            self.layers.iter_mut().for_each(|own| own.layer.level += gain_db);
            self.table = self.table.as_ref().map(|table| table.amplified(gain_db));
        }
        Ok(())
    }

    fn put_in(&self, sound: &mut Preset) -> Result<(), Error> {
        let Place { part, stroke } = self.place;
        // A fitted part keeps samples only if it had them, so that it can change back to them.
        if self.table.is_none() || sound.is_fit_of_its_sample(part) {
            let mut layers = sound.layers_of(part);
            layers.retain(|(_, layer)| Stroke::of_layer(layer) != stroke);
            let place = if stroke.percussion.is_some() { layers.len() } else { 0 };
            layers.splice(place..place, self.layers.iter().map(|own| (own.file.clone(), rounded(own.layer))));
            sound.set_layers(part, layers)?;
        }
        match &self.table {
            Some(table) => sound.replace_table(part, table.clone()),
            None => _ = sound.tables.remove(&part),
        }
        Ok(())
    }
}

/// Returns the strokes that a part has sounds for, with the plain one first.
fn strokes_of(part: usize, sound: &Preset) -> Vec<Stroke> {
    let tables = sound.tables.get(&part).into_iter().flatten().map(|drum| Stroke::of_table(&drum.table));
    let mut strokes =
        if sound.patch.is_fitted(part) { tables.collect() } else { sound.layered_strokes(part) };
    strokes.sort_by_key(|&stroke| stroke != Stroke::PLAIN);
    strokes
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
    let of_part = Some(Place { part, stroke: Stroke::PLAIN }).filter(|_| !is_pad(part));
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
