//! The one ranking of plans.

use serde::{Deserialize, Serialize};

use crate::model::{Cost, Time};
use crate::settings::Objective;

/// Orders plans on cost alone, the best first: serving more comes before costing less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    /// The urgency of the required visits left out.
    pub unserved: u32,
    pub cost: Cost,
}

/// Every figure that a front can trade. The derived order is that of [`Rank`], and breaks its ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Score {
    pub unserved: u32,
    pub cost: Cost,
    pub longest: Time,
    pub trucks: u32,
    /// Expected overflows, in ten-thousandths.
    pub risk: i64,
}

impl Score {
    pub fn risk_of(expected_overflows: f64) -> i64 {
        (expected_overflows * 1e4).round() as i64
    }

    pub fn of(&self, objective: Objective) -> i64 {
        match objective {
            Objective::Cost => self.cost,
            Objective::Longest => self.longest,
            Objective::Trucks => self.trucks.into(),
            Objective::Risk => self.risk,
        }
    }

    /// Whether it is no worse on any objective. A plan that serves more covers one that serves less.
    pub fn covers(&self, other: &Self, objectives: &[Objective]) -> bool {
        let no_worse = || objectives.iter().all(|&objective| self.of(objective) <= other.of(objective));
        self.unserved < other.unserved || self.unserved == other.unserved && no_worse()
    }
}
