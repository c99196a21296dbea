//! `squall install`. Windows has no variable that moves its folders, so `cargo xtask wine` tests it there.

use std::process::{Command, Output};

use super::Folder;

const FOLDERS: [&str; 3] = if cfg!(target_os = "macos") {
    ["Library/Audio/Plug-Ins/VST3", "Library/Audio/Plug-Ins/CLAP", "Library/Audio/Presets/Squall"]
} else {
    [".vst3", ".clap", ".vst3/presets/Squall"]
};

fn install(home: &Folder) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_squall"));
    command.args(["install", "my download"]).current_dir(&home.0).env("HOME", home.0.path()).output().unwrap()
}

#[test]
fn it_replaces_older_plugins_whole_and_keeps_the_users_presets() {
    let [vst3, clap, presets] = FOLDERS;
    let home = Folder::new()
        .with("my download/Squall.vst3/Contents/module", "new")
        .with("my download/Squall.clap", "new")
        .with("my download/VST3 Presets/Squall/one.vstpreset", "factory")
        .with("my download/VST3 Presets/Squall/two.vstpreset", "factory")
        .with(&format!("{vst3}/Squall.vst3/Contents/stale"), "old")
        .with(&format!("{clap}/Squall.clap"), "old")
        .with(&format!("{presets}/Squall/two.vstpreset"), "mine");
    for _ in 0..2 {
        let report = String::from_utf8(install(&home).stdout).unwrap();
        assert!(report.contains("Kept your") && report.contains("Installed 1 presets"), "{report}");
        assert_eq!(home.names_in(&format!("{vst3}/Squall.vst3/Contents")), ["module"]);
        assert_eq!(home.names_in(clap), ["Squall.clap"]);
        assert_eq!(home.read(&format!("{clap}/Squall.clap")), b"new");
        assert_eq!(home.read(&format!("{presets}/Squall/one.vstpreset")), b"factory");
        assert_eq!(home.read(&format!("{presets}/Squall/two.vstpreset")), b"mine");
    }
}

#[test]
fn half_an_archive_is_refused_and_changes_nothing() {
    let installed = format!("{}/Squall.vst3/Contents/module", FOLDERS[0]);
    let home = Folder::new().with("my download/Squall.vst3/Contents/module", "new").with(&installed, "old");
    let output = install(&home);
    let error = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && error.contains("Squall.clap: is not there"), "{error}");
    assert_eq!(home.read(&installed), b"old");
}
