//! An X display of a task's own, on Linux.

use xshell::{Cmd, Shell, cmd};

/// Hosts cannot open their windows without a window manager.
const UNDER_OPENBOX: &str = r#"openbox & sleep 1; exec "$@""#;
pub const NEEDS: &str = "this needs xvfb-run, openbox, xdotool, ImageMagick and Mesa";

/// Runs the program that is given as its arguments.
pub fn with_desktop(shell: &Shell) -> Cmd<'_> {
    cmd!(shell, "xvfb-run -a -s '-screen 0 1600x1000x24' sh -c {UNDER_OPENBOX} sh")
}
