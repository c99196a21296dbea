//! Building and copying the plugin bundles.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

pub const VST3: &str = "Squall.vst3";
pub const CLAP: &str = "Squall.clap";

pub fn target_folder(shell: &Shell) -> Result<PathBuf> {
    let metadata = cmd!(shell, "cargo metadata --no-deps --format-version 1").read()?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    Ok(metadata["target_directory"].as_str().context("cargo did not name its target folder")?.into())
}

/// Builds with these options for cargo, and returns the folder that holds the bundles.
pub fn build(shell: &Shell, options: &[&str]) -> Result<PathBuf> {
    cmd!(shell, "cargo build --package squall {options...}").run()?;
    let target = target_folder(shell)?;
    let options: Vec<String> = options.iter().map(ToString::to_string).collect();
    nice_plug_xtask::bundle(&target, "squall", &options, false)?;

    // The bundler takes the command line for a standalone plugin, which it is not.
    let bundled = target.join("bundled");
    for name in ["Squall", "Squall.exe", "Squall.app"] {
        shell.remove_path(bundled.join(name))?;
    }
    Ok(bundled)
}

/// Copies a bundle into a folder. An older copy is removed rather than overwritten, which would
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
        copy_tree(shell, &path, &to.join(path.strip_prefix(from)?))?;
    }
    Ok(())
}
