//! The real binary, driven as a user would.

mod bad_input;
mod bench;
mod building;
mod check;
#[cfg(unix)]
mod checkpoint;
mod convert;
mod exact;
#[cfg(unix)]
mod interrupt;
mod library;
mod repeatable;
#[path = "../common/scratch.rs"]
mod scratch;
mod small_problems;
mod solutions;
