//! `plan.json` and `front.json`.

mod audit;
mod json;
mod names;
mod read;
mod resolve;
pub(crate) mod sides;
mod start;
mod write;

use dustcart_core::model::Plan;

pub use audit::Audit;
pub use names::vehicles;
pub use read::read;
pub use start::Start;
pub use write::{front_json, plan_json};

/// The version that is written, and the latest that is read.
const FORMAT: u64 = 1;

/// A plan as a file holds it.
#[derive(Clone, Debug, Default)]
pub struct StoredPlan {
    /// Names only things that exist: a stop that does not is left out, and listed in `faults`.
    pub plan: Plan,
    /// The cost that the file states, in the input's own unit.
    pub stated_cost: Option<f64>,
    /// Broken rules that `plan` cannot express, such as an unknown task or a vehicle used twice.
    pub faults: Vec<String>,
}
