//! GRASP with a variable neighbourhood descent, for cost alone or with the longest route.

mod construction;
mod descent;
mod neighbourhoods;

use construction::{Construction, Rule};
use descent::Descent;

use super::{Runs, Working};
use crate::model::TruckType;
use crate::rules::Scope;
use crate::settings::{Method, Parameters};

/// From this many tasks on, the thesis's city-size candidate list applies.
const CITY_SIZE: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Cost,
    Longest,
}

/// Whether one objective is followed to the end, or the two take turns at each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mix {
    Pure,
    Combined,
}

pub(super) fn run(runs: &mut Runs, method: Method, parameters: &Parameters) {
    let mixes = match method {
        Method::GraspPurePure => Some((Mix::Pure, Mix::Pure)),
        Method::GraspCombPure => Some((Mix::Combined, Mix::Pure)),
        Method::GraspPureComb => Some((Mix::Pure, Mix::Combined)),
        Method::GraspCombComb => Some((Mix::Combined, Mix::Combined)),
        _ => None,
    };
    let visits = runs.scope.instance.visits.len();
    let alpha = parameters.alpha.unwrap_or(if visits >= CITY_SIZE { 0.01 } else { 0.0 });
    let mut fleet = FleetSize::new(runs);
    let orders: &[[Goal; 2]] = match mixes {
        None => &[[Goal::Cost; 2]],
        Some((Mix::Pure, _)) => &[[Goal::Cost; 2], [Goal::Longest; 2]],
        Some((Mix::Combined, _)) => &[[Goal::Cost, Goal::Longest]],
    };
    let mut completed = false;
    while runs.goes_on() || !completed && fleet.can_grow() && !runs.pace.watch.is_interrupted() {
        let (seeding, routes, mut built) = (runs.random.bits(), fleet.draw(runs), Vec::new());
        for (&goals, rule) in orders.iter().flat_map(|goals| [(goals, Rule::Cheapest), (goals, Rule::Regret)]) {
            let mut search = runs.blank_from(seeding);
            Construction::new(&mut search, alpha, rule, goals)
                .build(routes, || runs.iterations > 0 && runs.pace.watch.is_interrupted());
            search.offer_to(&mut runs.archive);
            runs.iterations += visits as u64;
            built.push(search);
        }
        built.sort_by_key(|search| (search.plan.rank(), search.longest().1));
        fleet.learn(routes, &built[0]);
        // The thesis discards a start that serves too little. With no truck to add, it is all there is.
        let left = built[0].plan.absent.len();
        if left > 0 && (completed || fleet.can_grow()) {
            continue;
        }
        // In the order of cost, one is non-dominated if its longest route is shorter than all before.
        let mut shortest = i64::MAX;
        built.retain(|search| {
            let longest = if mixes.is_some() { search.longest().1 } else { 0 };
            let is_kept = search.plan.absent.len() == left && longest < shortest;
            shortest = if is_kept { longest } else { shortest };
            is_kept
        });
        for search in &mut built {
            Descent::new(search, parameters.chain.unwrap_or(3) as usize).run(runs, mixes.map(|(_, descent)| descent));
        }
        completed |= left == 0;
    }
}

impl Working<'_> {
    /// The longest route and its duration.
    fn longest(&self) -> (usize, i64) {
        let durations = self.plan.routes.iter().map(|route| route.totals.duration).enumerate();
        durations.max_by_key(|&(_, duration)| duration).unwrap_or((0, 0))
    }
}

/// The thesis is told its number of routes. Here it is the least for which constructions succeed.
struct FleetSize {
    least: usize,
    enough: usize,
    failures: usize,
    fewest_left: usize,
    stalls: usize,
    is_exhausted: bool,
}

impl FleetSize {
    fn new(runs: &Runs) -> Self {
        let Scope { problem, instance, .. } = runs.scope;
        let routes_for = |total: i64, limit: fn(&TruckType) -> Option<i64>| {
            let most = problem.trucks.iter().map(|truck| limit(truck).unwrap_or(i64::MAX)).fold(1, i64::max);
            (total as u64).div_ceil(most as u64) as usize
        };
        let by_load =
            routes_for(instance.visits.iter().map(|visit| problem.tasks[visit.task as usize].load).sum(), |truck| {
                Some(truck.capacity)
            });
        let by_time =
            routes_for(instance.visits.iter().map(|visit| i64::from(visit.least_time)).sum(), |truck| truck.shift);
        let least = by_time.max(if instance.has_sites { 1 } else { by_load }).max(1);
        Self { least, enough: least, failures: 0, fewest_left: usize::MAX, stalls: 0, is_exhausted: false }
    }

    fn can_grow(&self) -> bool {
        !self.is_exhausted
    }

    /// One route more or less is tried now and then, since either may be cheaper.
    fn draw(&self, runs: &mut Runs) -> usize {
        let is_small = runs.scope.instance.visits.len() < CITY_SIZE;
        match runs.random.below(5) {
            0 if is_small => (self.enough - 1).max(self.least),
            1 if is_small => self.enough + 1,
            _ => self.enough,
        }
    }

    fn learn(&mut self, routes: usize, search: &Working) {
        let (visits, left) = (search.plan.route_of.len(), search.plan.absent.len());
        if left == 0 {
            if routes <= self.enough {
                (self.enough, self.failures) = (routes, 0);
            }
        } else if routes == self.enough {
            self.failures += 1;
            let lacking = routes * left / (visits - left).max(1);
            if lacking > 0 || self.failures * visits > 2_000 {
                let seeded = search.used_routes().len();
                // More routes cannot place a visit that fits none.
                self.stalls = if left < self.fewest_left { 0 } else { self.stalls + 1 };
                self.fewest_left = self.fewest_left.min(left);
                self.is_exhausted = seeded < routes || routes >= visits || self.stalls >= 4;
                (self.enough, self.failures) = (if self.is_exhausted { routes } else { routes + lacking.max(1) }, 0);
            }
        }
    }
}
