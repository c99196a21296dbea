//! The part that the name of a recording asks for.

use std::path::PathBuf;

use super::names::{self, Role};
use crate::kit::{DrumKind, part_for};

/// A folder with a longer name, or a hidden one, can hold a drum's letters by chance.
const MAX_FOLDER_WORDS: usize = 3;

/// Returns the part that the first of some files names, itself or by its folder. The kind that it `sounds_like` settles
/// what the name leaves open.
pub fn named_part(paths: &[PathBuf], sounds_like: DrumKind) -> Option<usize> {
    let path = std::path::absolute(paths.first()?).ok()?;
    let folder = path.parent().and_then(|folder| folder.file_name()).unwrap_or_default().to_string_lossy();
    let is_plain = !folder.starts_with('.') && names::words_of(&folder).len() <= MAX_FOLDER_WORDS;
    let folder = if is_plain { &folder } else { "" };
    let naming =
        *names::read_all([format!("{folder}/{}", path.file_stem()?.to_string_lossy()).as_str()]).first()?;
    let kind = match (naming.role, sounds_like) {
        (Role::Hat, DrumKind::OpenHat | DrumKind::Crash | DrumKind::Ride) => DrumKind::OpenHat,
        (Role::Cymbal, DrumKind::Ride) => DrumKind::Ride,
        _ => return naming.sure_part(),
    };
    (!naming.is_doubtful).then_some(part_for(kind))
}
