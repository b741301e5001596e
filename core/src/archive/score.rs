//! The one ranking of plans.

use serde::{Deserialize, Serialize};

use crate::model::{Cost, Distance, Time};
use crate::settings::Objective;

/// Orders plans on cost alone, the best first: serving more comes before costing less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Rank {
    /// The urgency of the required visits left out.
    pub unserved: u32,
    pub cost: Cost,
}

/// Every figure that a front can trade. The derived order puts the best first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Score {
    pub unserved: u32,
    /// How far it is from the limits on balance and moves.
    pub unmet: u32,
    pub cost: Cost,
    pub longest: Time,
    pub trucks: u32,
    /// Expected overflows, in ten-thousandths.
    pub risk: i64,
    pub scatter: Distance,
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
            Objective::Compactness => self.scatter,
        }
    }

    /// Whether it is no worse on any objective. A plan that serves more, or is nearer the limits, covers the other.
    pub fn covers(&self, other: &Self, objectives: &[Objective]) -> bool {
        let no_worse = || objectives.iter().all(|&objective| self.of(objective) <= other.of(objective));
        let (own, others) = ((self.unserved, self.unmet), (other.unserved, other.unmet));
        own < others || own == others && no_worse()
    }
}
