//! What a file browser shows: the items of a folder, and the places to start from.

use std::path::{Path, PathBuf};

use super::Error;
use super::disk::has_extension;

#[derive(Clone)]
pub struct Item {
    pub path: PathBuf,
    /// The size of a file, or `None` for a folder.
    pub bytes: Option<u64>,
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Whether a path is the metadata that macOS leaves beside a file on a foreign disk or in an archive. The metadata has
/// the file's extension, but nothing of its contents.
pub fn is_metadata(path: &Path) -> bool {
    let name = name_of(path);
    name.starts_with("._") || name == "__MACOSX"
}

/// Leaves out [metadata](is_metadata), unless there is nothing else.
pub fn without_metadata(paths: &[PathBuf]) -> Vec<PathBuf> {
    let is_all_metadata = paths.iter().all(|path| is_metadata(path));
    paths.iter().filter(|path| is_all_metadata || !is_metadata(path)).cloned().collect()
}

/// Lists a folder's subfolders, and then its files with one of the `extensions`. Hidden items are left out, and "2"
/// comes before "10".
pub fn list_folder(folder: &Path, extensions: &[&str]) -> Result<Vec<Item>, Error> {
    let entries = folder
        .read_dir()
        .map_err(|error| Error::in_file(folder, format_args!("cannot be opened: {error}")))?;
    let item = |path: PathBuf| {
        let about =
            path.metadata().ok().filter(|_| !name_of(&path).starts_with('.') && !is_metadata(&path))?;
        let is_wanted = about.is_dir() || (about.is_file() && has_extension(&path, extensions));
        is_wanted.then(|| Item { bytes: about.is_file().then_some(about.len()), path })
    };
    let mut items: Vec<_> = entries.flatten().filter_map(|entry| item(entry.path())).collect();
    items.sort_by_cached_key(|item| (item.bytes.is_some(), with_padded_numbers(&name_of(&item.path))));
    Ok(items)
}

fn with_padded_numbers(name: &str) -> String {
    let letters: Vec<_> = name.to_lowercase().chars().collect();
    let runs = letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    runs.map(
        |run| if run.starts_with(|first: char| first.is_ascii_digit()) { format!("{run:0>12}") } else { run },
    )
    .collect()
}

/// The user's own folders, with their names.
pub fn places() -> Vec<(String, PathBuf)> {
    let home = dirs::home_dir();
    let others = [dirs::desktop_dir(), dirs::document_dir(), dirs::download_dir(), dirs::audio_dir()]
        .into_iter()
        .flatten();
    let others =
        others.filter(|path| path.is_dir() && Some(path) != home.as_ref()).map(|path| (name_of(&path), path));
    home.clone().map(|home| ("Home".to_owned(), home)).into_iter().chain(others).collect()
}

/// The disks that are mounted, with their names.
pub fn drives() -> Vec<(String, PathBuf)> {
    if cfg!(windows) {
        let roots = ('C'..='Z').map(|letter| (format!("{letter}:"), PathBuf::from(format!("{letter}:\\"))));
        return roots.filter(|(_, root)| root.is_dir()).collect();
    }
    let user = dirs::home_dir().map(|home| name_of(&home)).unwrap_or_default();
    let parents =
        ["/Volumes".to_owned(), format!("/media/{user}"), format!("/run/media/{user}"), "/mnt".to_owned()];
    let mounted = parents.iter().flat_map(|parent| list_folder(Path::new(parent), &[]).unwrap_or_default());
    [("Computer".to_owned(), PathBuf::from("/"))]
        .into_iter()
        .chain(mounted.map(|item| (name_of(&item.path), item.path)))
        .collect()
}
