//! `cargo xtask bench` and `cargo xtask soak`, for Linux.

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::bundle::{self, Release};

pub fn run(shell: &Shell) -> Result<()> {
    let release = bundle::release(shell)?;
    let squall = &release.command;
    cmd!(shell, "python3 -B xtask/scripts/bench.py {squall}").run()?;
    host(shell, "plugin", &release)
}

pub fn soak(shell: &Shell) -> Result<()> {
    host(shell, "soak", &bundle::release(shell)?)
}

/// The benchmark is only the host, so it need not be built for release itself.
fn host(shell: &Shell, bench: &str, release: &Release) -> Result<()> {
    let command = cmd!(shell, "cargo bench --quiet --profile dev --bench {bench}");
    Ok(command.env("SQUALL_BUNDLES", &release.bundles).run()?)
}
