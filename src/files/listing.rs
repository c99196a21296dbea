//! What a file browser shows: the items of a folder, and the places to start from.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::Error;
use super::disk::has_extension;
use super::search::folded;

/// A search looks at no more files and folders than this, and lists no more than this.
const MAX_SEARCHED: usize = 200_000;
const MAX_FOUND: usize = 2_000;

#[derive(Clone)]
pub struct Item {
    pub path: PathBuf,
    /// The size of a file, or `None` for a folder.
    pub bytes: Option<u64>,
}

pub struct Listing {
    pub items: Vec<Item>,
    /// Whether a search stopped before it had looked everywhere.
    pub is_cut_short: bool,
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

pub fn is_hidden(path: &Path) -> bool {
    name_of(path).starts_with('.') || is_metadata(path)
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
    let mut items: Vec<_> = entries.flatten().filter_map(|entry| item_at(entry.path(), extensions)).collect();
    sort(&mut items);
    Ok(items)
}

/// Lists what has each word of a `search` in its path from a folder, for as long as it `goes_on`. A folder is listed
/// only if one of the words is in its own name.
pub fn search_folder(
    folder: &Path,
    extensions: &[&str],
    search: &str,
    goes_on: impl Fn() -> bool,
) -> Listing {
    let search = folded(search);
    let is_found = |entry: &DirEntry| {
        let path = folded(&entry.path().strip_prefix(folder).unwrap_or(entry.path()).to_string_lossy());
        let is_in_name = |word: &str| folded(&name_of(entry.path())).contains(word);
        search.split_whitespace().all(|word| path.contains(word))
            && (!entry.file_type().is_dir() || search.split_whitespace().any(is_in_name))
    };
    let entries = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    let mut entries =
        entries.filter_entry(|entry| !is_hidden(entry.path())).flatten().take_while(|_| goes_on());
    let found = entries
        .by_ref()
        .take(MAX_SEARCHED)
        .filter(is_found)
        .filter_map(|entry| item_at(entry.into_path(), extensions));
    let mut items = Vec::from_iter(found.take(MAX_FOUND));
    sort(&mut items);
    Listing { items, is_cut_short: entries.next().is_some() }
}

fn item_at(path: PathBuf, extensions: &[&str]) -> Option<Item> {
    let about = path.metadata().ok().filter(|_| !is_hidden(&path))?;
    let is_wanted = about.is_dir() || (about.is_file() && has_extension(&path, extensions));
    is_wanted.then(|| Item { bytes: about.is_file().then_some(about.len()), path })
}

fn sort(items: &mut [Item]) {
    items.sort_by_cached_key(|item| (item.bytes.is_some(), natural_order(&item.path.to_string_lossy())));
}

/// Returns a key by which names sort as people expect.
pub fn natural_order(name: &str) -> String {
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
