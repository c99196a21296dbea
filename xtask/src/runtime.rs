//! Checking that a Windows program needs no library that the user would have to install.

use anyhow::{Result, ensure};
use goblin::pe::PE;
use xshell::Shell;

use crate::bundle::Release;

/// The starts of the names of the runtimes that come with MSVC and MinGW, and not with Windows.
const COMPILERS_LIBRARIES: [&str; 5] = ["vcruntime", "msvcp", "libgcc", "libstdc++", "libwinpthread"];

/// Fails if a Windows program needs a compiler's runtime, as it does when `RUSTFLAGS` has replaced the flags in
/// `.cargo/config.toml`. The VST3 holds the same library as the CLAP.
pub fn check(shell: &Shell, release: &Release) -> Result<()> {
    for program in [release.clap(), release.command.clone()] {
        let bytes = shell.read_binary_file(&program)?;
        let missing = not_in_windows(&PE::parse(&bytes)?.libraries);
        ensure!(missing.is_empty(), "{} needs {missing:?}, which Windows lacks", program.display());
    }
    Ok(())
}

fn not_in_windows<'a>(libraries: &[&'a str]) -> Vec<&'a str> {
    let is_compilers =
        |name: &&str| COMPILERS_LIBRARIES.iter().any(|start| name.to_lowercase().starts_with(start));
    libraries.iter().copied().filter(is_compilers).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_compilers_runtime_is_missing_from_windows() {
        let libraries = ["KERNEL32.dll", "VCRUNTIME140.dll", "msvcrt.dll", "api-ms-win-crt-heap-l1-1-0.dll"];
        assert_eq!(super::not_in_windows(&libraries), ["VCRUNTIME140.dll"]);
    }
}
