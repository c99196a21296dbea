//! The factory's presets.

use std::path::Path;

use anyhow::Result;
use xshell::{Shell, cmd};

pub fn names(shell: &Shell, squall: &Path) -> Result<Vec<String>> {
    // An empty folder in place of the user's keeps their own presets out of the list.
    let empty_folder = shell.create_temp_dir()?;
    let list = cmd!(shell, "{squall} presets").env("SQUALL_PRESETS", empty_folder.path()).quiet().read()?;
    Ok(list.lines().filter_map(|line| line.split(' ').next()).map(ToOwned::to_owned).collect())
}

pub fn is_effect(name: &str) -> bool {
    name.starts_with("effect/")
}

/// Writes the presets as `.vstpreset` files, into one folder for each plugin, since some hosts look no deeper.
pub fn write(shell: &Shell, squall: &Path, folder: &Path) -> Result<()> {
    for name in names(shell, squall)? {
        let folder = shell.create_dir(folder.join(if is_effect(&name) { "Squall FX" } else { "Squall" }))?;
        let path = folder.join(format!("{}.vstpreset", name.replace('/', " - ")));
        cmd!(shell, "{squall} convert {name} -o {path}").quiet().run()?;
    }
    Ok(())
}
