//! Reading an SFZ file as a kit, with a drum for each key. The format is described at sfzformat.com.

mod controllers;
mod document;
mod region;
mod text;

use std::collections::BTreeMap;
use std::path::Path;

use super::drum::{Choking, Drum, Format, Hit, SourceKit};
use super::folder::{common_folder, id_of};
use super::names;
use crate::files::{Error, search};
use crate::fit::Progress;
use crate::kit::DrumKind;
use crate::preset::SampleFile;
use crate::render::PACK_HEADING;
use controllers::Controllers;
use document::Document;
use region::Region;

const HAT_PEDAL: u32 = 4;
const MAX_TURNS: usize = 100;
/// The most regions that one key may have, and the most that are mixed into one hit.
const MAX_REGIONS_PER_KEY: usize = 10_000;
const MAX_SOURCES: usize = 64;

pub fn read(path: &Path, progress: &Progress) -> Result<SourceKit, Error> {
    let document = Document::read(path, progress)?;
    let folder = path.parent().unwrap_or(path);
    let first_switch = document.regions.iter().find_map(|region| region.switch);
    let is_played = |region: &&Region| {
        let is_switched_on =
            region.switch.is_none_or(|switch| Some(switch) == region.default_switch.or(first_switch));
        region.is_on_attack && is_switched_on && !region.sample.is_empty()
    };
    let regions = Vec::from_iter(document.regions.iter().filter(is_played));
    let mut files = BTreeMap::new();
    for region in regions.iter().filter(|region| !region.is_silent()) {
        progress.report(0.0)?;
        files
            .entry(&*region.sample)
            .or_insert_with(|| search::find_moved(&region.sample, &[folder]).map(SampleFile::at));
    }

    let map = Map { regions, files };
    let mut drums = Vec::new();
    for key in 0..128 {
        progress.report(0.0)?;
        drums.extend(map.drum_on(key, &document.controllers).map_err(|error| error.at(path.display()))?);
    }
    name_drums(&mut drums, &document.key_labels);
    let missing = map.files.iter().filter(|(_, file)| file.is_none()).map(|(name, _)| name);
    Ok(SourceKit {
        name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
        path: path.to_owned(),
        format: Format::Sfz,
        drums,
        is_mastered: document.first_line == PACK_HEADING,
        remarks: super::report::remarks(path, missing, &document.ignored),
    })
}

struct Map<'a> {
    regions: Vec<&'a Region>,
    /// The file of each sample, if it was found.
    files: BTreeMap<&'a str, Option<SampleFile>>,
}

impl Map<'_> {
    fn regions_on(&self, key: u8) -> impl Iterator<Item = &Region> {
        self.regions
            .iter()
            .copied()
            .filter(move |region| (region.keys[0]..=region.keys[1]).contains(&key.into()))
    }

    /// Returns a key's drum. Where the pedal chooses among a hi-hat's sounds, the closed hat's key gets the shortest and
    /// the open hat's the longest.
    fn drum_on(&self, key: u8, controllers: &Controllers) -> Result<Option<Drum>, Error> {
        if self.regions_on(key).filter(|region| region.plays_with(controllers)).count() > MAX_REGIONS_PER_KEY
        {
            return Err(Error::new(format_args!(
                "key {key} has more regions than the limit of {MAX_REGIONS_PER_KEY}"
            )));
        }
        let [closed, open] = [DrumKind::ClosedHat, DrumKind::OpenHat].map(|kind| kind as u8);
        let played_key = if key == open && self.regions_on(open).next().is_none() { closed } else { key };
        if ![closed, open].contains(&key)
            || !self.regions_on(played_key).any(|region| region.depends_on(HAT_PEDAL))
        {
            return Ok(self.drum_with(key, controllers));
        }
        let ends = [0.0, 127.0].into_iter().filter_map(|pedal| {
            let mut controllers = controllers.clone();
            controllers.set(HAT_PEDAL, pedal);
            Some(Drum { key: Some(key), ..self.drum_with(played_key, &controllers)? })
        });
        let length = |drum: &Drum| {
            super::mixing::timbre_of(drum.main_source()).map_or(0, |timbre| timbre.seconds.to_bits())
        };
        Ok(if key == closed { ends.min_by_key(length) } else { ends.max_by_key(length) })
    }

    fn drum_with(&self, key: u8, controllers: &Controllers) -> Option<Drum> {
        let regions = Vec::from_iter(self.regions_on(key).filter(|region| region.plays_with(controllers)));
        let sounding = regions.iter().filter(|region| !region.is_silent());
        let sounding = Vec::from_iter(
            sounding.filter_map(|&region| Some((region, self.files.get(&*region.sample)?.as_ref()?))),
        );
        let turns = |velocity: u8| {
            let is_in_range = |&index: &usize| sounding[index].0.velocities().contains(&velocity.into());
            turns_of(&Vec::from_iter(
                (0..sounding.len()).filter(is_in_range).map(|index| (index, sounding[index].0)),
            ))
        };
        let hits = Hit::all(turns, |index, velocity| {
            sounding[index].0.source(sounding[index].1.clone(), key, velocity, controllers)
        });
        let &(main, _) = sounding.last().filter(|_| !hits.is_empty())?;
        let distinct = |mut groups: Vec<i64>| {
            groups.sort_unstable();
            groups.dedup();
            groups
        };
        Some(Drum {
            name: main.labels.join(" ").trim().to_owned(),
            key: Some(key),
            hits,
            choking: Choking {
                groups: distinct(regions.iter().map(|region| region.group).collect()),
                choked_by: distinct(sounding.iter().filter_map(|(region, _)| region.off_by).collect()),
                is_monophonic: main.off_by == Some(main.group),
            },
            release_seconds: main.is_gated.then_some(main.release_seconds),
            ..Drum::default()
        })
    }
}

