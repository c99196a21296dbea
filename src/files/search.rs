//! Finding a file by a path that was written on another machine.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// macOS and Windows ignore case, and macOS often stores a letter apart from its accent.
pub fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

/// Resolves a list of names from a folder. Each name stands for the item that is spelt so, or else for an item that
/// differs only in case and in how its accents are stored.
fn resolve(folder: &Path, names: &[&str]) -> Option<PathBuf> {
    let Some((name, rest)) = names.split_first() else { return folder.is_file().then(|| folder.to_owned()) };
    resolve(&folder.join(name), rest).or_else(|| {
        let wanted = folded(name);
        let items = folder.read_dir().ok()?.flatten().map(|item| item.file_name());
        let is_alike = |other: &OsStr| other != *name && folded(&other.to_string_lossy()) == wanted;
        let mut alike: Vec<_> = items.filter(|other| is_alike(other)).collect();
        alike.sort();
        alike.iter().find_map(|other| resolve(&folder.join(other), rest))
    })
}

/// Whether a path starts from a root or a drive, on any system.
pub fn is_absolute_anywhere(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/' | b'\\', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..])
}

/// Looks for a file that is not where its path leads. The path may have either kind of slash. The search tries the
/// whole path, and then ever shorter ends of it in each of the `folders`.
pub fn find_moved(path: &str, folders: &[&Path]) -> Option<PathBuf> {
    let names: Vec<_> = path.split(['/', '\\']).filter(|name| !name.is_empty()).collect();
    let in_place = path.starts_with('/').then(|| resolve(Path::new("/"), &names)).flatten();
    // A drive is no folder, and Windows would start again from it.
    let first = usize::from(is_absolute_anywhere(path) && !path.starts_with(['/', '\\']));
    let mut ends = (first..names.len()).map(|start| &names[start..]);
    in_place.or_else(|| ends.find_map(|end| folders.iter().find_map(|folder| resolve(folder, end))))
}
