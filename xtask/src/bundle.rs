//! Building and copying the plugin bundles.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::MetadataCommand;
use xshell::{Shell, cmd};

pub const VST3: &str = "Squall.vst3";
pub const CLAP: &str = "Squall.clap";
const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// What users get.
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

/// For both kinds of Mac, on either.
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
    Ok(bundled)
}

/// Copies a bundle or a file into a folder. An older copy is removed rather than overwritten, which would
/// crash a host that has it loaded, and only once the new one is complete.
pub fn copy_into(shell: &Shell, bundle: &Path, folder: &Path) -> Result<PathBuf> {
    let destination = folder.join(bundle.file_name().context("the bundle has no name")?);
    let draft = destination.with_extension("incomplete");
    shell.create_dir(folder)?;
    shell.remove_path(&draft)?;
    copy_tree(shell, bundle, &draft)?;
    shell.remove_path(&destination)?;
    fs::rename(&draft, &destination).with_context(|| format!("cannot write {}", destination.display()))?;
    Ok(destination)
}

fn copy_tree(shell: &Shell, from: &Path, to: &Path) -> Result<()> {
    if from.is_file() {
        return Ok(shell.copy_file(from, to)?);
    }
    shell.create_dir(to)?;
    for path in shell.read_dir(from)? {
        copy_tree(shell, &path, &to.join(path.file_name().context("a file has no name")?))?;
    }
    Ok(())
}
