//! What the evaluator finds out about a plan.

use serde::{Deserialize, Serialize};

use super::{Continuity, Violation};
use crate::model::{Cost, Distance, LeftOut, Load, Time};

/// A plan priced from scratch. Figures are in stored units unless their name says otherwise.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evaluation {
    pub totals: Totals,
    /// The cost in the input's own unit, from unscaled distances.
    pub reported_cost: f64,
    /// One for each of the plan's routes.
    pub routes: Vec<RouteReport>,
    /// Broken rules, other than tasks left out.
    pub violations: Vec<Violation>,
    /// Required tasks that miss one or more of their visits.
    pub unserved: Vec<u32>,
    /// The same of optional tasks, each with what it costs.
    pub declined: Vec<(u32, Cost)>,
    /// The longest route's duration less the shortest's, as a share of the mean, on the worst day.
    pub spread: f64,
    pub continuity: Continuity,
}

impl Evaluation {
    /// The reported cost with the expected detours of overflows.
    pub fn expected_cost(&self, units: crate::model::Units) -> f64 {
        self.reported_cost + self.totals.detour_cost / units.cost
    }

    /// Whether everything required is served and no rule is broken.
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty() && self.unserved.is_empty()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    /// Routes, trucks, opened sites and declined tasks, without detours.
    pub cost: Cost,
    pub distance: Distance,
    /// The greatest [`Price::duration`].
    pub longest: Time,
    /// Trucks needed for the period: each type's busiest day, added up.
    pub trucks: u32,
    /// The part of `cost` paid for trucks.
    pub fleet_cost: Cost,
    /// The part of `cost` paid for opening sites.
    pub site_cost: Cost,
    /// The part of `cost` paid for missing soft windows.
    pub penalty: Cost,
    /// The part of `cost` paid for the crews' time.
    pub wages: Cost,
    /// Summed over the routes. The lower, the more compact.
    pub scatter: Distance,
    /// Its cost is part of `cost`.
    pub left_out: LeftOut,
    /// Expected cost of detours under random demand.
    pub detour_cost: f64,
    /// Expected number of overflows under random demand.
    pub risk: f64,
}

/// The figures of one route that a plan's totals are made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Price {
    /// Distance, wages and soft windows. The truck itself is paid by the plan.
    pub cost: Cost,
    pub distance: Distance,
    /// Travel, service and unloading, without waiting or the break.
    pub duration: Time,
    pub penalty: Cost,
    pub wages: Cost,
    /// The root of its stops' summed squared distances from their centre, where the problem has their positions.
    pub scatter: Distance,
    /// What leaving out its visits would have meant.
    pub spared: LeftOut,
    pub detour_cost: f64,
    pub risk: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RouteReport {
    pub price: Price,
    /// The distance in the input's own unit, from unscaled values.
    pub reported_distance: f64,
    pub leaves: Time,
    pub returns: Time,
    /// Collected over the whole day.
    pub load: Load,
    /// One for each of the route's stops; empty if a stop names something that does not exist.
    pub stops: Vec<StopReport>,
    pub trips: Vec<TripReport>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StopReport {
    /// Driven since the stop before. A break leaves its leg to the next stop.
    pub leg: Distance,
    /// Counted from zero. A truck with compartments may end a trip at several sites.
    pub trip: usize,
    pub arrives: Time,
    /// After any waiting.
    pub starts: Time,
    pub leaves: Time,
    /// On board after a task, or tipped at a site.
    pub load: Load,
    pub weight: Load,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TripReport {
    /// Tipped at its end.
    pub load: Load,
    /// On board at its end.
    pub weight: Load,
    /// `load` plus the deviations that the trip must hold.
    pub protected_load: Load,
    /// Expected number of overflows under random demand.
    pub risk: f64,
}
