//! `squall convert`.

use std::path::{Path, PathBuf};

use super::args::Changes;
use super::preset_file::write_preset_for;
use super::report::report;
use crate::codecs::midi;
use crate::files::Error;
use crate::files::outputs::{self, RewriteLock};
use crate::library;
use crate::preset::{Import, Preset};
use crate::sequencer::Song;

pub fn run(
    input: &Path,
    into: Option<&Path>,
    changes: &Changes,
    is_for_effect: bool,
    output: &Path,
) -> Result<(), Error> {
    let name = if input.is_file() { input.file_stem().unwrap_or_default() } else { input.as_os_str() };
    let is_import = into.is_some() || midi::is_midi(input);
    let named = changes.input_files();
    let inputs: Vec<_> = named.iter().map(PathBuf::as_path).chain(is_import.then_some(input)).collect();
    outputs::check_against_inputs([output], &inputs, "an input of the conversion")?;
    let _lock = RewriteLock::acquire(output);
    let mut preset = if is_import { import(input, into)? } else { library::load(input)? };
    preset.check_outputs([output])?;
    changes.rearrange(&mut preset)?;
    let _given = changes.apply(&mut preset)?;
    write_preset_for(is_for_effect, Preset { name: name.to_string_lossy().into(), ..preset }, output)
}

/// Imports a MIDI file, whose patterns replace the preset's own.
fn import(path: &Path, into: Option<&Path>) -> Result<Preset, Error> {
    let file = midi::load(path)?;
    let mut preset =
        Preset { song: Song::default(), ..into.map(library::load).transpose()?.unwrap_or_default() };
    let losses = Import { preset: &mut preset, pattern: 0 }
        .run(&file.score)
        .map_err(|error| error.at(path.display()))?;
    file.warning
        .into_iter()
        .chain(losses.map(|losses| losses.at(path.display())))
        .for_each(|warning| report(&warning));
    Ok(preset)
}
