//! `cargo xtask test` and `cargo xtask hosts`.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::available_parallelism;

use anyhow::{Context, Result, ensure};
use cargo_metadata::Message;
use xshell::{Shell, cmd};

use crate::bundle::{self, Release};
use crate::programs::is_on_path;

pub const HOSTS: [&str; 6] = ["--test", "clap_host", "--test", "clap_window", "--test", "vst3_host"];
const GUARD: [&str; 2] = ["--features", "assert_process_allocs"];
const HANGING_TESTS: &str = "preset-discovery-(crawl|load)";
const REQUIREMENTS: &str = "tests/python_hosts/requirements.txt";

pub fn run(shell: &Shell) -> Result<()> {
    let python = python_with_hosts(shell)?;

    // The host tests run twice: on a build that aborts if its audio thread allocates, and on the build that users
    // get. The first is built with the tests that link to it, so that the library is not compiled again for them.
    let guarded = bundle::target_folder()?.join("guarded");
    let bundled = bundle::build(shell, &[&GUARD[..], &["--lib", "--test", "command_line"], &HOSTS].concat())?;
    for name in [bundle::VST3, bundle::CLAP] {
        bundle::copy_into(shell, &bundled.join(name), &guarded)?;
    }
    let hosts = test_programs(shell, &[&GUARD[..], &HOSTS].concat())?;
    cmd!(shell, "cargo test {GUARD...} --test command_line").run()?;
    cmd!(shell, "cargo test --package xtask --profile xtask").run()?;

    // The library's tests have an allocation guard of their own, which cannot stand beside the framework's, so they
    // are compiled apart. They leave one core to the release build and the hosts, which go on meanwhile.
    let threads = available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1)).to_string();
    let public_files = public_files_flag(shell);
    let library = cmd!(shell, "cargo test --lib --quiet -- --test-threads {threads} {public_files...}");
    let mut library = Command::from(library).spawn()?;
    let outcome = bundle::release(shell)
        .and_then(|release| test_in_hosts(shell, &python, &hosts, &release, Some(&guarded)));
    ensure!(library.wait()?.success(), "the library's tests failed");
    outcome
}

/// The library's tests on public files are ignored unless those files are at hand.
pub fn public_files_flag(shell: &Shell) -> Option<&'static str> {
    shell.var_os("SQUALL_TEST_DATA").map(|_| "--include-ignored")
}

/// Builds tests, so that they can be run while cargo is busy.
fn test_programs(shell: &Shell, options: &[&str]) -> Result<Vec<PathBuf>> {
    let messages =
        cmd!(shell, "cargo test --no-run --message-format json-render-diagnostics {options...}").read()?;
    let programs = Message::parse_stream(messages.as_bytes()).filter_map(|message| match message {
        Ok(Message::CompilerArtifact(artifact)) if artifact.profile.test => artifact.executable,
        _ => None,
    });
    let programs: Vec<_> = programs.map(PathBuf::from).collect();
    ensure!(!programs.is_empty(), "cargo named no test program");
    Ok(programs)
}

/// `cargo xtask hosts`: plays the bundles of an unpacked archive.
pub fn run_on_package(shell: &Shell, folder: &Path) -> Result<()> {
    let release = Release { bundles: folder.to_owned(), command: folder.join(format!("squall{EXE_SUFFIX}")) };
    ensure!(release.command.is_file(), "{} is not an unpacked archive of Squall", folder.display());
    test_in_hosts(shell, &python_with_hosts(shell)?, &test_programs(shell, &HOSTS)?, &release, None)
}

fn test_in_hosts(
    shell: &Shell,
    python: &Path,
    hosts: &[PathBuf],
    release: &Release,
    guarded: Option<&Path>,
) -> Result<()> {
    let shell = &shell.clone();
    let has_display =
        cfg!(target_os = "macos") || can_run(shell, "Xvfb", "the window was not opened in a host");
    let windows = has_display.then_some("--include-ignored");
    let folders = Vec::from_iter(guarded.into_iter().chain([release.bundles.as_path()]));
    shell.set_var("SQUALL_COMMAND", &release.command);
    for folder in &folders {
        shell.set_var("SQUALL_BUNDLES", folder);
        hosts.iter().try_for_each(|host| cmd!(shell, "{host} {windows...}").run())?;
    }
    test_in_python_hosts(shell, python, &folders)?;
    validate(shell, release)
}

/// A run uses one core, so the builds are tested at once.
fn test_in_python_hosts(shell: &Shell, python: &Path, bundles: &[&Path]) -> Result<()> {
    let runs = Vec::from_iter(bundles.iter().map(|folder| {
        let pytest = cmd!(shell, "{python} -B -m pytest -q -p no:cacheprovider tests/python_hosts");
        (folder, Command::from(pytest.env("SQUALL_BUNDLES", folder)).spawn())
    }));
    for (folder, status) in
        Vec::from_iter(runs.into_iter().map(|(folder, run)| (folder, run.and_then(|mut run| run.wait()))))
    {
        ensure!(status?.success(), "the Python hosts failed on the bundles in {}", folder.display());
    }
    Ok(())
}

/// A Python environment under `target` that has DawDreamer and pedalboard.
pub fn python_with_hosts(shell: &Shell) -> Result<PathBuf> {
    let environment = bundle::target_folder()?.join("python");
    let (system_python, python) =
        if cfg!(windows) { ("python", "Scripts/python.exe") } else { ("python3", "bin/python") };
    let python = environment.join(python);
    let installed = environment.join("requirements.txt");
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

fn validate(shell: &Shell, release: &Release) -> Result<()> {
    let (clap, vst3) = (release.clap(), release.vst3());
    if can_run(shell, "clap-validator", "the CLAP was not validated") {
        // Versions before 0.4 have no such option.
        let can_exclude = cmd!(shell, "clap-validator validate --help").quiet().read()?.contains("--exclude");
        let skipped = can_exclude.then(|| {
            println!("Skipping {HANGING_TESTS}: clap-validator waits for its own lock at a plugin's second built-in preset");
            format!("--exclude={HANGING_TESTS}")
        });
        cmd!(shell, "clap-validator validate --only-failed {skipped...} {clap}").run()?;
    }
    if can_run(shell, "validator", "the VST3 was not validated with Steinberg's SDK") {
        cmd!(shell, "validator -e -q {vst3}").run()?;
    }
    Ok(())
}

/// Returns whether the program is on the path, and prints the `consequence` if it is not.
fn can_run(shell: &Shell, program: &str, consequence: &str) -> bool {
    let is_found = is_on_path(shell, program);
    if !is_found {
        println!("`{program}` is not on PATH, so {consequence}");
    }
    is_found
}
