//! `cargo xtask screenshots`, for Linux.

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::{bundle, test};

/// DawDreamer cannot open a window without a window manager.
const UNDER_OPENBOX: &str = r#"openbox & sleep 1; exec "$@""#;

pub fn run(shell: &Shell) -> Result<()> {
    let python = test::python_with_hosts(shell)?;
    let release = bundle::release(shell)?;
    let (vst3, squall) = (release.vst3(), release.command);
    cmd!(shell, "xvfb-run -a -s '-screen 0 1600x1000x24' sh -c {UNDER_OPENBOX} sh {python} -B xtask/scripts/screenshots.py {vst3} {squall} docs/pictures")
        .run()
        .context("this needs xvfb-run, openbox, xdotool, ImageMagick and Mesa")
}
