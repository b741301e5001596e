//! A whole plan whose routes have passed the evaluator.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::{Objective, Settings};
use crate::archive::{Rank, Score};
use crate::engine::Engine;
use crate::evaluate::{self, Moved, Totals};
use crate::model::{Cost, Plan, Route, Time};
use crate::rules::{Usage, crews};
use crate::unit::PricedRoute;

/// Plans that miss the balance by about as much go by their cost, so that a chance detour wins nothing.
const SPREAD_STEP: f64 = 0.01;

/// Its routes are sorted, so that equal plans compare equal.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Priced {
    pub routes: Vec<PricedRoute>,
    pub totals: Totals,
    /// What its scatter counts as, if the plan is to be compact.
    scatter_cost: Cost,
    /// Each is worked out only where it has a limit.
    pub spread: f64,
    pub moved: Moved,
    /// By how many millionths it is beyond those limits.
    pub unmet: u32,
}

impl Priced {
    pub fn new(engine: &Engine, mut routes: Vec<PricedRoute>) -> Self {
        let problem = engine.problem();
        routes.sort_unstable_by(|one, other| one.route.cmp(&other.route));
        let usage = Usage::of(problem, routes.iter().map(|priced| &priced.route));
        let left_out = engine.prepared.everything - routes.iter().map(|priced| priced.price.spared).sum();
        let totals = evaluate::totals(problem, &usage, routes.iter().map(|priced| &priced.price), left_out);
        let scatter_cost =
            if problem.shape.compact { (engine.prepared.scatter_price * totals.scatter as f64) as Cost } else { 0 };
        let (mut plan, mut beyond) = (Self { routes, totals, scatter_cost, ..Self::default() }, 0.0);
        if let Some(limit) = problem.shape.balance {
            plan.spread = crews::spread(plan.durations());
            beyond += ((plan.spread - limit).max(0.0) / SPREAD_STEP).ceil() * SPREAD_STEP;
        }
        if let Some(limit) = problem.earlier.max_moved {
            plan.moved = engine.prepared.ties.follow(problem, plan.routes()).moved;
            beyond += (-plan.moved.room(limit)).max(0) as f64 / plan.moved.all.max(1) as f64;
        }
        Self { unmet: (1e6 * beyond.min(1e3)).ceil() as u32, ..plan }
    }

    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.routes.iter().map(|priced| &priced.route)
    }

    pub fn index_of(&self, route: &Route) -> Option<usize> {
        self.routes.binary_search_by(|priced| priced.route.cmp(route)).ok()
    }

    /// How many it makes.
    pub fn visits(&self) -> usize {
        self.routes().map(|route| route.tasks().count()).sum()
    }

    pub fn trips(&self) -> usize {
        self.routes().map(Route::trips).sum()
    }

    pub fn plan(&self) -> Plan {
        Plan { routes: self.routes().cloned().collect() }
    }

    /// Each route's day and duration.
    pub fn durations(&self) -> impl Iterator<Item = (u32, Time)> {
        self.routes.iter().map(|priced| (priced.route.day, priced.price.duration))
    }

    pub fn rank(&self, counts_detours: bool) -> Rank {
        let detours = if counts_detours { self.totals.detour_cost.round() as Cost } else { 0 };
        Rank {
            unserved: self.totals.left_out.urgency as u32,
            cost: self.totals.cost.saturating_add(detours + self.scatter_cost),
        }
    }

    pub fn score(&self, settings: &Settings) -> Score {
        let (Rank { unserved, cost }, Totals { longest, trucks, risk, scatter, .. }) =
            (self.rank(settings.counts_detours()), self.totals);
        let cost = cost - if settings.objectives.contains(&Objective::Compactness) { self.scatter_cost } else { 0 };
        Score { unserved, unmet: self.unmet, cost, longest, trucks, risk: Score::risk_of(risk), scatter }
    }
}

impl Ord for Priced {
    fn cmp(&self, other: &Self) -> Ordering {
        self.routes().cmp(other.routes())
    }
}

impl PartialOrd for Priced {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Priced {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Priced {}
