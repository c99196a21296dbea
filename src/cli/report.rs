//! What the command tells its user.

use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};

use crate::files::Error;

const PROGRESS_STEPS: u64 = 100;

pub fn report(error: &Error) {
    let _ = writeln!(io::stderr(), "squall: {error}");
}

pub fn print(text: &str) -> Result<(), Error> {
    match io::stdout().write_all(text.as_bytes()) {
        // A reader such as `head` may have seen enough.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(error).at("standard output"))
        }
        _ => Ok(()),
    }
}

/// Runs work that tells the share that it has done, with a bar if there is a terminal.
pub fn with_progress<T>(work: impl FnOnce(&dyn Fn(f32) -> bool) -> T) -> T {
    let style = ProgressStyle::with_template("{wide_bar} {percent}%").expect("the template is valid");
    let bar = ProgressBar::new(PROGRESS_STEPS).with_style(style);
    let outcome = work(&|share| {
        bar.set_position((share * PROGRESS_STEPS as f32) as u64);
        true
    });
    bar.finish_and_clear();
    outcome
}
