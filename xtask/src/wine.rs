//! `cargo xtask wine`, for Linux.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::bundle;
use crate::programs::is_on_path;
use crate::test::HOSTS;

const TARGET: &str = "x86_64-pc-windows-gnu";
const COMPILER: &str = "x86_64-w64-mingw32-gcc";
/// Wine outlives its programs for a while, and must end before the display does.
const THEN_WAIT: &str = r#""$@"; status=$?; wineserver --wait; exit $status"#;

pub fn run(shell: &Shell) -> Result<()> {
    for (program, package) in [("wine", "wine64"), (COMPILER, "gcc-mingw-w64-x86-64"), ("xvfb-run", "xvfb")] {
        ensure!(is_on_path(shell, program), "this needs `{program}`; Debian has it in {package}");
    }
    // Apart from the rest, since bundles for all systems have the same names.
    let folder = bundle::target_folder()?.join("wine");
    let bundles = bundle::build_in(shell, &folder, &["--release", "--target", TARGET])
        .with_context(|| format!("this needs `rustup target add {TARGET}`"))?;
    prepare_prefix(shell, &folder.join("prefix"))?;

    shell.set_var("SQUALL_BUNDLES", bundles);
    shell.set_var("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
    let test = "cargo test --package squall --release --no-fail-fast".split(' ');
    Ok(cmd!(shell, "xvfb-run -a -s '-screen 0 2560x1600x24' sh -c {THEN_WAIT} sh")
        .args(test.chain(["--target", TARGET]).chain(HOSTS))
        .arg("--target-dir")
        .arg(&folder)
        .args(["--", "--include-ignored"])
        .run()?)
}

/// A Windows of the tests' own, so that the user's is left alone.
fn prepare_prefix(shell: &Shell, prefix: &Path) -> Result<()> {
    shell.set_var("WINEPREFIX", prefix);
    shell.set_var("WINEDEBUG", "-all");
    // Otherwise Wine offers to download .NET and a browser, adds to the desktop's menus, and waits
    // in a debugger after a crash.
    shell.set_var("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=");
    cmd!(shell, "xvfb-run -a sh -c {THEN_WAIT} sh wineboot --init").run()?;
    // Otherwise it waits two seconds for a window manager whenever a window closes.
    let unmanaged = ["reg", "add", r"HKCU\Software\Wine\X11 Driver", "/v", "Managed", "/d", "N", "/f"];
    cmd!(shell, "xvfb-run -a sh -c {THEN_WAIT} sh wine {unmanaged...}").run()?;
    let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    if !library.exists() {
        cmd!(shell, "{COMPILER} -shared -o {library} xtask/scripts/bcryptprimitives.c").run()?;
    }
    Ok(())
}
