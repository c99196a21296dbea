//! Telling which kind of kit some paths are, and reading it.

use std::path::{Path, PathBuf};

use super::drum::SourceKit;
use super::names::{self, Role};
use super::{archive, folder, hydrogen, mixing, sfz};
use crate::codecs::audio;
use crate::codecs::kit_formats::{self, KitFormat};
use crate::files::disk::{self, has_extension};
use crate::files::listing::{list_folder, name_of, without_metadata};
use crate::files::{Error, search};
use crate::fit::{Progress, Timbre};
use crate::preset::SampleFile;

/// Hits that are this far apart in [distance](Timbre::distance_db) and of different kinds are different drums.
const OTHER_DRUM_DB: f32 = 16.0;
const MAX_COMPARED: usize = 16;

pub fn open(paths: &[PathBuf], progress: &Progress) -> Result<SourceKit, Error> {
    let whole = |path: PathBuf| {
        path.metadata()
            .and_then(|_| std::path::absolute(&path))
            .map_err(|error| disk::read_error(&path, error))
    };
    let mut paths = without_metadata(paths).into_iter().map(whole).collect::<Result<Vec<_>, _>>()?;
    if let [path] = &mut paths[..]
        && path.is_dir()
        && path.file_name().is_none()
    {
        *path = path.canonicalize().map_err(|error| disk::read_error(path, error))?;
    }
    let (maps, remark) = match &paths[..] {
        [path] if path.is_dir() => map_in(path),
        _ => (Vec::from_iter(paths.iter().filter(|path| KitFormat::of(path).is_some()).cloned()), None),
    };
    let mut kit = match (&maps[..], &paths[..]) {
        ([map], _) => open_map(map, progress)?,
        ([_, second, ..], _) => {
            return Err(Error::in_file(second, "this is a second kit; open one at a time"));
        }
        ([], _) => {
            // A pack's notes and pictures come along when all of its files are chosen.
            let is_sound = |path: &PathBuf| path.is_dir() || has_extension(path, audio::EXTENSIONS);
            if paths.iter().any(is_sound) {
                paths.retain(is_sound);
            }
            paths
                .iter()
                .filter(|path| path.is_file())
                .try_for_each(|path| kit_formats::refuse_foreign(path))?;
            folder::read(&paths, progress)?
        }
    };
    kit.remarks.extend(remark);
    if kit.drums.is_empty() {
        let foreign = || {
            kit.path
                .read_dir()
                .ok()?
                .flatten()
                .find_map(|item| kit_formats::refuse_foreign(&item.path()).err())
        };
        let cause = kit
            .remarks
            .first()
            .cloned()
            .or_else(foreign)
            .map(|remark| format!(" ({remark})"))
            .unwrap_or_default();
        return Err(Error::in_file(&kit.path, format_args!("it has no drums that Squall can play{cause}")));
    }
    Ok(kit)
}

/// Returns the map that stands for a folder, if it has just one, or else a remark if it has several.
fn map_in(folder: &Path) -> (Vec<PathBuf>, Option<Error>) {
    let xml = folder.join(hydrogen::FILE_NAME);
    if xml.is_file() && disk::read(&xml, hydrogen::MAX_MEGABYTES).is_ok_and(|bytes| hydrogen::is_kit(&bytes))
    {
        return (vec![xml], None);
    }
    let items = list_folder(folder, &["sfz", "h2drumkit"]).unwrap_or_default();
    let maps = Vec::from_iter(items.into_iter().filter(|item| item.bytes.is_some()).map(|item| item.path));
    if maps.len() < 2 {
        return (maps, None);
    }
    let cause = format_args!(
        "it holds {} kits, so its audio files were sorted instead; you can open one such as {}",
        maps.len(),
        name_of(&maps[0])
    );
    (Vec::new(), Some(Error::in_file(folder, cause)))
}

fn open_map(path: &Path, progress: &Progress) -> Result<SourceKit, Error> {
    kit_formats::refuse_foreign(path)?;
    match KitFormat::of(path) {
        Some(KitFormat::HydrogenArchive) => archive::read(path, progress),
        Some(KitFormat::HydrogenXml) => {
            let find = |name: &str| search::find_moved(name, &[path.parent()?]).map(SampleFile::at);
            hydrogen::read(path, &disk::read(path, hydrogen::MAX_MEGABYTES)?, &find)
        }
        _ => sfz::read(path, progress),
    }
}

/// Returns whether some files' names are those of different drums, or `None` if they leave that open.
pub fn are_named_as_several_drums(paths: &[PathBuf]) -> Option<bool> {
    if paths.len() < 2 {
        return Some(false);
    }
    let root = folder::common_folder(paths.iter().map(PathBuf::as_path));
    let ids = Vec::from_iter(paths.iter().map(|path| folder::id_of(path, root)));
    let namings = names::read_all(ids.iter().map(String::as_str));
    let sure = Vec::from_iter(namings.iter().filter(|naming| naming.sure_part().is_some()));
    let is_other = |a: &names::Naming, b: &names::Naming| match (a.role, b.role) {
        (Role::At(own), Role::At(other)) => {
            (own.part, own.stroke.percussion) != (other.part, other.stroke.percussion)
        }
        _ => [(a, b), (b, a)].iter().all(|(a, b)| b.sure_part().is_some_and(|part| a.contradicts(part))),
    };
    let differ = sure.iter().any(|naming| is_other(sure[0], naming));
    (differ || sure.len() == namings.len()).then_some(differ)
}

/// Returns whether some files are different drums, by their names or else by their sounds.
pub fn are_several_drums(paths: &[PathBuf]) -> bool {
    are_named_as_several_drums(paths).unwrap_or_else(|| {
        let measure = |path: &PathBuf| mixing::timbre_of(&super::drum::Source::of(SampleFile::at(path))).ok();
        let hits =
            Vec::from_iter(paths.iter().step_by(paths.len().div_ceil(MAX_COMPARED)).filter_map(measure));
        let differ =
            |a: &Timbre, b: &Timbre| a.likely_kind() != b.likely_kind() && a.distance_db(b) > OTHER_DRUM_DB;
        hits.iter().any(|a| hits.iter().any(|b| differ(a, b)))
    })
}
