//! Routes that crews accept. Zones and locks are kept like any rule. Compactness has a price, and the limits on balance
//! and moves are met by raising theirs from round to round.

mod balance;
mod compactness;
mod earlier;
mod moves;
pub(crate) mod zones;

pub(crate) use balance::{Balance, Band, Spreads, mean_durations, spread};
pub(crate) use compactness::{Compactness, Scatter};
pub use earlier::{Continuity, Moved};
pub(crate) use earlier::{Locks, Tie, Ties};
pub(crate) use moves::Moves;
