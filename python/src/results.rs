//! Solutions and plans.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::json;

use crate::call::{json, unlocked};

#[derive(Clone)]
#[pyclass(frozen, module = "dustcart._native")]
pub struct Solution(pub dustcart::Solution);

#[pyclass(frozen, module = "dustcart._native")]
pub struct Plan(pub dustcart::Plan);

#[pymethods]
impl Solution {
    fn plans(&self) -> Vec<Plan> {
        self.0.plans().iter().cloned().map(Plan).collect()
    }

    fn figures(&self) -> String {
        let solution = &self.0;
        json(&json!({
            "iterations": solution.iterations(), "history": solution.history(), "warnings": solution.warnings(),
            "lower_bound": solution.lower_bound(), "is_optimal": solution.is_optimal(),
        }))
    }

    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        unlocked(py, || self.0.to_html())
    }

    fn write(&self, py: Python<'_>, folder: PathBuf) -> PyResult<Vec<PathBuf>> {
        unlocked(py, || self.0.write(folder))
    }
}

#[pymethods]
impl Plan {
    fn figures(&self) -> String {
        let plan = &self.0;
        json(&json!({
            "cost": plan.cost(), "longest": plan.longest(), "trucks": plan.trucks(), "risk": plan.risk(),
            "compactness": plan.compactness(), "is_valid": plan.is_valid(), "broken_rules": plan.broken_rules(),
            "unserved": plan.unserved(), "declined": plan.declined(),
        }))
    }

    fn routes(&self, py: Python<'_>) -> PyResult<String> {
        unlocked(py, || Ok(json(&self.0.routes())))
    }

    fn simulate(&self, py: Python<'_>, scenarios: u32, seed: u64) -> PyResult<String> {
        unlocked(py, || Ok(json(&self.0.simulate(scenarios, seed)?)))
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        unlocked(py, || Ok(self.0.to_json()))
    }

    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        unlocked(py, || self.0.to_html())
    }
}
