//! `cargo xtask ardour`, for Linux.

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::{bundle, test};

pub fn run(shell: &Shell) -> Result<()> {
    cmd!(shell, "ardour7-lua --version").quiet().read().context("this needs Debian's ardour, version 7")?;
    let target = bundle::target_folder(shell)?;
    let python = test::python_with_hosts(shell, &target)?;
    let (vst3, squall) =
        (bundle::build(shell, &["--release"])?.join(bundle::VST3), target.join("release/squall"));
    Ok(cmd!(shell, "{python} -B xtask/scripts/ardour.py {vst3} {squall}").run()?)
}
