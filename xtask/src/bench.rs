//! `cargo xtask bench` and `cargo xtask soak`, for Linux.

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::bundle::{self, Release};
use crate::{display, test};

pub fn run(shell: &Shell) -> Result<()> {
    let release = bundle::release(shell)?;
    let squall = &release.command;
    let with_avx2 = has_avx512().then(|| build_without_avx512(shell, &release)).transpose()?;
    cmd!(shell, "python3 -B xtask/scripts/bench.py {squall} {with_avx2...}").run()?;
    host(shell, "plugin", &release)?;
    host(shell, "changes", &release)?;
    let python = test::python_with_hosts(shell)?;
    let script = ["-B", "xtask/scripts/bench_window.py"];
    display::with_desktop(shell)
        .arg(python)
        .args(script)
        .arg(release.vst3())
        .arg(squall)
        .run()
        .context(display::NEEDS)
}

fn has_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Most processors have only AVX2, so a build for AVX2 is timed too.
fn build_without_avx512(shell: &Shell, release: &Release) -> Result<PathBuf> {
    let target = release.command.with_file_name("avx2");
    cmd!(shell, "cargo build --release --locked --bin squall --target-dir {target}")
        .env("RUSTFLAGS", "--cfg disable_dispatch_avx512")
        .run()?;
    Ok(target.join("release").join("squall"))
}

pub fn soak(shell: &Shell) -> Result<()> {
    host(shell, "soak", &bundle::release(shell)?)
}

/// The benchmark is only the host, so it need not be built for release itself.
fn host(shell: &Shell, bench: &str, release: &Release) -> Result<()> {
    let command = cmd!(shell, "cargo bench --quiet --profile dev --bench {bench}");
    Ok(command.env("SQUALL_BUNDLES", &release.bundles).run()?)
}
