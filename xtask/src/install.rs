//! `cargo xtask install`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::Shell;

use crate::bundle;

pub fn run(shell: &Shell) -> Result<()> {
    let folders = plugin_folders().context("cannot find your home folder")?;
    let bundled = bundle::build(shell, &["--release"])?;
    for (name, folder) in [bundle::VST3, bundle::CLAP].into_iter().zip(folders) {
        println!("Installed {}", bundle::copy_into(shell, &bundled.join(name), &folder)?.display());
    }
    Ok(())
}

/// The user's own folders for VST3 and CLAP, as the two standards name them.
fn plugin_folders() -> Option<[PathBuf; 2]> {
    let (base, names) = if cfg!(windows) {
        (dirs::data_local_dir()?.join("Programs").join("Common"), ["VST3", "CLAP"])
    } else if cfg!(target_os = "macos") {
        (dirs::home_dir()?.join("Library/Audio/Plug-Ins"), ["VST3", "CLAP"])
    } else {
        (dirs::home_dir()?, [".vst3", ".clap"])
    };
    Some(names.map(|name| base.join(name)))
}
