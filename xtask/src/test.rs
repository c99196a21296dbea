//! `cargo xtask test`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::bundle;

const WINDOW_TEST: &str = "the_window_opens_and_closes";
const REQUIREMENTS: &str = "tests/vst3_hosts/requirements.txt";

pub fn run(shell: &Shell) -> Result<()> {
    let python = python_with_hosts(shell)?;

    // The host tests run twice: on a build that aborts if its audio thread allocates, and on the
    // build that users get. This one comes first, since it overwrites the library that the tests build.
    let guarded = bundle::target_folder()?.join("guarded");
    let bundled = bundle::build(shell, &["--features", "assert_process_allocs"])?;
    for name in [bundle::VST3, bundle::CLAP] {
        bundle::copy_into(shell, &bundled.join(name), &guarded)?;
    }

    // The tests of recorded performances are ignored unless their files are at hand.
    let ignored = shell.var_os("SQUALL_TEST_DATA").map(|_| "--include-ignored");
    cmd!(shell, "cargo test --workspace -- {ignored...} --skip {WINDOW_TEST}").run()?;

    let release = bundle::release(shell)?;
    shell.set_var("SQUALL_COMMAND", &release.command);
    for folder in [&guarded, &release.bundles] {
        shell.set_var("SQUALL_BUNDLES", folder);
        cmd!(shell, "cargo test --workspace --test clap_host").run()?;
        cmd!(shell, "{python} -B -m pytest -q -p no:cacheprovider tests/vst3_hosts").run()?;
        if cmd!(shell, "xvfb-run --help").quiet().ignore_stdout().run().is_ok() {
            // Otherwise glibc keeps freed memory apart for each new thread, which looks like a leak.
            let _arenas = shell.push_env("MALLOC_ARENA_MAX", "1");
            cmd!(shell, "xvfb-run -a cargo test --workspace --test clap_host -- --ignored {WINDOW_TEST}")
                .run()?;
        } else {
            println!("xvfb-run is not on PATH, so the window was not opened in a host");
        }
    }
    validate_clap(shell, &release.clap())
}

/// A Python environment under `target` that has DawDreamer and pedalboard.
pub fn python_with_hosts(shell: &Shell) -> Result<PathBuf> {
    let environment = bundle::target_folder()?.join("python");
    let (system_python, python) =
        if cfg!(windows) { ("python", "Scripts/python.exe") } else { ("python3", "bin/python") };
    let (python, installed) = (environment.join(python), environment.join("requirements.txt"));
    if !python.exists() || shell.read_file(&installed).ok() != Some(shell.read_file(REQUIREMENTS)?) {
        cmd!(shell, "{system_python} -m venv {environment}")
            .run()
            .context("the host tests need Python 3.11 or later, with `venv`")?;
        cmd!(shell, "{python} -m pip install --quiet --disable-pip-version-check -r {REQUIREMENTS}").run()?;
        shell.copy_file(REQUIREMENTS, installed)?;
    }
    cmd!(shell, "{python} -c 'import dawdreamer, pedalboard'")
        .run()
        .context("the test hosts do not start; on a Debian server, install libgl1, libglib2.0-0, libx11-6 and libatomic1")?;
    Ok(python)
}

fn validate_clap(shell: &Shell, clap: &Path) -> Result<()> {
    if cmd!(shell, "clap-validator --version").quiet().read().is_err() {
        println!("clap-validator is not on PATH, so it was not run");
        return Ok(());
    }
    Ok(cmd!(shell, "clap-validator validate --only-failed {clap}").run()?)
}
