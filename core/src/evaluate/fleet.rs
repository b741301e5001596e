//! Rules that span routes: fleet size, open sites and visit days.

use super::{Price, Totals, Violation};
use crate::model::{Cost, Days, Problem, Route};

/// The trucks and sites that some routes take up, day by day.
#[derive(Clone, Debug)]
pub(crate) struct Usage {
    /// Routes for each day and truck type.
    pub trucks: Vec<Vec<u32>>,
    /// For each day, bit `s` is set if site `s` is used.
    pub sites: Vec<u64>,
}

impl Usage {
    pub fn of<'a>(problem: &Problem, routes: impl Iterator<Item = &'a Route>) -> Self {
        let days = problem.days as usize;
        let mut usage = Self { trucks: vec![vec![0; problem.trucks.len()]; days], sites: vec![0; days] };
        routes.for_each(|route| usage.add(route));
        usage
    }

    pub fn add(&mut self, route: &Route) {
        self.trucks[route.day as usize][route.truck as usize] += 1;
        self.sites[route.day as usize] |= route.sites().fold(0, |set, site| set | 1 << site);
    }

    fn opening_costs<'a>(&'a self, problem: &'a Problem, day: usize) -> impl Iterator<Item = Cost> + 'a {
        let used = move |(index, _): &(usize, _)| self.sites[day] >> index & 1 == 1;
        problem.sites.iter().enumerate().filter(used).filter_map(|(_, site)| site.opening_cost)
    }

    pub fn check(&self, problem: &Problem, violations: &mut Vec<Violation>) {
        let exceeds = |used: u32, limit: Option<u32>| limit.is_some_and(|limit| used > limit);
        for (day, by_type) in (0..).zip(&self.trucks) {
            for (truck, &used) in (0..).zip(by_type) {
                if exceeds(used, problem.trucks[truck as usize].count) {
                    violations.push(Violation::TooManyTrucks { truck, day, used });
                }
            }
            let used = by_type.iter().sum();
            if exceeds(used, problem.max_routes) {
                violations.push(Violation::TooManyRoutes { day, used });
            }
            let used = self.opening_costs(problem, day as usize).count() as u32;
            if exceeds(used, problem.max_open_sites) {
                violations.push(Violation::TooManySites { day, used });
            }
        }
    }

    /// Adds the cost of these trucks and sites to the routes' own prices.
    pub fn totals<'a>(&self, problem: &Problem, prices: impl Iterator<Item = &'a Price>) -> Totals {
        let mut totals = Totals::default();
        for (index, truck) in problem.trucks.iter().enumerate() {
            let busiest = self.trucks.iter().map(|by_type| by_type[index]).max().unwrap_or(0);
            totals.trucks += busiest;
            totals.fleet_cost += truck.fixed_cost * Cost::from(busiest);
        }
        totals.site_cost = (0..self.sites.len()).flat_map(|day| self.opening_costs(problem, day)).sum();
        totals.cost = totals.fleet_cost + totals.site_cost;
        for price in prices {
            totals.cost = totals.cost.saturating_add(price.cost);
            totals.penalty = totals.penalty.saturating_add(price.penalty);
            totals.distance += price.distance;
            totals.longest = totals.longest.max(price.duration);
            totals.detour_cost += price.detour_cost;
            totals.risk += price.risk;
        }
        totals
    }
}

/// How many visits each task still lacks. Notes tasks served too often or on the wrong days.
pub(crate) fn missing_visits<'a>(
    problem: &Problem,
    routes: impl Iterator<Item = &'a Route>,
    violations: &mut Vec<Violation>,
) -> Vec<u32> {
    let mut served: Vec<(u32, Days)> = vec![(0, 0); problem.tasks.len()];
    for route in routes {
        for task in route.tasks() {
            let (visits, days) = &mut served[task as usize];
            *visits += 1;
            *days |= 1 << route.day;
        }
    }
    let lacking = |(index, (visits, days)): (u32, (u32, Days))| {
        let task = &problem.tasks[index as usize];
        if visits > task.frequency() || visits > days.count_ones() {
            violations.push(Violation::Repeated { task: index });
        } else if !task.patterns.is_empty() && task.patterns.iter().all(|allowed| days & !allowed != 0) {
            violations.push(Violation::WrongDays { task: index });
        }
        task.frequency().saturating_sub(visits)
    };
    (0..).zip(served).map(lacking).collect()
}
