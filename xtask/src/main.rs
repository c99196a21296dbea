//! `cargo xtask`: builds, installs and tests Squall.

mod ardour;
mod bench;
mod bundle;
mod cross;
mod demos;
mod display;
mod install;
mod licences;
mod macos;
mod package;
mod presets;
mod programs;
mod runtime;
mod screenshots;
mod test;
mod wine;

use anyhow::{Result, bail};
use xshell::Shell;

const USAGE: &str = "\
Usage: cargo xtask <task>

  ardour                    play, save, export and delete the plugin in Ardour 7
  bench                     time the release build beside SuperCollider and Csound
  bundle squall --release   write target/bundled/Squall.vst3 and Squall.clap
  cross [STEP...]           lint for macOS and Windows, and test the engine on ARM under qemu
  demos                     remake the sounds in docs/demos
  hosts FOLDER              play the bundles of an unpacked archive in the test hosts
  install                   build both, and copy them and the presets to your plugin folders
  package                   write an archive for users in target/dist
  screenshots               remake the pictures in docs/pictures
  soak                      play eight hours, and check timing, level and memory
  test                      run every test, the built plugins in real hosts included
  wine                      build for Windows, and run the test hosts on that under Wine";

fn main() -> Result<()> {
    let started_in = std::env::current_dir()?;
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    let shell = Shell::new()?;
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
        ["bundle", "squall", options @ ..] | ["bundle", options @ ..] => {
            bundle::build(&shell, options).map(drop)
        }
        ["ardour"] => ardour::run(&shell),
        ["bench"] => bench::run(&shell),
        ["cross", steps @ ..] => cross::run(&shell, steps),
        ["demos"] => demos::run(&shell),
        ["hosts", folder] => test::run_on_package(&shell, &started_in.join(folder)),
        ["install"] => install::run(&shell),
        ["package"] => package::run(&shell),
        ["soak"] => bench::soak(&shell),
        ["screenshots"] => screenshots::run(&shell),
        ["test"] => test::run(&shell),
        ["wine"] => wine::run(&shell),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("unknown task `{}`\n\n{USAGE}", args.join(" ")),
    }
}
