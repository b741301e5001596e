//! The one way from an input file to a solution on this machine. The library and the
//! experiments all take it.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

#[cfg(feature = "checkpoint")]
mod checkpoint;
mod exact;
mod failure;
mod log;
mod overrides;
mod request;
mod source;
mod stopwatch;

#[cfg(feature = "checkpoint")]
pub use checkpoint::Checkpoint;
pub use exact::{bound_json, read_bound};
pub use failure::{Cause, Failure};
pub use log::{Log, Silent};
pub use overrides::Overrides;
pub use request::{MAX_THREADS, Request, on_threads};
pub use source::{Loaded, Source};
pub use stopwatch::Stopwatch;
