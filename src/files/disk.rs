//! Reading with a limit, and writing without risk to what is there.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::Error;

/// Reads a whole file, unless it is larger than `max_megabytes`.
pub fn read(path: &Path, max_megabytes: u64) -> Result<Vec<u8>, Error> {
    let limit = max_megabytes << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| read_error(path, error))?;
    if bytes.len() as u64 > limit {
        return Err(Error::in_file(path, format_args!("is larger than the limit of {max_megabytes} MB")));
    }
    Ok(bytes)
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

pub fn read_error(path: &Path, error: impl std::fmt::Display) -> Error {
    Error::in_file(path, format_args!("cannot be read: {error}"))
}

pub fn write_error(path: &Path, error: impl std::fmt::Display) -> Error {
    Error::in_file(path, format_args!("cannot be written: {error}"))
}

pub fn create_folder(path: &Path) -> Result<(), Error> {
    fs::create_dir_all(path)
        .map_err(|error| Error::in_file(path, format_args!("the folder cannot be made: {error}")))
}

/// A file that takes the place of its destination only when it is complete. Dropped before
/// that, it leaves nothing behind.
pub struct Replacement {
    destination: PathBuf,
    /// The temporary file, or `None` for a device such as `/dev/null`, which must be written to and not replaced.
    draft: Option<TempPath>,
}

impl Replacement {
    pub fn create(path: &Path) -> io::Result<(Self, File)> {
        // Writing through a link should change its target and keep the link.
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&destination).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            let device = File::options().write(true).open(&destination)?;
            return Ok((Self { destination, draft: None }, device));
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        let folder = destination.parent().unwrap_or(Path::new(""));
        // Made this way, the draft has the permissions of an ordinary file.
        let draft =
            tempfile::Builder::new().prefix(".squall-").make_in(folder, |path| File::create_new(path));
        let (file, draft) = draft.map_err(|error| io::Error::from(error.kind()))?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok((Self { destination, draft: Some(draft) }, file))
    }

    /// Moves the draft, which must have been written and closed, to its destination.
    pub fn commit(self) -> io::Result<()> {
        let Some(draft) = self.draft else {
            return Ok(());
        };
        // Some disks say that they are full only now, and a power cut must not leave an empty file.
        File::options().write(true).open(&draft)?.sync_all()?;
        Ok(draft.persist(self.destination)?)
    }
}

pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let write = || {
        let (replacement, mut file) = Replacement::create(path)?;
        file.write_all(bytes)?;

        drop(file);
        replacement.commit()
    };
    write().map_err(|error| write_error(path, error))
}
