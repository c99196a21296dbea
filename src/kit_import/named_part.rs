//! The part that the name of a recording asks for.

use std::path::PathBuf;

use super::names::{self, Role};
use crate::kit::{DrumKind, part_for};

/// Returns the part that the first of some files names, itself or by its folder. The kind that it `sounds_like` settles
/// what the name leaves open.
pub fn named_part(paths: &[PathBuf], sounds_like: DrumKind) -> Option<usize> {
    let path = std::path::absolute(paths.first()?).ok()?;
    let folder = path.parent().and_then(|folder| folder.file_name()).unwrap_or_default().to_string_lossy();
    let naming =
        *names::read_all([format!("{folder}/{}", path.file_stem()?.to_string_lossy()).as_str()]).first()?;
    let kind = match (naming.role, sounds_like) {
        (Role::Hat, DrumKind::OpenHat | DrumKind::Crash | DrumKind::Ride) => DrumKind::OpenHat,
        (Role::Cymbal, DrumKind::Ride) => DrumKind::Ride,
        _ => return naming.sure_part(),
    };
    (!naming.is_doubtful).then_some(part_for(kind))
}
