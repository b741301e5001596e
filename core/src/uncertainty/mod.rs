//! Loads that are not known in advance.

mod overflow;
mod protection;
pub mod simulate;

pub(crate) use overflow::Overflow;
pub use protection::gamma;
pub(crate) use protection::{Protection, deviation_of};
