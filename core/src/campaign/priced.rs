//! A whole plan whose routes have passed the evaluator.

use std::cmp::Ordering;
use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::Settings;
use crate::archive::{Rank, Score};
use crate::engine::Engine;
use crate::evaluate::{self, Totals};
use crate::model::{Cost, Days, Plan, Route, Stop};
use crate::rules::Usage;
use crate::unit::PricedRoute;

/// Its routes are sorted, so that equal plans compare equal.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Priced {
    pub routes: Vec<PricedRoute>,
    pub totals: Totals,
}

impl Priced {
    pub fn new(engine: &Engine, mut routes: Vec<PricedRoute>) -> Self {
        let problem = engine.problem();
        routes.sort_unstable_by(|one, other| one.route.cmp(&other.route));
        let usage = Usage::of(problem, routes.iter().map(|priced| &priced.route));
        let left_out = engine.prepared.everything - routes.iter().map(|priced| priced.price.spared).sum();
        Self { totals: evaluate::totals(problem, &usage, routes.iter().map(|priced| &priced.price), left_out), routes }
    }

    /// As much of any plan as keeps the rules: a route that breaks one is cut short or left out.
    pub fn salvage(engine: &Engine, plan: &Plan) -> Self {
        let problem = engine.problem();
        let (mut kept, mut served): (Vec<PricedRoute>, Vec<Days>) = (Vec::new(), vec![0; problem.tasks.len()]);
        let mut usage = Usage::of(problem, std::iter::empty());
        for route in plan.routes.iter().filter(|route| route.day < problem.days) {
            let mut seen = HashSet::new();
            let mut route = route.clone();
            route.stops.retain(|stop| {
                let Stop::Serve { task, approach } = *stop else { return true };
                let Some(details) = problem.tasks.get(task as usize) else { return false };
                let (days, today) = (served[task as usize], 1 << route.day);
                let is_due =
                    days & today == 0 && problem.patterns(details).iter().any(|all| (days | today) & !all == 0);
                let trucks = engine.prepared.usable.trucks[task as usize].get(usize::from(approach));
                is_due && trucks.is_some_and(|trucks| trucks.contains(route.truck as usize)) && seen.insert(task)
            });
            let Some(priced) = shortened(engine, route) else { continue };
            let mut with = usage.clone();
            with.add(problem, &priced.route);
            if evaluate::overuse(problem, &with).is_empty() {
                priced.route.tasks().for_each(|task| served[task as usize] |= 1 << priced.route.day);
                usage = with;
                kept.push(priced);
            }
        }
        Self::new(engine, kept)
    }

    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.routes.iter().map(|priced| &priced.route)
    }

    pub fn plan(&self) -> Plan {
        Plan { routes: self.routes().cloned().collect() }
    }

    pub fn rank(&self, counts_detours: bool) -> Rank {
        let detours = if counts_detours { self.totals.detour_cost.round() as Cost } else { 0 };
        Rank { unserved: self.totals.left_out.urgency as u32, cost: self.totals.cost.saturating_add(detours) }
    }

    pub fn score(&self, settings: &Settings) -> Score {
        let (Rank { unserved, cost }, Totals { longest, trucks, risk, .. }) =
            (self.rank(settings.counts_detours()), self.totals);
        Score { unserved, cost, longest, trucks, risk: Score::risk_of(risk) }
    }
}

/// The route with ever more of its last tasks left out, until it keeps the rules.
fn shortened(engine: &Engine, mut route: Route) -> Option<PricedRoute> {
    let is_task = |stop: &Stop| matches!(stop, Stop::Serve { .. });
    let (problem, mut dropping) = (engine.problem(), 1_usize);
    loop {
        let mut aboard = 0;
        route.stops.retain(|stop| match *stop {
            Stop::Serve { task, .. } => {
                aboard |= 1 << problem.tasks[task as usize].fraction;
                true
            }
            Stop::Unload { site } => {
                let tipped = aboard & problem.sites.get(site as usize).and_then(|site| site.accepts).unwrap_or(!0);
                aboard &= !tipped;
                tipped != 0
            }
            Stop::Break => true,
        });
        route.tasks().next()?;
        if let Ok(price) = engine.price_route(&route, 0, false) {
            return Some(PricedRoute { route, price });
        }
        for _ in 0..dropping {
            let last = route.stops.iter().rposition(is_task)?;
            route.stops.remove(last);
        }
        dropping += (dropping / 2).max(1);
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
