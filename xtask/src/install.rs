//! `cargo xtask install`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::Shell;

use crate::{bundle, presets};

/// Where the plugin of one format goes.
struct Destination {
    per_user: PathBuf,
    /// Windows has a folder for all users, which is the only one that some hosts look in.
    all_users: Option<PathBuf>,
}

pub fn run(shell: &Shell) -> Result<()> {
    let (vst3, clap, preset_folder) = folders().context("cannot find your home folder")?;
    let release = bundle::release(shell)?;
    for (bundle, destination) in [(release.vst3(), vst3), (release.clap(), clap)] {
        println!("{}", install_bundle(shell, &bundle, &destination)?);
    }
    install_presets(shell, &release.command, &preset_folder)
}

/// Returns what to tell the user.
fn install_bundle(shell: &Shell, bundle: &Path, destination: &Destination) -> Result<String> {
    let Destination { per_user, all_users } = destination;
    let folder = all_users.as_ref().filter(|folder| can_write(shell, folder)).unwrap_or(per_user);
    let installed =
        bundle::copy_into(shell, bundle, folder).context("if a host has Squall loaded, close it")?;
    let mut report = format!("Installed {}", installed.display());
    let Some(all_users) = all_users else { return Ok(report) };
    if folder == per_user {
        report += &format!(
            "\n  Some hosts look only in {}, which could not be written.\n  Either run this again as an \
             administrator, or add {} to your host's plugin folders.",
            all_users.display(),
            per_user.display()
        );
    }
    // A host that looks in both folders may load either copy.
    let older = if folder == per_user { all_users } else { per_user }.join(installed.strip_prefix(folder)?);
    if older.exists() {
        report += &if folder == all_users && shell.remove_path(&older).is_ok() {
            format!("\n  Removed the older {}", older.display())
        } else {
            format!("\n  Delete the older {}, or hosts may go on loading it.", older.display())
        };
    }
    Ok(report)
}

/// Only trying tells, since Windows keeps its permissions in access lists.
fn can_write(shell: &Shell, folder: &Path) -> bool {
    let trial = folder.join("Squall.trial");
    shell.write_file(&trial, "").and_then(|()| shell.remove_path(&trial)).is_ok()
}

/// Hosts save the user's own presets in the same folder, so no file there is replaced.
fn install_presets(shell: &Shell, squall: &Path, folder: &Path) -> Result<()> {
    let drafts = shell.create_temp_dir()?;
    let presets = presets::write(shell, squall, drafts.path())?;
    let mut kept = 0;
    for preset in &presets {
        let destination = folder.join(preset.strip_prefix(drafts.path())?);
        if !destination.exists() {
            bundle::copy_into(shell, preset, destination.parent().unwrap_or(folder))?;
        } else if shell.read_binary_file(&destination)? != shell.read_binary_file(preset)? {
            println!("Kept your {}; delete it to get the factory's", destination.display());
            kept += 1;
        }
    }
    println!("Installed {} presets in {}", presets.len() - kept, folder.display());
    Ok(())
}

/// The folders for VST3, CLAP and VST3 presets, as the two standards name them.
fn folders() -> Option<(Destination, Destination, PathBuf)> {
    let home = dirs::home_dir()?;
    let [vst3, clap, presets] = if cfg!(windows) {
        let common = dirs::data_local_dir()?.join("Programs").join("Common");
        [common.join("VST3"), common.join("CLAP"), dirs::document_dir()?.join("VST3 Presets")]
    } else if cfg!(target_os = "macos") {
        ["Plug-Ins/VST3", "Plug-Ins/CLAP", "Presets"].map(|name| home.join("Library/Audio").join(name))
    } else {
        [".vst3", ".clap", ".vst3/presets"].map(|name| home.join(name))
    };
    let common = std::env::var_os("CommonProgramFiles").filter(|_| cfg!(windows)).map(PathBuf::from);
    let destination = |per_user, format| Destination {
        per_user,
        all_users: common.as_ref().map(|common| common.join(format)),
    };
    // Presets are filed by vendor, then by plugin.
    Some((destination(vst3, "VST3"), destination(clap, "CLAP"), presets.join("Squall")))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Installs over an older per-user copy. Returns the report, and what each folder then holds.
    fn install(block_all_users: impl FnOnce(&Shell)) -> (String, [Option<String>; 2]) {
        let shell = Shell::new().unwrap();
        let root = shell.create_temp_dir().unwrap();
        shell.change_dir(root.path());
        shell.write_file("built/Squall.vst3/module", "new").unwrap();
        shell.write_file("own/Squall.vst3/module", "old").unwrap();
        block_all_users(&shell);
        let [bundle, per_user, all_users] =
            ["built/Squall.vst3", "own", "all/VST3"].map(|name| root.path().join(name));
        let report =
            install_bundle(&shell, &bundle, &Destination { per_user, all_users: Some(all_users) }).unwrap();
        (
            report,
            ["all/VST3", "own"].map(|folder| shell.read_file(format!("{folder}/Squall.vst3/module")).ok()),
        )
    }

    #[test]
    fn the_folder_for_all_users_is_taken_and_no_older_copy_is_left() {
        let (report, modules) = install(|_| ());
        assert_eq!(modules, [Some("new".into()), None]);
        assert!(report.contains("Removed the older") && !report.contains("administrator"), "{report}");
    }

    #[test]
    fn failing_that_the_users_own_is_taken_and_they_are_told_what_to_do() {
        let (report, modules) = install(|shell| shell.write_file("all", "not a folder").unwrap());
        assert_eq!(modules, [None, Some("new".into())]);
        assert!(report.contains("as an administrator, or add") && !report.contains("the older"), "{report}");
    }

    #[test]
    fn an_older_copy_that_cannot_be_replaced_is_named() {
        let (report, modules) = install(|shell| {
            shell.write_file("all/VST3/Squall.vst3/module", "old").unwrap();
            shell.create_dir("all/VST3/Squall.trial").unwrap();
        });
        assert_eq!(modules, [Some("old".into()), Some("new".into())]);
        assert!(report.contains("Delete the older"), "{report}");
    }
}
