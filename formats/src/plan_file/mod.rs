//! `plan.json` and `front.json`.

use std::path::Path;

use dustcart_core::Engine;
use dustcart_core::campaign::Objective;
use dustcart_core::model::Plan;

use crate::InputError;
use crate::atlas::Atlas;

/// A plan as a file holds it.
pub struct StoredPlan {
    pub plan: Plan,
    /// The cost that the file states, in the input's own unit.
    pub stated_cost: Option<f64>,
}

pub fn plan_json(_engine: &Engine, _atlas: &Atlas, _plan: &Plan) -> String {
    String::new()
}

pub fn front_json(_engine: &Engine, _atlas: &Atlas, _objectives: &[Objective], _plans: &[Plan]) -> String {
    String::new()
}

/// Reads a `plan.json`, a `front.json` or a table of routes. Never returns an empty list.
pub fn read(path: &Path, _engine: &Engine, _atlas: &Atlas) -> Result<Vec<StoredPlan>, InputError> {
    Err(InputError::in_file(path, "plans are not read yet"))
}
