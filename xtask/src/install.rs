//! `cargo xtask install`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::Shell;

use crate::{bundle, presets};

pub fn run(shell: &Shell) -> Result<()> {
    let [vst3_folder, clap_folder, preset_folder] = folders().context("cannot find your home folder")?;
    let release = bundle::release(shell)?;
    for (bundle, folder) in [(release.vst3(), vst3_folder), (release.clap(), clap_folder)] {
        println!("Installed {}", bundle::copy_into(shell, &bundle, &folder)?.display());
    }
    install_presets(shell, &release.command, &preset_folder)
}

/// Hosts save the user's own presets in the same folder, so no file there is replaced.
fn install_presets(shell: &Shell, squall: &Path, folder: &Path) -> Result<()> {
    let drafts = shell.create_temp_dir()?;
    let presets = presets::write(shell, squall, drafts.path())?;
    let mut kept = 0;
    for preset in &presets {
        let destination = folder.join(preset.strip_prefix(drafts.path())?);
        if !destination.exists() {
            bundle::copy_into(shell, preset, folder)?;
        } else if shell.read_binary_file(&destination)? != shell.read_binary_file(preset)? {
            println!("Kept your {}; delete it to get the factory's", destination.display());
            kept += 1;
        }
    }
    println!("Installed {} presets in {}", presets.len() - kept, folder.display());
    Ok(())
}

/// The user's own folders for VST3, CLAP and VST3 presets, as the two standards name them.
fn folders() -> Option<[PathBuf; 3]> {
    let home = dirs::home_dir()?;
    let [vst3, clap, presets] = if cfg!(windows) {
        let common = dirs::data_local_dir()?.join("Programs").join("Common");
        [common.join("VST3"), common.join("CLAP"), dirs::document_dir()?.join("VST3 Presets")]
    } else if cfg!(target_os = "macos") {
        ["Plug-Ins/VST3", "Plug-Ins/CLAP", "Presets"].map(|name| home.join("Library/Audio").join(name))
    } else {
        [".vst3", ".clap", ".vst3/presets"].map(|name| home.join(name))
    };
    // Presets are filed by vendor, then by plugin.
    Some([vst3, clap, presets.join("Squall").join("Squall")])
}
