//! Seeds every route, then fills them side by side by cheapest insertion or by regret.

use super::Goal;
use super::neighbourhoods::{Change, estimate};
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
const NO_FIT: (f64, f64) = (f64::INFINITY, 0.0);

/// A visit that is not placed yet.
struct Waiting {
    visit: u32,
    /// Its summed distance to the yards and the seeds that count.
    remoteness: f64,
    /// For each goal: in cost, and in time.
    offers: [Offers; 2],
}

/// What inserting a visit adds.
#[derive(Clone)]
struct Offers {
    /// By route, at its best gap; infinite where it does not fit.
    costs: Vec<f64>,
    /// By route, at its worst gap, where that is needed.
    worst: Vec<f64>,
    /// The cheapest two routes.
    best: [(f64, usize); 2],
}

impl Offers {
    fn note(&mut self, route: usize, (cost, worst): (f64, f64)) {
        self.costs.resize(self.costs.len().max(route + 1), f64::INFINITY);
        self.worst.resize(self.costs.len(), 0.0);
        (self.costs[route], self.worst[route]) = (cost, worst);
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
    rule: Rule,
    /// Steps follow them in turn.
    goals: [Goal; 2],
    waiting: Vec<Waiting>,
}

impl<'s, 'a> Construction<'s, 'a> {
    pub fn new(search: &'s mut Working<'a>, alpha: f64, rule: Rule, goals: [Goal; 2]) -> Self {
        let none = Offers { costs: Vec::new(), worst: Vec::new(), best: [NO_OFFER; 2] };
        let candidate = |&visit: &u32| Waiting { visit, remoteness: 0.0, offers: [none.clone(), none.clone()] };
        Self { waiting: search.plan.absent.iter().map(candidate).collect(), search, alpha, rule, goals }
    }

