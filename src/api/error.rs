//! What can go wrong.

use std::fmt::Display;

/// A failure, whose text gives the cause and the remedy; for a file, also its name and the line.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read, or makes no sense.
    Input,
    /// The options are out of range, or do not suit the problem.
    Options,
    /// The search could not be run.
    Search,
    /// A result cannot be written.
    Output,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl ErrorKind {
    pub(super) fn because(self, cause: impl Display) -> Error {
        Error { kind: self, message: cause.to_string() }
    }
}
