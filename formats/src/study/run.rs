//! One run of one method, as the figures of its plans.

use std::collections::BTreeMap;

pub const COST: &str = "cost";
pub const EXPECTED_COST: &str = "expected_cost";
pub const RISK: &str = "risk";
pub const OBJECTIVES: [&str; 4] = [COST, "longest", "trucks", RISK];

/// A plan's figures, by name.
pub type Figures = BTreeMap<String, f64>;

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
