//! Compares fronts, or repeated runs of several methods.

mod charts;
mod comparison;
pub mod means;
pub mod sources;
mod standings;
mod tables;
pub mod trials;

pub use charts::charts;
pub use comparison::{Comparison, allow_best};
pub use tables::text;
