//! Making sure that what is written destroys nothing that was read, and nothing else that is written.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::Error;

/// This limit ends the wait for a lock on a file system that cannot tell whether two handles are one file.
const MAX_ATTEMPTS: usize = 1_000;

/// One spelling for all the paths of a file, whether or not it exists yet.
fn identity(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = |folder: &Path| Some(fs::canonicalize(folder).ok()?.join(path.strip_prefix(folder).ok()?));
    let whole: PathBuf = path.ancestors().find_map(resolved).unwrap_or(path.clone()).components().collect();
    // The usual file systems of Windows and macOS ignore case.
    if cfg!(any(windows, target_os = "macos")) {
        whole.to_string_lossy().to_lowercase().into()
    } else {
        whole
    }
}

/// Refuses an output that is one of the inputs. The message calls the input `what`.
pub fn check_against_inputs<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: &[&Path],
    what: &str,
) -> Result<(), Error> {
    let inputs: Vec<_> = inputs.iter().filter(|input| input.is_file()).map(|input| identity(input)).collect();
    match outputs.into_iter().find(|output| inputs.contains(&identity(output))) {
        Some(output) => Err(Error::in_file(output, format_args!("this is {what}, and would be overwritten"))),
        None => Ok(()),
    }
}

/// Refuses two outputs that are one file. Each output comes with the option that names it.
pub fn check_distinct(outputs: &[(&str, &Path)]) -> Result<(), Error> {
    let files: Vec<_> = outputs.iter().map(|(_, path)| identity(path)).collect();
    for (index, (option, path)) in outputs.iter().enumerate() {
        if let Some(earlier) = files[..index].iter().position(|file| *file == files[index]) {
            return Err(Error::in_file(
                path,
                format_args!("{option} and {} name the same file", outputs[earlier].0),
            ));
        }
    }
    Ok(())
}

/// A lock on a file: while it lives, no other process that asks for it reads and rewrites that file.
///
/// The file itself is replaced when it is written, so the lock is on a hidden file beside it.
pub struct RewriteLock {
    path: PathBuf,
    _file: Handle,
}

impl RewriteLock {
    /// Waits for the lock. Returns `None` where the folder cannot be written to or its file system has no locks.
    pub fn acquire(path: &Path) -> Option<Self> {
        let destination = identity(path);
        let name = crc32fast::hash(destination.file_name()?.as_encoded_bytes());
        let path = destination.with_file_name(format!(".squall-{name:08x}.lock"));
        for _ in 0..MAX_ATTEMPTS {
            let file = File::options().write(true).create(true).truncate(false).open(&path).ok()?;
            let is_locked = file.lock().is_ok();
            let file = Handle::from_file(file).ok()?;
            // The last holder may have removed the file while this process waited for it.
            if Handle::from_path(&path).is_ok_and(|present| present == file) {
                return Some(Self { path, _file: file }).filter(|_| is_locked);
            }
        }
        None
    }
}

impl Drop for RewriteLock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
