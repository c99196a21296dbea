//! Finding the programs that a task needs.

use std::env::consts::EXE_SUFFIX;

use xshell::Shell;

pub fn is_on_path(shell: &Shell, program: &str) -> bool {
    let path = shell.var_os("PATH").unwrap_or_default();
    let file = format!("{program}{EXE_SUFFIX}");
    std::env::split_paths(&path).any(|folder| folder.join(&file).is_file())
}
