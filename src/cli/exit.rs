//! How a command ends, and how it speaks.

use std::fmt::Display;
use std::io::{self, Write};

use dustcart_core::campaign::SettingsError;
use dustcart_core::unit::Rejection;
use dustcart_formats::InputError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// A plan breaks a rule, or a run failed.
    Failed = 1,
    BadInput = 2,
    /// No plan serves everything; the best partial one was written.
    Partial = 3,
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Failure {
    pub fn bad_input(message: impl Display) -> Self {
        Self { exit: Exit::BadInput, message: message.to_string() }
    }

    pub fn failed(message: impl Display) -> Self {
        Self { exit: Exit::Failed, message: message.to_string() }
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::bad_input(error)
    }
}

impl From<SettingsError> for Failure {
    fn from(error: SettingsError) -> Self {
        Self::bad_input(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::failed(error)
    }
}

impl From<Rejection> for Failure {
    fn from(rejection: Rejection) -> Self {
        Self::failed(format!("the search made a plan that breaks a rule ({rejection}); please report this bug"))
    }
}

/// A line on standard output. Unlike `println!`, it does not panic when a pipe has closed.
pub fn say(line: impl Display) {
    let _ = writeln!(io::stdout(), "{line}");
}

/// Control characters in it, which may come from an input, are made harmless.
pub fn warn(line: impl Display) {
    note(format_args!("warning: {}", dustcart_formats::text::printable(&line.to_string())));
}

/// A line on standard error.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
