//! Reading a folder of audio files, or several files, as a kit. The drums are not decoded.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::drum::{Drum, Hit, SourceKit};
use super::names::{self, Role};
use crate::codecs::audio;
use crate::files::Error;
use crate::files::disk::{has_extension, read_error};
use crate::files::listing::{is_hidden, name_of, natural_order};
use crate::fit::Progress;
use crate::preset::SampleFile;

/// The most files and folders that are looked at.
const MAX_ITEMS: usize = 200_000;

/// Returns the nearest folder that holds all of some paths.
pub fn common_folder<'a>(paths: impl IntoIterator<Item = &'a Path> + Clone) -> &'a Path {
    let first = paths.clone().into_iter().next().unwrap_or(Path::new(""));
    let holds_all =
        |folder: &&Path| paths.clone().into_iter().all(|path| path != *folder && path.starts_with(folder));
    first.ancestors().find(holds_all).unwrap_or(Path::new(""))
}

/// Returns a file's path from a folder, with slashes and without its extension.
pub fn id_of(path: &Path, folder: &Path) -> String {
    let inside = path.strip_prefix(folder).unwrap_or(path).with_extension("");
    Vec::from_iter(inside.iter().map(|name| name.to_string_lossy())).join("/")
}

/// The paths must be absolute. A file that is named is taken for audio, whatever its extension.
pub fn read(paths: &[PathBuf], progress: &Progress) -> Result<SourceKit, Error> {
    let root = match paths {
        [folder] if folder.is_dir() => folder,
        _ => common_folder(paths.iter().map(PathBuf::as_path)),
    };
    let mut kit = SourceKit { name: name_of(root), path: root.to_owned(), ..SourceKit::default() };
    let mut files = Vec::new();
    let mut faults = Vec::new();
    let is_shown = |item: &DirEntry| item.depth() == 0 || !is_hidden(item.path());
    let items = paths
        .iter()
        .flat_map(|path| WalkDir::new(path).follow_links(true).into_iter().filter_entry(is_shown));
    for (count, item) in items.enumerate() {
        progress.report(0.0)?;
        if count == MAX_ITEMS {
            return Err(Error::in_file(
                root,
                format_args!("it holds more than the limit of {MAX_ITEMS} files"),
            ));
        }
        match item {
            Ok(item)
                if item.file_type().is_file()
                    && (item.depth() == 0 || has_extension(item.path(), audio::EXTENSIONS)) =>
            {
                files.push(item.into_path())
            }
            Ok(_) => {}
            Err(error) if error.depth() == 0 => return Err(fault_of(&error)),
            Err(error) => faults.push(fault_of(&error)),
        }
    }
    kit.remarks.extend(Error::summary(faults));

    // Of one sound in several formats, the first in the list of extensions is taken, which has the lossless ones first.
    // One file tells whether an extension can be read at all, since an Ogg file may hold Opus.
    let rank = |path: &Path| audio::EXTENSIONS.iter().position(|&own| has_extension(path, &[own]));
    let mut unreadable = HashMap::new();
    let mut files = Vec::from_iter(files.into_iter().map(|path| (id_of(&path, root), path)));
    files.sort_by_cached_key(|(id, path)| {
        let is_unreadable =
            *unreadable.entry(rank(path)).or_insert_with(|| SampleFile::at(path).frames(0..1, 1.0).is_err());
        (natural_order(id), id.clone(), is_unreadable, rank(path))
    });
    let mut ids = HashSet::new();
    files.retain(|(id, _)| ids.insert(id.clone()));

    let namings = names::read_all(files.iter().map(|(id, _)| id.as_str()));
    let of_root = names::read_all([kit.name.as_str()])[0];
    for ((id, path), mut naming) in files.into_iter().zip(namings) {
        // The folder may be one of kicks, or only have a name such as "Kick Ass".
        if naming.role == Role::Unknown && of_root.sure_part().is_some() {
            naming = names::Naming { is_doubtful: true, ..of_root };
        }
        if naming.role == Role::Unknown && kit.name.eq_ignore_ascii_case("loops") {
            naming.role = Role::Loop;
        }
        let name = id.rsplit('/').next().unwrap_or_default().to_owned();
        kit.drums.push(Drum {
            id,
            name,
            naming,
            hits: vec![Hit::of(SampleFile::at(path))],
            ..Drum::default()
        });
    }
    Ok(kit)
}

fn fault_of(error: &walkdir::Error) -> Error {
    let path = error.path().unwrap_or(Path::new(""));
    let is_link = path.is_symlink()
        && error.io_error().is_some_and(|error| error.kind() != std::io::ErrorKind::NotFound);
    match error.io_error() {
        Some(error) if !is_link || error.kind() == std::io::ErrorKind::PermissionDenied => {
            read_error(path, error)
        }
        _ => Error::in_file(path, "this link leads round in a loop, so it is left out"),
    }
}
