//! The one error that users see.

use std::fmt::Display;
use std::path::Path;

/// An error that reads as "where: what went wrong", such as "kit.toml: line 4: …".
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub fn new(cause: impl Display) -> Self {
        // A cause may quote the user's text, which must not break the line or steer a terminal.
        let mut text = cause.to_string().replace(char::is_control, " ");
        // The system's number for an error tells a musician nothing.
        if let Some((words, number)) = text.rsplit_once(" (os error ")
            && number.strip_suffix(')').is_some_and(|number| number.parse::<i32>().is_ok())
        {
            text.truncate(words.len());
        }
        Self(text)
    }

    /// Joins several errors on one line, or returns `None` if there are none.
    pub fn join<'a>(errors: impl IntoIterator<Item = &'a Self>) -> Option<Self> {
        let texts: Vec<_> = errors.into_iter().map(|error| error.0.as_str()).collect();
        (!texts.is_empty()).then(|| Self(texts.join("; ")))
    }

    /// Returns the first of several errors with a count of the others, or `None` if there are none.
    pub fn summary(errors: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut errors = errors.into_iter();
        let first = errors.next()?;
        Some(match errors.count() {
            0 => first,
            others => Self(format!("{first} (and {others} more)")),
        })
    }

    /// Puts a wider place, such as a file or a line, in front of the message.
    pub fn at(self, place: impl Display) -> Self {
        Self::new(format_args!("{place}: {}", self.0))
    }

    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(cause).at(path.display())
    }
}
