//! The `squall` command.

mod args;
mod changes;
mod convert;
mod fit;
pub(crate) mod install;
mod kit;
mod list;
mod morph;
mod preset_file;
mod render;
mod report;
mod samples;
mod score;

use std::process::ExitCode;

use clap::Parser;
use clap::error::ErrorKind;
use indicatif::ProgressBar;

use crate::files::Error;
use crate::library;
use crate::render::Pack;
use args::Command;
use report::{print, report};

const WRONG_USAGE: u8 = 2;

/// Runs the command line with the process's arguments.
pub fn run_command_line() -> ExitCode {
    let command = match Command::try_parse() {
        Ok(command) => command,
        Err(error)
            if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            error.exit()
        }
        Err(error) => {
            report(&usage_error(&error));
            return ExitCode::from(WRONG_USAGE);
        }
    };
    let outcome = match command {
        Command::Render(mut args) => render::run(&mut args),
        #[cfg(feature = "standalone")]
        Command::Open { options } => crate::plugin::run_standalone(options)
            .then_some(())
            .ok_or_else(|| Error::new("the window or the audio device could not be opened")),
        Command::Fit(args) => fit::run(&args),
        Command::Kit(args) => kit::run(&args),
        Command::Install { folder } => install::run(folder),
        Command::Pack(args) => pack(&args),
        Command::Presets { search } => list::presets(&search.join(" ")).and_then(|text| print(&text)),
        Command::Params { preset, json } => library::load(&preset).and_then(|preset| {
            print(&if json { list::params_as_json(&preset.patch) } else { list::params(&preset.patch) })
        }),
        Command::Convert { preset, output, into, effect, changes } => {
            convert::run(&preset, into.as_deref(), &changes, effect, &output)
        }
        Command::Morph(args) => morph::run(&args),
    };
    outcome.inspect_err(report).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// Clap's message and its tips, on one line.
fn usage_error(error: &clap::Error) -> Error {
    let text = error.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    let paragraphs =
        paragraphs.filter(|paragraph| !paragraph.starts_with("Usage:") && !paragraph.starts_with("For more"));
    Error::new(
        paragraphs
            .map(|paragraph| paragraph.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
            .join("; "),
    )
}

fn pack(args: &args::Pack) -> Result<(), Error> {
    let entry = library::find(&args.preset)?;
    let pack = Pack {
        preset: entry.load()?,
        preset_file: entry.path().map(ToOwned::to_owned),
        name: args.preset.file_stem().unwrap_or_default().to_string_lossy().into(),
        layers: args.layers,
        rounds: args.rounds,
        rate: args.format.rate_for(None),
        depth: args.format.bits,
    };
    let bar = ProgressBar::no_length();
    let written = pack.write(&args.output, |done, count| {
        bar.set_length(count as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    let (map, samples) = written?;
    print(&format!("Wrote {} and {samples} samples\n", map.display()))
}
