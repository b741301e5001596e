//! Reads problems and plans from files, and writes results.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

pub mod atlas;
pub mod atomic;
pub mod benchmark;
pub mod city;
pub mod csv_rows;
mod error;
mod input;
pub mod output;
pub mod plan_file;
pub mod study;
pub mod text;

pub use error::InputError;
pub use input::{Input, read};
