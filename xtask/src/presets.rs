//! The factory presets as `.vstpreset` files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::{Shell, cmd};

/// Writes them into one folder for each plugin, since some hosts look no deeper, and returns their paths.
pub fn write(shell: &Shell, squall: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
    // An empty folder in place of the user's keeps their own presets out of the list.
    let nobody = shell.create_temp_dir()?;
    let list = cmd!(shell, "{squall} presets").env("SQUALL_PRESETS", nobody.path()).quiet().read()?;
    let convert = |name: &str| {
        let folder = shell.create_dir(folder.join(if name.starts_with("effect/") {
            "Squall FX"
        } else {
            "Squall"
        }))?;
        let path = folder.join(format!("{}.vstpreset", name.replace('/', " - ")));
        cmd!(shell, "{squall} convert {name} -o {path}").quiet().run()?;
        Ok(path)
    };
    list.lines().filter_map(|line| line.split(' ').next()).map(convert).collect()
}
