//! `cargo xtask install`.

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::{bundle, package};

pub fn run(shell: &Shell) -> Result<()> {
    let release = bundle::release(shell)?;
    let folder = shell.create_temp_dir()?;
    let squall = &release.command;
    let folder = folder.path();
    package::gather_plugins(shell, &release, folder)?;
    Ok(cmd!(shell, "{squall} install {folder}").quiet().run()?)
}
