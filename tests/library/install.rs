//! Installing on Windows, which has a folder for all users beside each user's own. These tests run on every system.

use std::fs;
use std::path::Path;

use crate::cli::install::{Destination, install_bundle};

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// Installs over an older per-user copy. Returns the report, and what each folder then holds.
fn install(prepare: impl FnOnce(&Path)) -> (String, [Option<String>; 2]) {
    let root = tempfile::tempdir().unwrap();
    let root = root.path();
    write(&root.join("built/Squall.vst3/module"), "new");
    write(&root.join("own/Squall.vst3/module"), "old");
    prepare(root);
    let [bundle, per_user, all_users] = ["built/Squall.vst3", "own", "all/VST3"].map(|name| root.join(name));
    let report = install_bundle(&bundle, &Destination { per_user, all_users: Some(all_users) }).unwrap();
    let module = |folder| fs::read_to_string(root.join(folder).join("Squall.vst3/module")).ok();
    (report, ["all/VST3", "own"].map(module))
}

/// Gives the folder for all users a copy, and makes that folder seem unwritable.
fn lock_with(module: &str) -> impl FnOnce(&Path) {
    move |root| {
        write(&root.join("all/VST3/Squall.vst3/module"), module);
        fs::create_dir(root.join("all/VST3/Squall.trial")).unwrap();
    }
}

#[test]
fn the_folder_for_all_users_is_taken_and_no_older_copy_is_left() {
    let (report, modules) = install(|_| ());
    assert_eq!(modules, [Some("new".into()), None]);
    assert!(report.contains("Removed the older") && !report.contains("administrator"), "{report}");
}

#[test]
fn failing_that_the_users_own_is_taken_and_they_are_told_what_to_do() {
    let (report, modules) = install(|root| write(&root.join("all"), "not a folder"));
    assert_eq!(modules, [None, Some("new".into())]);
    assert!(report.contains("as an administrator, or add") && !report.contains("the older"), "{report}");
}

#[test]
fn an_older_copy_that_cannot_be_replaced_is_named() {
    let (report, modules) = install(lock_with("old"));
    assert_eq!(modules, [Some("old".into()), Some("new".into())]);
    assert!(report.contains("Delete the older"), "{report}");
}

#[test]
fn the_copy_that_an_administrator_has_just_installed_counts() {
    let (report, modules) = install(lock_with("new"));
    assert_eq!(modules, [Some("new".into()), None]);
    assert!(!report.contains("administrator"), "{report}");
}
