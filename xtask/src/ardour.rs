//! `cargo xtask ardour`, for Linux.

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::{bundle, display, test};

pub fn run(shell: &Shell) -> Result<()> {
    cmd!(shell, "ardour7-lua --version").quiet().read().context("this needs Debian's ardour, version 7")?;

    let python = test::python_with_hosts(shell)?;
    let release = bundle::release(shell)?;
    let (vst3, squall) = (release.vst3(), release.command);
    let folder = shell.create_temp_dir()?;
    let folder = folder.path();
    cmd!(shell, "{python} -B xtask/scripts/ardour.py {vst3} {squall} {folder}").run()?;
    cmd!(shell, "{python} -B xtask/scripts/ardour_metres.py {squall} {folder}").run()?;
    // GTK and AT-SPI are reached through Debian's own Python.
    let script = ["dbus-run-session", "/usr/bin/python3", "-B", "xtask/scripts/ardour_desktop.py"];
    display::with_desktop(shell)
        .args(script)
        .arg(folder)
        .run()
        .context("see the head of that script for what it needs")?;
    let script = ["-B", "xtask/scripts/ardour_window.py"];
    display::with_desktop(shell).arg(python).args(script).arg(folder).run().context(display::NEEDS)
}
