//! Seeds every route, then fills them side by side by cheapest insertion or by regret.

use super::Goal;
use crate::methods::Working;
use crate::model::TruckSet;
use crate::search::insert::{Cheapest, Slot};
use crate::travel::Way;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    Cheapest,
    Regret,
}

const NO_OFFER: (f64, usize) = (f64::INFINITY, usize::MAX);

/// A visit that is not placed yet, with its cached insertion costs.
struct Waiting {
    visit: u32,
    /// Its summed distance to the depot, the sites and the seeds so far.
    remoteness: f64,
    /// By route; infinite where it does not fit.
    costs: Vec<f64>,
    /// The cheapest two routes.
    best: [(f64, usize); 2],
}

impl Waiting {
    fn note(&mut self, route: usize, cost: f64) {
        self.costs.resize(self.costs.len().max(route + 1), f64::INFINITY);
        self.costs[route] = cost;
        if cost < self.best[1].0 || self.best.iter().any(|&(_, other)| other == route) {
            let offers = self.costs.iter().copied().zip(0..);
            self.best = offers.fold([NO_OFFER; 2], |[first, second], offer| match offer {
                _ if offer.0 < first.0 => [offer, first],
                _ if offer.0 < second.0 => [first, offer],
                _ => [first, second],
            });
        }
    }
}

pub(super) struct Construction<'s, 'a> {
    search: &'s mut Working<'a>,
    alpha: f64,
    waiting: Vec<Waiting>,
}

impl<'s, 'a> Construction<'s, 'a> {
    pub fn new(search: &'s mut Working<'a>, alpha: f64) -> Self {
        let candidate = |&visit: &u32| Waiting { visit, remoteness: 0.0, costs: Vec::new(), best: [NO_OFFER; 2] };
        Self { waiting: search.plan.absent.iter().map(candidate).collect(), search, alpha }
    }

    /// Steps follow `goals` in turn. Jobs that fit nowhere stay absent.
    pub fn build(mut self, routes: usize, rule: Rule, goals: [Goal; 2], interrupted: impl Fn() -> bool) {
        let (instance, seed_alpha) = (self.search.instance, self.search.random.unit());
        let depot = instance.trucks[0].depot;
        self.add_remoteness(Way { entry: depot, exit: depot, ..instance.ways[0] });
        self.search.plan.open_sites(0).for_each(|site| self.add_remoteness(instance.way(site)));
        for _ in 0..routes {
            self.seed(None, seed_alpha);
        }
        for step in 0.. {
            if !self.insert_one(rule, goals[step % 2]) && !self.seed_later_trips(seed_alpha) || interrupted() {
                break;
            }
        }
        for route in self.search.used_routes() {
            self.search.plan.touch(route);
            self.search.direct_whole(route);
        }
        self.search.plan.price_sites();
        self.search.plan.keep();
    }

    fn add_remoteness(&mut self, seed: Way) {
        let instance = self.search.instance;
        for candidate in &mut self.waiting {
            let way = instance.way(2 * candidate.visit);
            candidate.remoteness += f64::from(
                instance
                    .matrices(0)
                    .distance(seed.exit, way.entry)
                    .min(instance.matrices(0).distance(way.exit, seed.entry)),
            );
        }
    }

    /// A random one of those within `alpha` of the range from the lowest score.
    fn draw(&mut self, alpha: f64, score: impl Fn(&Waiting) -> Option<f64>) -> Option<usize> {
        let scores: Vec<(usize, f64)> =
            self.waiting.iter().enumerate().filter_map(|(index, candidate)| Some((index, score(candidate)?))).collect();
        let values = || scores.iter().map(|&(_, score)| score);
        let (least, most) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
        let within =
            |&(_, score): &(usize, f64)| score == least || least.is_finite() && score <= least + alpha * (most - least);
        let listed: Vec<(usize, f64)> = scores.iter().copied().filter(within).collect();
        Some(self.search.random.pick(&listed).0)
    }

    /// Starts a new route, or another trip of `route`, with a remote visit.
    fn seed(&mut self, route: Option<usize>, alpha: f64) -> bool {
        let mut refused: Vec<u32> = Vec::new();
        while refused.len() < 30 {
            let Some(index) =
                self.draw(alpha, |candidate| (!refused.contains(&candidate.visit)).then_some(-candidate.remoteness))
            else {
                break;
            };
            let visit = self.waiting[index].visit;
            let (candidate, mut best) = (self.search.candidate(visit), self.search.no_slot());
            match route {
                Some(route) => self.search.try_new_trip(&candidate, route, &mut best),
                None => {
                    let some_trucks = TruckSet([self.search.random.bits() as u32; _]);
                    for trucks in [some_trucks, TruckSet::ALL] {
                        if best.slot == Slot::Nowhere {
                            self.search.try_new_route(&candidate, trucks, &mut best);
                        }
                    }
                }
            }
            if self.put(index, best.slot) {
                self.add_remoteness(self.search.instance.way(2 * visit));
                return true;
            }
            refused.push(visit);
        }
        false
    }

    fn seed_later_trips(&mut self, alpha: f64) -> bool {
        let routes = if self.search.instance.has_sites { self.search.used_routes() } else { Vec::new() };
        routes.into_iter().filter(|&route| self.seed(Some(route), alpha)).count() > 0
    }

    fn best_gap(search: &mut Working, visit: u32, route: usize) -> Cheapest {
        let mut best = search.no_slot();
        search.try_gaps(&search.candidate(visit), route, &mut best);
        best
    }

    /// Only the changed route's costs are worked out again.
    fn put(&mut self, index: usize, slot: Slot) -> bool {
        let visit = self.waiting[index].visit;
        let Some(route) =
            self.search.put_if_feasible(visit, slot).then(|| self.search.plan.route_with(visit)).flatten()
        else {
            return false;
        };
        self.waiting.swap_remove(index);
        for candidate in &mut self.waiting {
            let best = Self::best_gap(self.search, candidate.visit, route);
            candidate.note(route, if best.slot == Slot::Nowhere { f64::INFINITY } else { best.value });
        }
        true
    }

    /// Returns false if no visit fits any trip.
    fn insert_one(&mut self, rule: Rule, goal: Goal) -> bool {
        let routes = &self.search.plan.routes;
        let takes_more = |&route: &usize| self.waiting.iter().any(|candidate| candidate.costs[route].is_finite());
        let longest = match goal {
            Goal::Cost => None,
            Goal::Longest => (0..routes.len()).filter(takes_more).max_by_key(|&route| routes[route].totals.duration),
        };
        let choice = |candidate: &Waiting| longest.map_or(candidate.best[0], |route| (candidate.costs[route], route));
        let score = |candidate: &Waiting| {
            let (cost, route) = Some(choice(candidate)).filter(|(cost, _)| cost.is_finite())?;
            let elsewhere = candidate.best[usize::from(candidate.best[0].1 == route)].0;
            Some(if rule == Rule::Cheapest { cost } else { cost - elsewhere })
        };
        let Some(index) = self.draw(self.alpha, score) else { return false };
        let route = choice(&self.waiting[index]).1;
        let slot = Self::best_gap(self.search, self.waiting[index].visit, route).slot;
        if !self.put(index, slot) {
            self.waiting[index].note(route, f64::INFINITY);
        }
        true
    }
}