/// Returns the different sets of regions that one velocity plays, by its place in the sequence and by chance.
fn turns_of(regions: &[(usize, &Region)]) -> Vec<Vec<usize>> {
    let mut edges =
        Vec::from_iter(regions.iter().flat_map(|(_, region)| region.random.map(|edge| edge.clamp(0.0, 1.0))));
    edges.sort_by(f32::total_cmp);
    // Files round their thirds, so that ranges overlap a little or leave a gap.
    edges.dedup_by(|later, earlier| *later - *earlier < 0.012);
    let chances = Vec::from_iter(edges.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])));
    let length = regions.iter().map(|(_, region)| region.sequence_length).max().unwrap_or(0);
    let mut turns = Vec::new();
    for (step, chance) in
        (0..length).flat_map(|step| chances.iter().map(move |&chance| (step, chance))).take(MAX_TURNS)
    {
        let plays = |region: &Region| {
            step % region.sequence_length + 1 == region.sequence_position
                && (region.random[0]..region.random[1]).contains(&chance)
        };
        let turn = Vec::from_iter(
            regions.iter().filter(|(_, region)| plays(region)).map(|&(index, _)| index).take(MAX_SOURCES),
        );
        if !turn.is_empty() && !turns.contains(&turn) {
            turns.push(turn);
        }
    }
    turns
}

/// Names each drum by its key's label, by the labels of its headers, or else by its files.
fn name_drums(drums: &mut [Drum], key_labels: &BTreeMap<u32, String>) {
    let paths = Vec::from_iter(drums.iter().map(|drum| drum.main_source().file.path.clone()));
    let root = common_folder(paths.iter().map(|path| path.as_path()));
    let ids = Vec::from_iter(paths.iter().map(|path| id_of(path, root)));
    for drum in drums.iter_mut() {
        drum.name = key_labels.get(&drum.key.unwrap_or(0).into()).unwrap_or(&drum.name).replace('/', " ");
    }
    let by_labels = names::read_all(drums.iter().map(|drum| drum.name.as_str()));
    let by_files = names::read_all(ids.iter().map(String::as_str));
    for (((drum, id), by_label), by_file) in drums.iter_mut().zip(&ids).zip(by_labels).zip(by_files) {
        drum.naming = if by_label.sure_part().is_some() { by_label } else { by_file };
        if drum.name.is_empty() {
            let stems =
                Vec::from_iter(drum.hits.iter().map(|hit| id_of(&hit.loudest_source().file.path, root)));
            drum.name = names::name_of_files(&stems).unwrap_or_else(|| id.clone());
            // A name such as "Shaker/slow" needs its folder.
            let is_nameless = by_file.sure_part().is_some()
                && names::read_all([drum.name.as_str()])[0].role != by_file.role;
            if let Some(folder) = id.rsplit('/').nth(1).filter(|folder| is_nameless && **folder != drum.name)
            {
                drum.name = format!("{folder} {}", drum.name);
            }
        }
        drum.id = format!("key {}/{}", drum.key.unwrap_or(0), drum.name);
    }
}
