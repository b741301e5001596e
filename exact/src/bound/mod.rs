//! A lower bound on the cost, with a proof.
//!
//! The relaxation counts only how often each edge is driven without service. Trucks must cross the boundary of a set of
//! vertices often enough to carry its load away, and an even number of times. If each such cut gets a multiplier, and
//! those of the cuts that an edge crosses add up to no more than its cost, then the crossings times the multipliers add
//! up to no more than any plan's driving.

mod ascent;
mod certificate;
mod cutting_planes;
mod dropped;
mod packing;
mod relaxation;
mod separation;
mod tally;

pub use certificate::{Bound, Cut};
pub(crate) use cutting_planes::tighten;
pub(crate) use relaxation::Relaxation;
