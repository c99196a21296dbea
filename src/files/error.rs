//! The one error that users see.

use std::fmt::Display;
use std::path::Path;

/// Reads as "where: what went wrong", such as "kit.toml: line 4: …".
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub fn new(cause: impl Display) -> Self {
        // A cause may quote the user's text, which must not break the line or steer a terminal.
        Self(cause.to_string().replace(char::is_control, " "))
    }

    /// Puts a wider place in front.
    pub fn at(self, place: impl Display) -> Self {
        Self::new(format_args!("{place}: {}", self.0))
    }

    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(cause).at(path.display())
    }
}
