//! Fitting the drums of two presets that have different models, so that one can morph into the other.

use super::fitting::FittedPart;
use crate::files::Error;
use crate::fit::Progress;
use crate::kit::{PART_COUNT, PARTS, StripSettings, catalog};
use crate::preset::Preset;

/// The other end of a morph, and the fits that the sound needs in order to get there.
pub struct MorphEnds {
    other: Preset,
    own_fits: Vec<(usize, FittedPart)>,
    /// The names of the parts that were fitted in the other preset.
    fitted_there: Vec<&'static str>,
    /// Which fits failed, and which are far from their sounds.
    faults: Vec<Error>,
}

/// Returns whether a part plays hits that a fit can stand for.
fn is_drum(sound: &Preset, part: usize) -> bool {
    let family = sound.patch.family(part);
    if family.has_layers() {
        !sound.layers_of(part).is_empty()
    } else {
        !family.spec.follows_note && !sound.plays_input(part)
    }
}

/// Makes a part play its fit, through the strip that it has.
fn put_in(sound: &mut Preset, part: usize, fit: FittedPart) -> Result<(), Error> {
    let strip = &catalog().parts[part].strip;
    let before = sound.patch.clone();
    let instruments = sound.tables.get(&part).into_iter().flatten().filter(|drum| {
        drum.table.instrument.is_some()
            && fit.tables.iter().all(|own| own.table.instrument != drum.table.instrument)
    });
    let tables = fit.tables.iter().chain(instruments).cloned().collect();
    sound.set_tables(part, tables, fit.width)?;
    for &param in strip.params.iter().filter(|&&param| param != strip[StripSettings::level]) {
        sound.patch.set(param, before.get(param));
    }
    Ok(())
}

impl MorphEnds {
    /// Fits each drum that is a fit at the other end, or with `fits_all` each that differs there in its model or its
    /// files. Where both presets are of one drum, that drum is morphed whichever part has it.
    pub fn of(
        sound: &Preset,
        mut other: Preset,
        fits_all: bool,
        on_progress: &dyn Fn(f32) -> bool,
    ) -> Result<Self, Error> {
        if let Some((part, other_part)) = sound.only_part().zip(other.only_part())
            && part != other_part
            && is_drum(sound, part)
            && is_drum(&other, other_part)
            && (fits_all || sound.patch.is_fitted(part) || other.patch.is_fitted(other_part))
        {
            let drum = std::mem::replace(&mut other, sound.clone());
            other.modulation.routes.clear();
            other.copy_part(part, &drum, other_part);
        }
        let needs_fits = |&part: &usize| {
            let names =
                |sound: &Preset| Vec::from_iter(sound.layers_of(part).iter().map(|(file, _)| file.name()));
            let has_other_files = sound.patch.family(part).has_layers() && names(sound) != names(&other);
            (!sound.has_same_model(&other, &catalog().parts[part]) || has_other_files)
                && is_drum(sound, part)
                && is_drum(&other, part)
                && (fits_all || sound.patch.is_fitted(part) || other.patch.is_fitted(part))
        };
        let parts = Vec::from_iter((0..PART_COUNT).filter(needs_fits));
        let mut ends =
            Self { other: other.clone(), own_fits: Vec::new(), fitted_there: Vec::new(), faults: Vec::new() };
        if parts.is_empty() {
            return Ok(ends);
        }
        // No fitted part is played here, so no morph needs to be paired.
        let assets =
            |preset: &Preset| Preset { morph_tables: Default::default(), ..preset.clone() }.assets().0;
        let presets = [sound, &other].map(|preset| (preset, assets(preset).into()));
        for (index, &part) in parts.iter().enumerate() {
            let progress = Progress::new(on_progress).step(index, parts.len());
            let [own, there] = [0, 1].map(|end| {
                let (preset, assets) = &presets[end];
                (!preset.patch.is_fitted(part))
                    .then(|| FittedPart::of(part, preset, assets, &progress.step(end, 2)))
                    .transpose()
            });
            let (own, there) = (own?, there?);
            ends.faults.extend(own.iter().chain(&there).flat_map(|fit| fit.faults.clone()));
            // A part that is silent has no fit, and stays as it is.
            if own.iter().chain(&there).any(|fit| fit.tables.is_empty()) {
                continue;
            }
            ends.own_fits.extend(own.map(|fit| (part, fit)));
            if let Some(fit) = there {
                put_in(&mut ends.other, part, fit)?;
                ends.fitted_there.push(PARTS[part].name);
            }
        }
        Ok(ends)
    }

    /// Morphs as [`Preset::morph_to`] does. Returns its report, with what was fitted.
    pub fn apply(self, sound: &mut Preset, index: usize, name: &str) -> Result<String, Error> {
        let mut morphed = sound.clone();
        let fitted_here = Vec::from_iter(self.own_fits.iter().map(|&(part, _)| PARTS[part].name));
        for (part, fit) in self.own_fits {
            put_in(&mut morphed, part, fit)?;
        }
        let report = morphed.morph_to(index, &self.other, name)?;
        *sound = morphed;
        let lists = [
            ("These parts now play a fit of their sound", fitted_here),
            ("These were fitted at the other end", self.fitted_there),
        ];
        let lists = lists.iter().filter(|(_, parts)| !parts.is_empty());
        let lists = String::from_iter(lists.map(|(text, parts)| format!(" {text}: {}.", parts.join(", "))));
        let fault = Error::summary(self.faults).map_or(String::new(), |fault| format!(" {fault}."));
        Ok(format!("{report}{lists}{fault}"))
    }
}
