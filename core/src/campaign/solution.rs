//! What a run has found, and how it got there.

use serde::{Deserialize, Serialize};

use super::Settings;
use crate::model::{Cost, Plan};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    pub settings: Settings,
    /// The non-dominated plans, cheapest first. Never empty: the worst plan serves nothing.
    pub plans: Vec<Plan>,
    /// Under uncertain loads, the best plan found with the uncertainty ignored.
    #[serde(default)]
    pub baseline: Option<Plan>,
    /// One for each round that gained, thinned on long runs. The last is the state at the end.
    pub history: Vec<Status>,
    /// What went wrong on the way, if the run carried on all the same.
    #[serde(skip)]
    pub warning: Option<String>,
}

impl Solution {
    pub fn cheapest(&self) -> &Plan {
        &self.plans[0]
    }

    pub fn status(&self) -> Status {
        self.history.last().copied().unwrap_or_default()
    }
}

/// A campaign between two rounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Status {
    pub rounds: u32,
    pub iterations: u64,
    pub seconds: f64,
    /// Share of the effort or time spent, from 0 to 1.
    pub done: f64,
    /// Of the cheapest plan, in stored units.
    pub cost: Cost,
    /// Required visits that the cheapest plan leaves out.
    pub unserved: u32,
    /// Plans in the archive.
    pub plans: u32,
}
