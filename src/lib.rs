//! Plans waste collection: read a problem, solve it, check a plan, and write the results.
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

mod api;

pub use api::{Error, ErrorKind, Interrupt, Plan, Problem, ReadOptions, Rounding, Route, Solution, SolveOptions};
