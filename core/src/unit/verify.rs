//! Re-prices what a unit sends back, and checks that it kept to its own share of the problem.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use thiserror::Error;

use super::{Outcome, Unit};
use crate::archive::{MOST_FOUND, Rank};
use crate::engine::Engine;
use crate::evaluate::{self, Price};
use crate::model::{Days, Plan, Route};
use crate::rules::{Usage, Weights};

/// Why an outcome is false.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct Rejection(String);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PricedRoute {
    pub route: Route,
    pub price: Price,
}

/// An outcome whose plans keep every rule. The default is a unit that found nothing.
#[derive(Clone, Debug, Default)]
pub struct Verified {
    pub(crate) iterations: u64,
    pub(crate) work: u64,
    /// `None` too if it serves less than the unit began with.
    pub(crate) last: Option<Vec<PricedRoute>>,
    pub(crate) found: Vec<Vec<PricedRoute>>,
    pub(crate) weights: Option<Weights>,
    pub(crate) rank: Option<Rank>,
}

/// What a unit may do with one task.
#[derive(Clone, Copy, Default)]
struct Allowance {
    visits: u32,
    /// The only days open to it, if its visits are pinned.
    pinned: Days,
    served: Days,
}

/// A unit of stints may fill each of them once, with trips that end at its site. Any other unit has none.
fn check_stints(unit: &Unit, plan: &Plan) -> Result<(), Rejection> {
    let place = |route: &Route| (route.day, route.truck, route.stint);
    let mut free: HashSet<_> = unit.routes.iter().map(place).collect();
    let is_in_place = |route: &Route| match route.stint {
        Some(stint) => free.remove(&place(route)) && route.sites().all(|site| site == stint.site),
        None => !unit.has_stints(),
    };
    plan.routes.iter().all(is_in_place).then_some(()).ok_or_else(|| Rejection("a trip has left its stint".into()))
}

impl Engine {
    /// Safe on any outcome, however malformed. Runs on the calling thread alone.
    pub fn verify(&self, unit: &Unit, outcome: Outcome) -> Result<Verified, Rejection> {
        let sane = |weights: Weights| weights.0.iter().all(|weight| (0.0..1e30).contains(weight));
        if outcome.found.len() > MOST_FOUND || !outcome.weights.is_none_or(sane) {
            return Err(Rejection("the outcome holds too many plans or impossible penalty weights".into()));
        }
        let mut known = HashMap::new();
        let mut price = |plan: Plan| self.verify_plan(unit, plan, &mut known);
        let (last, tasks) = (outcome.last.map(&mut price).transpose()?, &self.problem().tasks);
        let before: i64 =
            unit.routes.iter().flat_map(Route::tasks).map(|task| tasks[task as usize].left_out().urgency).sum();
        Ok(Verified {
            iterations: outcome.iterations,
            work: outcome.work,
            last: last.filter(|last| last.iter().map(|priced| priced.price.spared.urgency).sum::<i64>() >= before),
            found: outcome.found.into_iter().map(price).collect::<Result<_, _>>()?,
            weights: outcome.weights,
            rank: outcome.rank,
        })
    }

    fn verify_plan(
        &self,
        unit: &Unit,
        plan: Plan,
        known: &mut HashMap<Route, Price>,
    ) -> Result<Vec<PricedRoute>, Rejection> {
        let visits = unit.visits.as_deref().unwrap_or_else(|| self.visits());
        let stops: usize = plan.routes.iter().map(|route| route.stops.len()).sum();
        if stops > 3 * visits.len() || plan.routes.iter().any(|route| route.tasks().next().is_none()) {
            return Err(Rejection("the plan has too many stops, or a route that serves nothing".into()));
        }
        check_stints(unit, &plan)?;
        let mut priced = Vec::with_capacity(plan.routes.len());
        for (number, route) in plan.routes.into_iter().enumerate() {
            let price = match known.get(&route) {
                Some(&price) => price,
                None => self.price_route(&route, number, unit.target.nominal)?,
            };
            known.insert(route.clone(), price);
            priced.push(PricedRoute { route, price });
        }
        self.check_visits(unit, &priced)?;
        if !unit.has_stints() {
            self.check_share(unit, &priced)?;
        }
        match evaluate::misplaced(&self.prepared, &Vec::from_iter(priced.iter().map(|priced| &priced.route))).first() {
            Some(_) => Err(Rejection("the plan splits a zone or breaks a lock".into())),
            None => Ok(priced),
        }
    }

    /// A `nominal` route need not hold deviations.
    pub(crate) fn price_route(&self, route: &Route, number: usize, nominal: bool) -> Result<Price, Rejection> {
        let mut violations = Vec::new();
        let report = evaluate::route(&self.prepared, route, number, &mut violations);
        match violations.iter().find(|violation| !(nominal && violation.lacks_only_protection())) {
            Some(violation) => Err(Rejection(violation.describe(self.problem()))),
            None => Ok(report.price),
        }
    }

    fn check_visits(&self, unit: &Unit, routes: &[PricedRoute]) -> Result<(), Rejection> {
        let mut allowances: HashMap<u32, Allowance> = HashMap::new();
        for visit in unit.visits.as_deref().unwrap_or_else(|| self.visits()) {
            let allowance = allowances.entry(visit.task).or_default();
            allowance.visits += 1;
            allowance.pinned |= visit.day.map_or(0, |day| 1 << day);
        }
        for (task, day) in
            routes.iter().flat_map(|priced| priced.route.tasks().map(|task| (task, 1 << priced.route.day)))
        {
            let (allowance, details) = (allowances.entry(task).or_default(), &self.problem().tasks[task as usize]);
            let served = allowance.served | day;
            let within = |days: &Days| served & !days == 0;
            let on_its_days = match allowance.pinned {
                0 => details.patterns.is_empty() || details.patterns.iter().any(within),
                pinned => within(&pinned),
            };
            if served == allowance.served || served.count_ones() > allowance.visits || !on_its_days {
                return Err(Rejection(format!(
                    "task {:?} is served too often, on a wrong day or by the wrong unit",
                    details.id
                )));
            }
            allowance.served = served;
        }
        Ok(())
    }

    fn check_share(&self, unit: &Unit, routes: &[PricedRoute]) -> Result<(), Rejection> {
        let (usage, share) = (Usage::of(self.problem(), routes.iter().map(|priced| &priced.route)), &unit.share);
        let is_within = usage.trucks.iter().enumerate().all(|(day, used)| {
            used.iter().zip(&share.trucks[day]).all(|(used, given)| used <= given)
                && used.iter().sum::<u32>() <= share.routes[day]
                && usage.sites[day] & !share.sites[day] == 0
        });
        let mut tipped = usage.tipped.iter().flatten().zip(share.intake.iter().flatten());
        if is_within
            && tipped.all(|(tipped, given)| tipped <= given)
            && evaluate::overuse(self.problem(), &usage).is_empty()
        {
            Ok(())
        } else {
            Err(Rejection("the plan uses trucks or sites that its unit was not given".into()))
        }
    }
}
