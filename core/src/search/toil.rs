//! A count of work that is the same on every machine, and follows time better than iterations do.
//!
//! Districts differ by a third in the time of an iteration. Units of equal toil end together, so a wide
//! round does not wait for its slowest. The weights are rough nanoseconds, from profiles.

pub(crate) type Toil = u64;

pub(super) const ITERATION: Toil = 700;
pub(super) const INSERTION: Toil = 180;
pub(super) const SCAN: Toil = 55;
/// One gap in one direction.
pub(super) const POSITION: Toil = 2;
/// For each visit of a tour whose unloadings are chosen anew.
pub(super) const UNLOADING: Toil = 15;
/// For each pair of jobs in a district's matrices.
pub(super) const PAIR: Toil = 100;

/// With fewer iterations, a district's matrices would take so much of its toil that it might not search at all.
pub(crate) fn fewest_iterations(visits: usize) -> u64 {
    PAIR * (visits as u64).pow(2) / (2 * ITERATION)
}
