//! The real binary, driven as a user would.

mod bad_input;
mod bench;
mod check;
mod convert;
mod desk;
#[cfg(unix)]
mod interrupt;
mod library;
mod repeatable;
mod small_problems;
