//! Reads `plan.json`, `front.json`, `.sol` files and tables of routes.

mod audit;
mod read;
mod resolve;
mod route_table;
mod sides;
pub mod sol;
mod start;
mod written;

pub use audit::Audit;
use dustcart_core::model::Plan;
pub use read::{from_text, preview, read};
pub use start::{Roster, Start};

/// The version that is written, and the latest that is read.
pub const FORMAT: u64 = 1;

/// A plan as a file holds it.
#[derive(Clone, Debug, Default)]
pub struct StoredPlan {
    /// Names only things that exist: a stop that does not is left out, and listed in `faults`.
    pub plan: Plan,
    /// The cost that the file states, in the input's own unit.
    pub stated_cost: Option<f64>,
    /// Broken rules that `plan` cannot express, such as an unknown task or a vehicle used twice.
    pub faults: Vec<String>,
    /// What was guessed in reading it.
    pub warnings: Vec<String>,
    /// For each route of `plan`.
    pub rosters: Vec<Roster>,
}
