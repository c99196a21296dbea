//! Naming and signing the bundles on macOS.

use std::path::Path;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

/// Gives a bundle an identifier of its own, and Squall's version.
///
/// The bundler gives both bundles one identifier, by which the system may take one for the other.
pub fn identify(shell: &Shell, bundle: &Path) -> Result<()> {
    let format = bundle.extension().context("the bundle has no extension")?.to_string_lossy();
    Ok(shell.write_file(bundle.join("Contents/Info.plist"), property_list(&format))?)
}

fn property_list(format: &str) -> String {
    let entries: String = [
        ("CFBundleExecutable", "Squall"),
        ("CFBundleIdentifier", &format!("squall.plugin.{format}")),
        ("CFBundleInfoDictionaryVersion", "6.0"),
        ("CFBundleName", "Squall"),
        ("CFBundlePackageType", "BNDL"),
        ("CFBundleShortVersionString", env!("CARGO_PKG_VERSION")),
        ("CFBundleSignature", "????"),
        ("CFBundleVersion", env!("CARGO_PKG_VERSION")),
    ]
    .iter()
    .map(|(key, value)| format!("  <key>{key}</key><string>{value}</string>\n"))
    .collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n{entries}</dict>\n</plist>\n"
    )
}

/// The signature is ad hoc: Apple silicon runs no code without one, but it does not satisfy Gatekeeper.
pub fn sign(shell: &Shell, path: &Path) -> Result<()> {
    cmd!(shell, "codesign --force --sign - {path}").run()?;
    Ok(cmd!(shell, "codesign --verify --strict {path}").run()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bundle_has_its_own_identifier_and_squalls_version() {
        let shell = Shell::new().unwrap();
        let folder = shell.create_temp_dir().unwrap();
        for (name, identifier) in
            [("Squall.vst3", "squall.plugin.vst3"), ("Squall.clap", "squall.plugin.clap")]
        {
            identify(&shell, &folder.path().join(name)).unwrap();
            let list = shell.read_file(folder.path().join(name).join("Contents/Info.plist")).unwrap();
            let has = |key, value| list.contains(&format!("<key>{key}</key><string>{value}</string>"));
            assert!(
                has("CFBundleIdentifier", identifier) && has("CFBundleVersion", env!("CARGO_PKG_VERSION")),
                "{list}"
            );
        }
    }
}
