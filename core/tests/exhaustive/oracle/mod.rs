//! Exact answers for tiny problems. It reads the model's fields and calls none of the crate's code.
//!
//! Routes grow one stop at a time, days are put together from routes, and plans from days. At each
//! step a partial answer is dropped only if another is at least as good in every respect.

mod driver;
mod plans;
mod protection;
mod roads;
mod routes;
mod tally;

pub use plans::{Optimum, front, price};
pub use protection::gamma;
pub use tally::Figures;

/// Bit `t` stands for task `t`.
type Tasks = usize;

/// What is tipped at each site that has a daily capacity.
type Intake = [i64; 3];

fn members(set: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS - set.leading_zeros()).map(|bit| bit as usize).filter(move |bit| set >> bit & 1 == 1)
}

/// Every subset, from the set itself down to the empty one.
fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |&subset| subset.checked_sub(1).map(|less| less & set))
}

trait Covers {
    /// Whether it is at least as good in every respect.
    fn covers(&self, other: &Self) -> bool;
}

/// Adds `figures` unless they are covered. `witness` is the route or plan that achieves them.
fn keep<F: Covers, W>(kept: &mut Vec<(F, W)>, figures: F, witness: impl FnOnce() -> W) {
    if !kept.iter().any(|(other, _)| other.covers(&figures)) {
        kept.retain(|(other, _)| !figures.covers(other));
        kept.push((figures, witness()));
    }
}
