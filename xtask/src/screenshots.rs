//! `cargo xtask screenshots`, for Linux.

use anyhow::{Context, Result};
use xshell::Shell;

use crate::{bundle, display, test};

pub fn run(shell: &Shell) -> Result<()> {
    let python = test::python_with_hosts(shell)?;
    let release = bundle::release(shell)?;
    display::with_desktop(shell)
        .arg(python)
        .args(["-B", "xtask/scripts/screenshots.py"])
        .args([release.vst3(), release.command, "docs/pictures".into()])
        .run()
        .context(display::NEEDS)
}
