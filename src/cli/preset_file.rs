//! Writing a preset in the format that its file's name asks for.

use std::path::Path;

use super::report::report;
use crate::files::Error;
use crate::preset::{Preset, vstpreset};

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub fn check_preset_name(path: &Path) -> Result<(), Error> {
    let is_known = has_extension(path, "toml") || has_extension(path, "vstpreset");
    if is_known { Ok(()) } else { Err(Error::in_file(path, "the name must end in .vstpreset or .toml")) }
}

pub fn write_preset(preset: Preset, path: &Path) -> Result<(), Error> {
    write_preset_for(false, preset, path)
}

/// A preset of the category `effect` is for Squall FX anyway.
pub fn write_preset_for(is_for_effect: bool, mut preset: Preset, path: &Path) -> Result<(), Error> {
    check_preset_name(path)?;
    preset.assets().1.iter().for_each(report);
    if has_extension(path, "toml") {
        return preset.save(path);
    }
    let left_out = preset.embed_all_samples();
    vstpreset::save(&preset, is_for_effect, path).inspect(|()| left_out.iter().for_each(report))
}
