//! Copying and comparing a file, or a folder with all that it holds.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::disk::{create_folder, read_error, write_error};
use super::{Error, listing};

/// The files, by their paths from the root. A root that is a file has one, whose path is empty.
pub fn files(root: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for entry in WalkDir::new(root).follow_links(true).sort_by_file_name() {
        let entry = entry.map_err(|error| read_error(root, error))?;
        if entry.file_type().is_file() && !listing::is_metadata(entry.path()) {
            files.extend(entry.path().strip_prefix(root).map(ToOwned::to_owned));
        }
    }
    Ok(files)
}

/// Joining an empty path would end a file's name with a separator.
fn inside(root: &Path, file: &Path) -> PathBuf {
    root.components().chain(file.components()).collect()
}

pub fn is_same(one: &Path, other: &Path) -> bool {
    let has_same_bytes = |file: &PathBuf| {
        let [one, other] = [one, other].map(|root| inside(root, file));
        let length = |path: &Path| path.metadata().map(|file| file.len()).ok();
        length(&one) == length(&other)
            && fs::read(one).is_ok_and(|own| fs::read(other).is_ok_and(|bytes| bytes == own))
    };
    files(one).is_ok_and(|own| files(other).is_ok_and(|files| files == own) && own.iter().all(has_same_bytes))
}

/// Removes a file or a folder. A link is removed, and its target is left.
pub fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(entry) if entry.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

/// Copies `source` to `destination`. An older copy is removed only once the new one is complete, since writing over it
/// would crash a host that has it loaded.
pub fn replace(source: &Path, destination: &Path) -> Result<(), Error> {
    let folder = destination.parent().unwrap_or(Path::new(""));
    create_folder(folder)?;
    let drafts = tempfile::Builder::new().prefix(".squall-").tempdir_in(folder);
    let drafts = drafts.map_err(|error| write_error(destination, io::Error::from(error.kind())))?;
    let draft = drafts.path().join("draft");
    for file in files(source)? {
        let path = inside(source, &file);
        let original = fs::File::open(&path).map_err(|error| read_error(&path, error))?;
        copy(original, &inside(&draft, &file)).map_err(|error| write_error(destination, error))?;
    }
    remove(destination)
        .and_then(|()| fs::rename(&draft, destination))
        .map_err(|error| write_error(destination, error))
}

/// `fs::copy` would also copy the mark of a download, for which macOS refuses to load a plugin.
fn copy(mut original: fs::File, path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut file = fs::File::create_new(path)?;
    io::copy(&mut original, &mut file)?;
    file.set_permissions(original.metadata()?.permissions())
}
