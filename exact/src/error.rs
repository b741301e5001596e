//! Why there is no model, plan or bound.

/// Each message gives the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The problem or the settings, which the user can mend.
    #[error("{0}")]
    Refused(String),
    /// A solver's solution file. Lines count from one.
    #[error("{message}")]
    Solution { line: Option<usize>, message: String },
    /// A bound that its own cuts do not prove.
    #[error("{0}")]
    Unproven(String),
    /// The solver or the machine.
    #[error("{0}")]
    Failed(String),
}
