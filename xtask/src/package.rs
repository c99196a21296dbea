//! `cargo xtask package`.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::Path;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::bundle::{self, Release};
use crate::{licences, presets, runtime};

const DOCUMENTS: [&str; 7] = [
    "xtask/installers/How to install.txt",
    "README.md",
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "docs",
    "LICENSE-MIT",
    "LICENSE-APACHE",
];

pub fn run(shell: &Shell) -> Result<()> {
    let is_mac = cfg!(target_os = "macos");
    let release = if is_mac { bundle::universal(shell)? } else { bundle::release(shell)? };
    if cfg!(windows) {
        runtime::check(shell, &release)?;
    }
    let name =
        format!("squall-{}-{OS}-{}", env!("CARGO_PKG_VERSION"), if is_mac { "universal" } else { ARCH });
    let staging = shell.create_temp_dir()?;
    let staging = staging.path();
    let folder = staging.join(&name);
    gather_plugins(shell, &release, &folder)?;
    for path in DOCUMENTS.map(Path::new).into_iter().chain([release.command.as_path()]) {
        bundle::copy_into(shell, path, &folder)?;
    }
    add_installer(shell, OS, &folder)?;
    shell.write_file(folder.join("LICENSE-DEPENDENCIES"), licences::text(shell)?)?;

    let packages = shell.create_dir(bundle::target_folder()?.join("dist"))?;
    let archive = packages.join(format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" }));
    let tar = tar();
    // On macOS, tar would add a `._` file for each file's attributes.
    cmd!(shell, "{tar} -a -c -f {archive} -C {staging} {name}").env("COPYFILE_DISABLE", "1").run()?;
    check(shell, &archive, &name)?;
    println!("Wrote {}", archive.display());
    Ok(())
}

/// Puts all that `squall install` copies into one folder.
pub fn gather_plugins(shell: &Shell, release: &Release, folder: &Path) -> Result<()> {
    [release.vst3(), release.clap()]
        .iter()
        .try_for_each(|bundle| bundle::copy_into(shell, bundle, folder))?;
    presets::write(shell, &release.command, &folder.join("VST3 Presets"))
}

/// The script runs the `squall` that lies beside it. Its name is one that the system opens at a double-click.
pub fn add_installer(shell: &Shell, system: &str, folder: &Path) -> Result<()> {
    let (script, name) = match system {
        "windows" => ("Install.cmd", "Install.cmd"),
        "macos" => ("install.sh", "Install.command"),
        _ => ("install.sh", "install.sh"),
    };
    Ok(shell.copy_file(Path::new("xtask/installers").join(script), folder.join(name))?)
}

/// Windows's own tar writes zip files. The one that comes with Git, often first on the path, does not.
fn tar() -> std::path::PathBuf {
    let windows = std::env::var_os("SystemRoot").filter(|_| cfg!(windows));
    windows.map_or("tar".into(), |root| Path::new(&root).join("System32").join("tar.exe"))
}

/// Unpacks the archive away from the checkout, and renders a beat with it.
fn check(shell: &Shell, archive: &Path, name: &str) -> Result<()> {
    let elsewhere = shell.create_temp_dir()?;
    let tar = tar();
    let _inside = shell.push_dir(elsewhere.path());
    cmd!(shell, "{tar} -x -f {archive}").run()?;
    let folder = elsewhere.path().join(name);
    let squall = folder.join(format!("squall{EXE_SUFFIX}"));
    let preset = folder.join("VST3 Presets/Squall/groove - house.vstpreset");
    cmd!(shell, "{squall} render groove/house -o house.wav").run()?;
    cmd!(shell, "{squall} render {preset} -o preset.wav").run()?;
    let audio = shell.read_binary_file("house.wav")?;
    ensure!(
        audio.len() > 1_000_000 && audio == shell.read_binary_file("preset.wav")?,
        "the renders are short, or differ"
    );
    Ok(())
}
