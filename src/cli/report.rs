//! What the command tells its user.

use std::io::{self, Write};

use crate::files::Error;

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
