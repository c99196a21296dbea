//! `squall install`.

use std::fs;
use std::path::{Path, PathBuf};

use super::report::print;
use crate::files::{Error, tree};

const PRESETS: &str = "VST3 Presets";

/// Where the plugin of one format goes.
pub struct Destination {
    pub per_user: PathBuf,
    /// Windows has a folder for all users, which is the only one that some hosts look in.
    pub all_users: Option<PathBuf>,
}

pub fn run(folder: Option<PathBuf>) -> Result<(), Error> {
    let beside_command = || Some(std::env::current_exe().ok()?.parent()?.to_owned());
    let folder = folder.or_else(beside_command).unwrap_or_default();
    let (vst3, clap, preset_folder) =
        folders().ok_or_else(|| Error::new("your home folder cannot be found"))?;
    let bundles = [(folder.join("Squall.vst3"), vst3), (folder.join("Squall.clap"), clap)];
    if let Some((missing, _)) = bundles.iter().find(|(bundle, _)| !bundle.exists()) {
        return Err(Error::in_file(
            missing,
            "is not there; unpack the whole of Squall's archive, and install from that",
        ));
    }
    for (bundle, destination) in &bundles {
        print(&install_bundle(bundle, destination)?)?;
    }
    if folder.join(PRESETS).is_dir() {
        print(&install_presets(&folder.join(PRESETS), &preset_folder)?)?;
    }
    print("Now let your DAW scan its plugins.\n")
}

/// Installs a plugin, and returns what to tell the user.
pub fn install_bundle(bundle: &Path, destination: &Destination) -> Result<String, Error> {
    let name = bundle.file_name().unwrap_or_default();
    let per_user = destination.per_user.join(name);
    // An administrator may just have put the plugin in a folder that this user cannot write to.
    let is_usable = |folder: &&PathBuf| tree::is_same(bundle, &folder.join(name)) || can_write(folder);
    let installed =
        destination.all_users.as_ref().filter(is_usable).map_or(per_user.clone(), |folder| folder.join(name));
    if !tree::is_same(bundle, &installed) {
        tree::replace(bundle, &installed)
            .map_err(|error| Error::new(format_args!("{error}; if a host has Squall loaded, close it")))?;
    }
    let mut report = format!("Installed {}\n", installed.display());
    let Some(all_users) = &destination.all_users else { return Ok(report) };
    if installed == per_user {
        report += &format!(
            "  Some hosts look only in {}, which could not be written.\n  Either run this again as an \
             administrator, or add {} to your host's plugin folders.\n",
            all_users.display(),
            destination.per_user.display()
        );
    }
    // A host that looks in both folders may load either copy.
    let older = if installed == per_user { all_users.join(name) } else { per_user.clone() };
    if older == per_user && older.exists() && tree::remove(&older).is_ok() {
        report += &format!("  Removed the older {}\n", older.display());
    } else if older.exists() {
        report += &format!("  Delete the older {}, or hosts may go on loading it.\n", older.display());
    }
    Ok(report)
}

/// Tests a folder by writing to it, since Windows keeps its permissions in access lists.
fn can_write(folder: &Path) -> bool {
    let trial = folder.join("Squall.trial");
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(&trial, ""))
        .and_then(|()| fs::remove_file(&trial))
        .is_ok()
}

/// Hosts save the user's own presets in the same folder, so no file there is replaced.
fn install_presets(source: &Path, folder: &Path) -> Result<String, Error> {
    let (mut report, mut count) = (String::new(), 0);
    for name in tree::files(source)? {
        let (preset, destination) = (source.join(&name), folder.join(&name));
        if !destination.exists() {
            tree::replace(&preset, &destination)?;
        } else if !tree::is_same(&preset, &destination) {
            report += &format!("Kept your {}; delete it to get the factory's\n", destination.display());
            continue;
        }
        count += 1;
    }
    Ok(report + &format!("Installed {count} presets in {}\n", folder.display()))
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
