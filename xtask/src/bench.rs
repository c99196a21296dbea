//! `cargo xtask bench`, for Linux.

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::bundle;

pub fn run(shell: &Shell) -> Result<()> {
    let (squall, bundles) =
        (bundle::target_folder(shell)?.join("release/squall"), bundle::build(shell, &["--release"])?);
    cmd!(shell, "python3 -B xtask/scripts/bench.py {squall}").run()?;
    // The benchmark is only the host, so it need not be built for release itself.
    Ok(cmd!(shell, "cargo bench --quiet --profile dev --bench plugin")
        .env("SQUALL_BUNDLES", bundles)
        .run()?)
}
