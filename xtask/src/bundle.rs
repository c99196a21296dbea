//! Building and copying the plugin bundles.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::MetadataCommand;
use xshell::{Shell, cmd};

use crate::macos;

pub const VST3: &str = "Squall.vst3";
pub const CLAP: &str = "Squall.clap";
const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// The files that users get.
pub struct Release {
    /// The folder that holds both bundles.
    pub bundles: PathBuf,
    pub command: PathBuf,
}

impl Release {
    pub fn vst3(&self) -> PathBuf {
        self.bundles.join(VST3)
    }

    pub fn clap(&self) -> PathBuf {
        self.bundles.join(CLAP)
    }
}

pub fn target_folder() -> Result<PathBuf> {
    Ok(MetadataCommand::new().no_deps().exec()?.target_directory.into())
}

pub fn release(shell: &Shell) -> Result<Release> {
    let command = target_folder()?.join("release").join(format!("squall{EXE_SUFFIX}"));
    Ok(Release { bundles: build(shell, &["--release"])?, command })
}

/// Builds a release for both kinds of Mac, on either kind.
pub fn universal(shell: &Shell) -> Result<Release> {
    let target = target_folder()?;
    for triple in MAC_TARGETS {
        cmd!(shell, "cargo build --package squall --release --target {triple}")
            .run()
            .with_context(|| format!("this needs `rustup target add {triple}`"))?;
    }
    let halves = MAC_TARGETS.map(|triple| target.join(triple).join("release/squall"));
    let command = shell.create_dir(target.join("universal"))?.join("squall");
    cmd!(shell, "lipo -create -output {command} {halves...}").run()?;
    macos::sign(shell, &command)?;
    Ok(Release { bundles: wrap(shell, &target, &["--release"], true)?, command })
}

/// Builds with these options for cargo, and returns the folder that holds the bundles.
pub fn build(shell: &Shell, options: &[&str]) -> Result<PathBuf> {
    build_in(shell, &target_folder()?, options)
}

pub fn build_in(shell: &Shell, target: &Path, options: &[&str]) -> Result<PathBuf> {
    cmd!(shell, "cargo build --package squall --target-dir {target} {options...}").run()?;
    wrap(shell, target, options, false)
}

fn wrap(shell: &Shell, target: &Path, options: &[&str], is_universal: bool) -> Result<PathBuf> {
    let options: Vec<_> = options.iter().map(ToString::to_string).collect();
    nice_plug_xtask::bundle(target, "squall", &options, is_universal)?;

    // The bundler takes the command line for a standalone plugin, which it is not.
    let bundled = target.join("bundled");
    for name in ["Squall", "Squall.exe", "Squall.app"] {
        shell.remove_path(bundled.join(name))?;
    }
    if cfg!(target_os = "macos") {
        for bundle in [VST3, CLAP].map(|name| bundled.join(name)) {
            macos::identify(shell, &bundle)?;
            macos::sign(shell, &bundle)?;
        }
    }
    Ok(bundled)
}

/// Copies a file or a folder into a folder, in place of any older copy.
pub fn copy_into(shell: &Shell, path: &Path, folder: &Path) -> Result<()> {
    let destination = shell.create_dir(folder)?.join(path.file_name().context("a file has no name")?);
    shell.remove_path(&destination)?;
    if path.is_file() {
        return Ok(shell.copy_file(path, destination)?);
    }
    shell.read_dir(path)?.iter().try_for_each(|inner| copy_into(shell, inner, &destination))
}
