//! What can go wrong.

use std::fmt::Display;

use dustcart_planner::{Cause, Failure};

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

    /// Once the problem has been read, what the user can mend is an option.
    pub(super) fn of_search(failure: impl Into<Failure>) -> Self {
        let Failure { cause, message } = failure.into();
        Self { kind: if cause == Cause::BadInput { ErrorKind::Options } else { ErrorKind::Search }, message }
    }

    pub(crate) fn into_failure(self) -> Failure {
        match self.kind {
            ErrorKind::Input | ErrorKind::Options => Failure::bad_input(self.message),
            ErrorKind::Search | ErrorKind::Output => Failure::failed(self.message),
        }
    }
}

impl ErrorKind {
    pub(super) fn because(self, cause: impl Display) -> Error {
        Error { kind: self, message: cause.to_string() }
    }
}
