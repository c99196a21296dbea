//! `cargo xtask install`.

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::{bundle, package};

pub fn run(shell: &Shell) -> Result<()> {
    let (release, folder) = (bundle::release(shell)?, shell.create_temp_dir()?);
    let (squall, folder) = (&release.command, folder.path());
    package::gather_plugins(shell, &release, folder)?;
    Ok(cmd!(shell, "{squall} install {folder}").quiet().run()?)
}
