//! How good a plan is: a mixed-integer [`Model`] that [`solve`] hands to a solver, and a lower [`Bound`] with a proof
//! that needs none.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

mod error;
mod program;
mod watch;

mod bound;

mod model;
mod solver;

mod method;

pub use bound::{Bound, Cut};
pub use error::Error;
pub use method::{Proof, solve, validate};
pub use model::{Goal, Measure, Model, import};
pub use solver::Solver;
