//! The one way from an input file to a solution on this machine. The library, the commands and the
//! experiments all take it.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

mod checkpoint;
mod exact;
mod failure;
mod log;
mod overrides;
mod request;
mod source;
mod stopwatch;

pub use checkpoint::Checkpoint;
pub use exact::{bound_json, read_bound};
pub use failure::{Cause, Failure};
pub use log::{Log, Silent};
pub use overrides::Overrides;
pub use request::{Request, on_threads};
pub use source::{Loaded, Source};
pub use stopwatch::Stopwatch;
