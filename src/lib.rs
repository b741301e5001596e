//! Plans waste collection: read or build a problem, solve it here or on a cluster, and look into its plans.
//! `docs/library.md` has more examples.
//!
//! ```
//! use dustcart::{Problem, SolveOptions};
//!
//! let folder = tempfile::tempdir()?;
//! let input = folder.path().join("street.dat");
//! std::fs::write(
//!     &input,
//!     "NODES : 3\nEDGES_REQ : 2\nCAPACITY : 5\nDEPOT : 1\n\
//!      EDGE_REQ_LIST :\n(1, 2) cost 3 demand 2\n(2, 3) cost 4 demand 3\n",
//! )?;
//!
//! let problem = Problem::read(&input)?;
//! let solution = problem.solve(&SolveOptions::effort(1000).seed(7))?;
//! assert_eq!(solution.cheapest().cost(), 14.0);
//!
//! solution.write(folder.path())?;
//! let checked = problem.check(folder.path().join("plan.json"))?;
//! assert!(checked[0].is_valid());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]
#![cfg_attr(not(feature = "cli"), allow(dead_code, reason = "shared with the command"))]

// `cli` has a file for each command. They use `cluster`, `options` and `terminal`, which use `api`, which uses `client`.
mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cluster")]
mod client;
#[cfg(feature = "cli")]
mod cluster;
#[cfg(feature = "cli")]
mod options;
#[cfg(feature = "cli")]
mod terminal;

#[cfg(feature = "cluster")]
pub use api::Coordinator;
pub use api::{
    Action, Bound, Demand, Error, ErrorKind, Estimate, Interrupt, Keys, Message, Plan, Points, Problem, Progress,
    ReadOptions, Rounding, Route, Simulation, Solution, SolveOptions, Stop, Table, Trip, Value,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::command;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
