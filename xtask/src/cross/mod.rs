//! `cargo xtask cross`: what can be checked of other systems and processors on x86-64 Linux.

mod presets;

use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};
use xshell::{Shell, cmd};

use crate::bundle;
use crate::programs::is_on_path;
use crate::test::public_files_flag;

/// The targets of the packages that cannot be built on Linux.
const LINTED: [&str; 3] = ["aarch64-apple-darwin", "x86_64-apple-darwin", "x86_64-pc-windows-msvc"];
const ARM: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
/// qemu's default processor has pointer authentication, which is slow to emulate.
const EMULATOR: [&str; 5] = ["qemu-aarch64", "-cpu", "neoverse-n1", "-L", "/usr/aarch64-linux-gnu"];
const RELEASE: [&str; 3] = ["--package", "squall", "--release"];
/// The tests of the window wait for its jobs by the clock, which emulation does not slow down.
const WINDOW_TESTS: &str = "window";

/// Each of these tests plays every preset or control, or minutes of sound. Together they take three hours under
/// emulation.
const SWEEPS: [&str; 14] = [
    "a_minute_of_any_feedback_on_tones_noise_or_drums_ends_without_an_offset",
    "a_storm_stays_under_the_ceiling_at_any_rate",
    "aliases_are_60_db_down_at_any_speed_and_what_fits_keeps_its_level",
    "every_control_of_every_model_changes_the_sound",
    "every_groove_has_a_variation_a_fill_and_steps_for_the_fill_switch",
    "every_model_gives_the_samples_that_the_engine_does_and_ends",
    "every_preset_is_clean_as_loud_as_its_kind_and_its_own_sound",
    "every_voice_plays_while_every_control_moves",
    "fast_modulation_of_any_control_makes_no_burst_or_zipper_noise",
    "four_named_macros_each_change_the_sound_and_keep_it_within_the_level_limits",
    "no_control_clicks_when_it_jumps_under_a_sounding_note",
    "real_drummers_play_init_with_every_hit_heard_no_clipping_and_a_fair_balance",
    "sample_rate_changes_no_level_length_or_brightness",
    "whatever_is_played_stays_under_the_ceiling_and_ends_in_silence",
];

pub fn run(shell: &Shell, steps: &[&str]) -> Result<()> {
    let folder = bundle::target_folder()?.join("cross");
    for &step in if steps.is_empty() { &["clippy", "presets", "tests"] } else { steps } {
        match step {
            "clippy" => lint(shell, &folder)?,
            "presets" => compare_presets(shell, &folder)?,
            "tests" => test(
                shell,
                &folder,
                SWEEPS.into_iter().chain([WINDOW_TESTS]).flat_map(|name| ["--skip", name]).collect(),
            )?,
            "sweeps" => test(shell, &folder, SWEEPS.into())?,
            _ => bail!("unknown step `{step}`; there are clippy, presets, tests and sweeps"),
        }
    }
    Ok(())
}

fn require_target(shell: &Shell, target: &str) -> Result<()> {
    let libraries = cmd!(shell, "rustc --print target-libdir --target {target}").quiet().read()?;
    ensure!(Path::new(&libraries).is_dir(), "this needs `rustup target add {target}`");
    Ok(())
}

fn lint(shell: &Shell, folder: &Path) -> Result<()> {
    LINTED.iter().try_for_each(|target| require_target(shell, target))?;
    for target in LINTED {
        cmd!(
            shell,
            "cargo clippy --workspace --all-targets --target {target} --target-dir {folder} -- -D warnings"
        )
        .run()?;
    }
    Ok(())
}

fn prepare_for_arm(shell: &Shell) -> Result<()> {
    for (program, packages) in
        [(EMULATOR[0], "qemu-user"), (LINKER, "gcc-aarch64-linux-gnu and libc6-dev-arm64-cross")]
    {
        ensure!(is_on_path(shell, program), "this needs `{program}`; on Debian, install {packages}");
    }
    shell.set_var("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", LINKER);
    shell.set_var("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", EMULATOR.join(" "));
    require_target(shell, ARM)
}

fn compare_presets(shell: &Shell, folder: &Path) -> Result<()> {
    prepare_for_arm(shell)?;
    let native = bundle::release(shell)?.command;
    cmd!(shell, "cargo build {RELEASE...} --target-dir {folder} --target {ARM}").run()?;
    let arm = folder.join(ARM).join("release/squall");
    presets::compare(shell, &native, || {
        let mut command = Command::new(EMULATOR[0]);
        command.args(&EMULATOR[1..]).arg(&arm);
        command
    })
}

fn test(shell: &Shell, folder: &Path, mut filters: Vec<&str>) -> Result<()> {
    prepare_for_arm(shell)?;
    filters.extend(public_files_flag(shell));
    Ok(cmd!(shell, "cargo test --lib {RELEASE...} --target-dir {folder} --target {ARM} -- {filters...}")
        .run()?)
}
