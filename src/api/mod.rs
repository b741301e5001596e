//! The stable API. It shows no type of the inner crates, which are free to change.

mod bound;
#[cfg(feature = "cluster")]
mod coordinator;
mod error;
mod keys;
mod plan;
mod points;
mod problem;
mod progress;
mod read_options;
mod route;
mod search;
mod simulation;
mod solution;
mod solve;
mod solve_options;

pub use bound::Bound;
#[cfg(feature = "cluster")]
pub use coordinator::Coordinator;
pub use error::{Error, ErrorKind};
pub use keys::{Keys, Table, Value};
pub use plan::Plan;
pub use points::Points;
pub use problem::Problem;
pub use progress::{Interrupt, Message, Progress};
pub use read_options::{Demand, ReadOptions, Rounding};
pub use route::{Action, Route, Stop, Trip};
#[cfg(feature = "cli")]
pub(crate) use search::Search;
pub use simulation::{Estimate, Simulation};
pub use solution::Solution;
pub use solve_options::SolveOptions;
