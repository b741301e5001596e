//! What a study reads besides its problems: earlier runs, reference values and a method's parameters.

mod points_table;
mod reference;
mod results_folder;

use std::collections::BTreeMap;
use std::path::Path;

use dustcart_core::campaign::Parameters;
pub use reference::{ROUNDINGS, Reference, read_references};

use crate::InputError;
use crate::file::read_text;

/// From a folder of results, a `plan.json`, a `front.json` or a CSV table.
pub fn read_runs(path: &Path) -> Result<Vec<Run>, InputError> {
    if path.is_dir() {
        return results_folder::read(path);
    }
    let text = read_text(path)?;
    let is_json = text.trim_start().starts_with('{');
    if is_json { Ok(vec![results_folder::parse_plans(path, &text)?]) } else { points_table::parse(path, &text) }
}

/// A published method's parameters, as `tune` writes them.
pub fn read_parameters(path: &Path) -> Result<Parameters, InputError> {
    let text = read_text(path)?;
    toml::from_str(&text).map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or("");
        let message = format!("{}; correct or remove this line", error.message());
        InputError::at(path, 1 + before.matches('\n').count(), message)
    })
}

pub const COST: &str = "cost";
pub const EXPECTED_COST: &str = "expected_cost";
pub const RISK: &str = "risk";
pub const OBJECTIVES: [&str; 5] = [COST, "longest", "trucks", RISK, "compactness"];

/// A plan's figures, by name.
pub type Figures = BTreeMap<String, f64>;

/// One run of one method, as the figures of its plans.
#[derive(Clone, Debug, Default)]
pub struct Run {
    /// The file or folder that it came from.
    pub source: String,
    pub method: Option<String>,
    pub instance: Option<String>,
    pub seed: Option<String>,
    /// What it minimised.
    pub objectives: Vec<String>,
    /// Only those that serve everything: the others' costs cannot be compared.
    pub plans: Vec<Figures>,
    /// The best known cost of its instance.
    pub reference: Option<f64>,
}

impl Run {
    pub fn label(&self) -> &str {
        self.method.as_ref().unwrap_or(&self.source)
    }
}