    /// Visits that fit nowhere stay absent.
    pub fn build(mut self, routes: usize, interrupted: impl Fn() -> bool) {
        let (instance, seed_alpha) = (self.search.instance, self.search.random.unit());
        let depot = instance.trucks[0].depot;
        self.measure_from_sites();
        self.add_remoteness(Way { entry: depot, exit: depot, ..instance.ways[0] });
        for _ in 0..routes {
            self.seed(None, seed_alpha);
        }
        for step in 0.. {
            if !self.insert_one(self.goals[step % 2]) && !self.seed_later_trips(seed_alpha) || interrupted() {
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

    fn measure_from_sites(&mut self) {
        let instance = self.search.instance;
        self.waiting.iter_mut().for_each(|candidate| candidate.remoteness = 0.0);
        self.search.plan.open_sites(0).for_each(|site| self.add_remoteness(instance.way(site)));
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

    /// A random one of those within `alpha` of the range from the lowest score to the highest, or to `worst`.
    fn draw(&mut self, alpha: f64, worst: Option<f64>, score: impl Fn(&Waiting) -> Option<f64>) -> Option<usize> {
        let scores: Vec<(usize, f64)> =
            self.waiting.iter().enumerate().filter_map(|(index, candidate)| Some((index, score(candidate)?))).collect();
        let values = || scores.iter().map(|&(_, score)| score);
        let (least, most) = (values().reduce(f64::min)?, values().chain(worst).reduce(f64::max)?);
        let within =
            |&(_, score): &(usize, f64)| score == least || least.is_finite() && score <= least + alpha * (most - least);
        let listed: Vec<(usize, f64)> = scores.iter().copied().filter(within).collect();
        Some(self.search.random.pick(&listed).0)
    }

    /// Starts a new route, or another trip of `route`, with a remote visit.
    fn seed(&mut self, route: Option<usize>, alpha: f64) -> bool {
        let mut refused: Vec<u32> = Vec::new();
        while refused.len() < 30 {
            let Some(index) = self
                .draw(alpha, None, |candidate| (!refused.contains(&candidate.visit)).then_some(-candidate.remoteness))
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
        self.measure_from_sites();
        routes.into_iter().filter(|&route| self.seed(Some(route), alpha)).count() > 0
    }

    fn best_gap(search: &mut Working, visit: u32, route: usize) -> Cheapest {
        let mut best = search.no_slot();
        search.try_gaps(&search.candidate(visit), route, &mut best);
        best
    }

    /// Each gap and direction that has room for the visit, with what it adds.
    fn gaps(search: &Working, visit: u32, route: usize) -> impl Iterator<Item = (Change, Slot)> {
        let (instance, path) = (search.instance, search.plan.path(route));
        let trips =
            (0..path.trip_count()).filter(move |&trip| search.volume_of(&[2 * visit]) <= search.room(route, trip));
        let ways = [2 * visit, 2 * visit + 1].into_iter().filter(|&node| instance.serves(path.truck, node));
        let gaps = trips.flat_map(|trip| path.span(trip).start..=path.span(trip).end);
        let slots = gaps.flat_map(move |gap| ways.clone().map(move |node| (gap, node)));
        slots.map(move |(gap, node)| (estimate(instance, path, gap..gap, &[node]), Slot::Gap { route, gap, node }))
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
        let needs_gaps = self.goals.contains(&Goal::Longest) || self.alpha > 0.0 && self.rule == Rule::Cheapest;
        let rate = self.search.instance.trucks[self.search.plan.path(route).truck].rate;
        for Waiting { visit, offers: [in_cost, in_time], .. } in &mut self.waiting {
            let best = Self::best_gap(self.search, *visit, route);
            let (mut cost, mut time) = (NO_FIT, NO_FIT);
            if best.slot != Slot::Nowhere {
                cost.0 = best.value;
                for (change, _) in needs_gaps.then(|| Self::gaps(self.search, *visit, route)).into_iter().flatten() {
                    cost.1 = cost.1.max((rate * change.distance) as f64);
                    time = (time.0.min(change.time as f64), time.1.max(change.time as f64));
                }
            }
            in_cost.note(route, cost);
            in_time.note(route, time);
        }
        true
    }

    /// Returns false if no visit fits any trip.
    fn insert_one(&mut self, goal: Goal) -> bool {
        let (routes, rule, own) = (&self.search.plan.routes, self.rule, goal as usize);
        let offers = || self.waiting.iter().map(|candidate| &candidate.offers[own]);
        let takes_more =
            |&route: &usize| offers().any(|offers| offers.costs.get(route).is_some_and(|cost| cost.is_finite()));
        let longest = match goal {
            Goal::Cost => None,
            Goal::Longest => (0..routes.len()).filter(takes_more).max_by_key(|&route| routes[route].totals.duration),
        };
        let choice = |offers: &Offers| longest.map_or(offers.best[0], |route| (offers.costs[route], route));
        let score = |Waiting { offers, .. }: &Waiting| {
            let (cost, route) = Some(choice(&offers[own])).filter(|(cost, _)| cost.is_finite())?;
            let elsewhere = offers[own].best[usize::from(offers[own].best[0].1 == route)].0;
            Some(if rule == Rule::Cheapest { cost } else { cost - elsewhere })
        };
        let worst = offers().flat_map(|offers| longest.map_or(&offers.worst[..], |route| &offers.worst[route..=route]));
        let worst = (rule == Rule::Cheapest && self.alpha > 0.0).then(|| worst.copied().fold(0.0, f64::max));
        let Some(index) = self.draw(self.alpha, worst, score) else { return false };
        let (visit, route) = (self.waiting[index].visit, choice(&self.waiting[index].offers[own]).1);
        let cheapest = Self::best_gap(self.search, visit, route).slot;
        let by_time = longest.filter(|_| cheapest != Slot::Nowhere);
        let quickest =
            by_time.and_then(|_| Self::gaps(self.search, visit, route).min_by_key(|(change, _)| change.time));
        // The quickest gap may break a rule that the thesis lacks, such as a window.
        if !quickest.map(|(_, slot)| slot).into_iter().chain([cheapest]).any(|slot| self.put(index, slot)) {
            self.waiting[index].offers.iter_mut().for_each(|offers| offers.note(route, NO_FIT));
        }
        true
    }
}
