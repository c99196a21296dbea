//! `cargo xtask wine`, for Linux.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::{Cmd, Shell, cmd};

use crate::bundle::{self, Release};
use crate::programs::is_on_path;
use crate::test::HOSTS;
use crate::{package, runtime};

const TARGET: &str = "x86_64-pc-windows-gnu";
const COMPILER: &str = "x86_64-w64-mingw32-gcc";
/// Wine outlives its programs for a while, and must end before the display does.
const THEN_WAIT: &str = r#""$@"; status=$?; wineserver --wait; exit $status"#;

pub fn run(shell: &Shell) -> Result<()> {
    for (program, package) in [("wine", "wine64"), (COMPILER, "gcc-mingw-w64-x86-64"), ("xvfb-run", "xvfb")] {
        ensure!(is_on_path(shell, program), "this needs `{program}`; Debian has it in {package}");
    }
    // The build has a folder of its own, since bundles for all systems have the same names.
    let folder = bundle::target_folder()?.join("wine");
    let bundles = bundle::build_in(shell, &folder, &["--release", "--target", TARGET])
        .with_context(|| format!("this needs `rustup target add {TARGET}`"))?;
    let release = Release { bundles, command: folder.join(TARGET).join("release/squall.exe") };
    runtime::check(shell, &release)?;
    prepare_prefix(shell, &folder.join("prefix"))?;
    check_installer(shell, &release, &folder.join("prefix/drive_c"))?;

    shell.set_var("SQUALL_BUNDLES", &release.bundles);
    shell.set_var("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
    let test = "cargo test --package squall --release --no-fail-fast".split(' ');
    Ok(on_display(shell)
        .args(test.chain(["--target", TARGET]).chain(HOSTS))
        .arg("--target-dir")
        .arg(&folder)
        .args(["--", "--include-ignored"])
        .run()?)
}

/// Runs the program that is given as its arguments.
fn on_display(shell: &Shell) -> Cmd<'_> {
    cmd!(shell, "xvfb-run -a -s '-screen 0 2560x1600x24' sh -c {THEN_WAIT} sh")
}

/// Runs the archive's installer over older plugins, from a folder with a name such as browsers give.
fn check_installer(shell: &Shell, release: &Release, drive: &Path) -> Result<()> {
    let download = drive.join("Squall (1)");
    for path in [release.vst3(), release.clap(), release.command.clone()] {
        bundle::copy_into(shell, &path, &download)?;
    }
    package::add_installer(shell, "windows", &download)?;
    let installed = ["CLAP/Squall.clap", "VST3/Squall.vst3/Contents/x86_64-win/Squall.vst3"]
        .map(|path| drive.join("Program Files/Common Files").join(path));
    installed.iter().try_for_each(|path| shell.write_file(path, "older"))?;
    on_display(shell).args(["wine", "cmd", "/c", "call", r"C:\Squall (1)\Install.cmd"]).stdin("\n").run()?;
    let library = shell.read_binary_file(release.clap())?;
    for path in installed {
        ensure!(shell.read_binary_file(&path)? == library, "{} was not installed", path.display());
    }
    Ok(())
}

/// A Windows of the tests' own, so that the user's is left alone.
fn prepare_prefix(shell: &Shell, prefix: &Path) -> Result<()> {
    shell.set_var("WINEPREFIX", prefix);
    shell.set_var("WINEDEBUG", "-all");
    // Otherwise Wine offers to download .NET and a browser, adds to the desktop's menus, and waits
    // in a debugger after a crash.
    shell.set_var("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=");
    on_display(shell).args(["wineboot", "--init"]).run()?;
    // Otherwise Wine waits two seconds for a window manager whenever a window closes.
    let unmanaged = ["reg", "add", r"HKCU\Software\Wine\X11 Driver", "/v", "Managed", "/d", "N", "/f"];
    on_display(shell).arg("wine").args(unmanaged).run()?;
    let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    if !library.exists() {
        cmd!(shell, "{COMPILER} -shared -o {library} xtask/scripts/bcryptprimitives.c").run()?;
    }
    Ok(())
}
