//! The stable API. It shows no type of the inner crates, which are free to change.

mod error;
mod options;
mod plan;
mod problem;
mod solution;

pub use error::{Error, ErrorKind};
pub use options::{Interrupt, ReadOptions, Rounding, SolveOptions};
pub use plan::{Plan, Route};
pub use problem::Problem;
pub use solution::Solution;
