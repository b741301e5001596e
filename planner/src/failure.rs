//! Why something was not done.

use std::fmt::Display;
use std::io;

use dustcart_core::campaign::SettingsError;
use dustcart_formats::InputError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A file or an option, which the user can mend.
    BadInput,
    /// The machine, the cluster or a bug.
    Failed,
}

#[derive(Debug)]
pub struct Failure {
    pub cause: Cause,
    pub message: String,
}

impl Failure {
    pub fn bad_input(message: impl Display) -> Self {
        Self { cause: Cause::BadInput, message: message.to_string() }
    }

    pub fn failed(message: impl Display) -> Self {
        Self { cause: Cause::Failed, message: message.to_string() }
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

impl From<dustcart_exact::Error> for Failure {
    fn from(error: dustcart_exact::Error) -> Self {
        match error {
            dustcart_exact::Error::Unproven(_) | dustcart_exact::Error::Failed(_) => Self::failed(error),
            _ => Self::bad_input(error),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::failed(error)
    }
}
