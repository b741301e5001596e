//! Puts loose visits back, each in its cheapest slot: greedy insertion with blinks (Christiaens and Vanden
//! Berghe, 2020), on the routes of its nearest neighbours (Toth and Vigo, 2003).

mod price;

pub(crate) use price::{Candidate, Cheapest, Slot};

use super::Search;
use super::route::Berth;
use crate::bits::members;
use crate::model::{LeftOut, TruckSet};
use crate::rules::Rule;

/// A set of routes by their number modulo 64. It may hold a few too many, which costs only time.
type Routes = u64;
const ALL_ROUTES: Routes = u64::MAX;
/// The share of iterations that try every route. One that only passes by, or has room, has no near visit.
const EVERYWHERE: f64 = 0.08;
/// The chance that a visit's best gap is passed over. The paper passes over any gap at half this rate.
const BLINK: f64 = 0.02;
/// Neighbours whose routes are tried, as many as HGS-CVRP looks at (Vidal, 2022).
const NEAR: usize = 20;
/// The paper's odds of inserting at random, the furthest first and the nearest first. The rules add their own.
const ORDERS: [usize; 3] = [4, 2, 1];

/// An optional visit goes in if it adds less than its skip cost times a factor, which is 1 in this share of iterations
/// and otherwise within the range. Visits that only pay together need the high ones, or only leave together the low.
const EXACT_WORTH: f64 = 0.4;
const WORTH: (f64, f64) = (0.5, 4.0);

pub(super) fn routes_in(set: Routes, count: usize) -> impl Iterator<Item = usize> {
    let block = move |base: usize| members(set).map(move |route| base + route).take_while(move |&route| route < count);
    (0..count).step_by(64).flat_map(block)
}

impl<'a, R: Rule> Search<'a, R> {
    /// Gives up, and returns false, once the change is sure to add more than `limit`.
    pub(super) fn recreate(&mut self, limit: f64) -> bool {
        self.order_loose_visits();
        let (visits, least_rate, absence) = (&self.instance.visits, self.least_rate, self.penalties.absence);
        let loss = |losses: &[LeftOut], visit: u32| match losses[visit as usize] {
            LeftOut { required: 0, cost, .. } => cost as f64,
            LeftOut { urgency, .. } => absence * urgency as f64,
        };
        let least_of =
            |loss: f64, visit: u32| (least_rate * f64::from(visits[visit as usize].least_distance)).min(loss);
        let is_exact = !self.has_optional_visits || self.random.chance(EXACT_WORTH);
        let factor = if is_exact { 1.0 } else { self.random.between_scales(WORTH.0, WORTH.1) };
        let mut still_to_pay: f64 =
            self.plan.loose.iter().map(|&visit| least_of(loss(&self.plan.losses, visit), visit)).sum();
        let (everywhere, mut budget) = (self.random.chance(EVERYWHERE), limit - self.change());
        while let Some(visit) = self.plan.loose.pop() {
            let loss = loss(&self.plan.losses, visit);
            still_to_pay -= least_of(loss, visit);
            let bound = (budget - still_to_pay).next_up();
            let worth = if visits[visit as usize].left_out.required == 0 { factor * loss } else { absence };
            let slot = self.cheapest_slot(visit, everywhere, bound.min(worth));
            if slot == Slot::Nowhere && bound < loss {
                return false;
            }
            self.put(visit, slot);
            budget = limit - self.change();
            if still_to_pay > budget {
                return false;
            }
        }
        true
    }

    /// Sorts so that the visit to be placed first comes last.
    fn order_loose_visits(&mut self) {
        let (loose, difficulties) = (&mut self.plan.loose, &self.advice.difficulties);
        let remoteness = |visit: u32| self.instance.visits[visit as usize].remoteness;
        self.random.shuffle(loose);
        let odds = || ORDERS.into_iter().chain(difficulties.iter().map(|(odds, _)| *odds));
        let mut lot = self.random.below(odds().sum());
        match odds().take_while(|&odds| lot.checked_sub(odds).map(|rest| lot = rest).is_some()).count() {
            0 => {}
            1 => loose.sort_by_key(|&visit| remoteness(visit)),
            2 => loose.sort_by_key(|&visit| -remoteness(visit)),
            order => loose.sort_by_key(|&visit| difficulties[order - ORDERS.len()].1[visit as usize]),
        }
        // Where there is not room for all, the urgent must find it first.
        if self.plan.left_out.required > 0 && self.ranks_visits {
            loose.sort_by_key(|&visit| self.instance.visits[visit as usize].left_out.urgency);
        }
    }

    /// The routes of the visit's nearest neighbours.
    #[inline(always)]
    pub(super) fn routes_near(&self, visit: u32) -> Routes {
        self.instance
            .neighbours
            .near(visit)
            .iter()
            .take(NEAR)
            .fold(0, |set, &other| set | 1 << (self.plan.route_of[usize::from(other)] % 64))
    }

    #[inline(always)]
    pub(crate) fn candidate(&self, visit: u32) -> Candidate<'a> {
        let (instance, first) = (self.instance, 2 * visit);
        let (details, plan) = (&instance.visits[visit as usize], &self.plan);
        let sites_on = |day: usize| {
            let full = plan.full_sites(day, self.advice.limits.volumes[visit as usize]);
            plan.sites.by_day[day] & instance.accepting[usize::from(details.fraction)] & !full
        };
        let (sites_differ, days) = (instance.sorts || plan.limited_sites != 0, plan.days_for(visit));
        Candidate {
            instance,
            weights: self.weights,
            visit: visit as usize,
            ways: [instance.way(first), instance.way(first + 1)],
            two_way: details.two_way,
            sites: if sites_differ { (0..plan.sites.by_day.len()).map(sites_on).collect() } else { Vec::new() },
            order_matters: self.advice.order_matters,
            days,
            berths: if plan.ties.any() { plan.berths(visit, days) } else { Vec::new() },
            blink: None,
        }
    }

    /// Any slot that is cheaper than leaving the visit out.
    pub(crate) fn no_slot(&self) -> Cheapest {
        Cheapest::below(self.penalties.absence)
    }

    #[inline]
    fn cheapest_slot(&mut self, visit: u32, everywhere: bool, bound: f64) -> Slot {
        let mut candidate = self.candidate(visit);
        let near = if everywhere || !candidate.berths.is_empty() { ALL_ROUTES } else { self.routes_near(visit) };
        let mut best = self.cheapest_among(&candidate, near, bound);
        if best == Slot::Nowhere && !everywhere && bound >= self.penalties.absence {
            best = self.cheapest_among(&candidate, ALL_ROUTES, bound);
        }
        // Now and then the best gap is passed over, so that the same ruin can end differently.
        if let Slot::Gap { route, gap, .. } = best
            && self.random.chance(BLINK)
        {
            candidate.blink = Some((route, gap));
            let second = self.cheapest_among(&candidate, near, bound);
            if second != Slot::Nowhere {
                return second;
            }
        }
        best
    }

    /// Routes just changed come first: they have room, so they set a bound that spares the others.
    #[inline]
    fn cheapest_among(&mut self, candidate: &Candidate, near: Routes, bound: f64) -> Slot {
        let (mut best, visit) = (Cheapest::below(bound), candidate.visit);
        let plan = &mut self.plan;
        let (changed, count) = (plan.touched().iter().fold(0, |set, route| set | 1 << (route % 64)), plan.routes.len());
        for set in [changed, near & !changed] {
            for first in (0..count).step_by(64) {
                // Most routes are full. Sifting them out first takes no branch.
                let routes = &plan.routes[first..count.min(first + 64)];
                let least = |route: usize| plan.rules.least_for_trip(&routes[route].summary, visit, candidate.weights);
                let present = members(set & u64::MAX >> (64 - routes.len()));
                let roomy = present.fold(0, |roomy, route| roomy | u64::from(least(route) < best.value) << route);
                for route in members(roomy).map(|route| first + route) {
                    candidate.try_gaps(&plan.rules, (&mut plan.routes[route], route), &mut best);
                }
            }
        }
        // A trip of its own takes at least one of the two ways between the visit and a site.
        let details = &self.instance.visits[visit];
        if self.instance.has_sites && best.value > 0.5 * self.least_full_rate * f64::from(details.haul) {
            routes_in(changed | near, count).for_each(|route| self.try_new_trip(candidate, route, &mut best));
        }
        if best.value > self.least_full_rate * f64::from(details.remoteness) {
            self.try_new_route(candidate, TruckSet::ALL, &mut best);
        }
        self.work += best.work;
        best.slot
    }

    /// Offers the best gap of each of the route's trips.
    pub(crate) fn try_gaps(&mut self, candidate: &Candidate, route: usize, best: &mut Cheapest) {
        candidate.try_gaps(&self.plan.rules, (&mut self.plan.routes[route], route), best);
    }

    /// Offers a new trip before, between or after the route's trips.
    pub(crate) fn try_new_trip(&mut self, candidate: &Candidate, route: usize, best: &mut Cheapest) {
        let (plan, path) = (&self.plan, self.plan.path(route));
        if path.is_empty() || candidate.days >> path.day & 1 == 0 {
            return;
        }
        let (truck, trips, open) = (path.truck, path.trip_count(), candidate.open_gaps(route, path.day));
        for site in candidate.sites(truck, path.day, plan.sites.by_day[path.day]) {
            let working = &mut self.plan.routes[route];
            for trip in 0..=trips {
                let gap = working.path.gap_before(trip);
                for node in candidate.nodes(truck).filter(|_| open.contains(&gap)) {
                    if let Some(value) =
                        candidate.lone_trip(&self.plan.rules, working, (gap, node, Some(site)), best.value)
                    {
                        best.offer(value, Slot::Trip { route, gap, node, site });
                    }
                }
            }
        }
    }

    /// Offers a new route for each of the truck types in the set `trucks`.
    pub(crate) fn try_new_route(&mut self, candidate: &Candidate, trucks: TruckSet, best: &mut Cheapest) {
        let (plan, instance) = (&self.plan, self.instance);
        // Days often tie, and the first must not always win.
        let turn =
            if candidate.days.is_power_of_two() { 0 } else { self.random.below(plan.scope.problem.days as usize) };
        for day in members(candidate.days.rotate_right(turn as u32).into()).map(|day| (day + turn) % 32) {
            let (wanted, mut kinds) =
                ((0..instance.trucks.len()).filter(|&truck| trucks.contains(truck)), TruckSet::NONE);
            let is_free = |truck: usize| {
                candidate
                    .berth(day)
                    .is_none_or(|berth| matches!(*berth, Berth::NewRoute { truck: own } if own == truck))
            };
            for truck in wanted.filter(|&truck| plan.fleet.allows_route(day, truck) && is_free(truck)) {
                let (outlay, kind) = (plan.fleet.cost_to_add(day, truck), instance.trucks[truck].kind);
                // Another of a kind is cheaper only if it has been paid for on another day.
                if kinds.contains(kind) && outlay == instance.types[truck].fixed_cost {
                    continue;
                }
                kinds.insert(kind);
                let (outlay, blank) = (outlay as f64 + self.toll, &mut self.blanks[truck]);
                blank.path.day = day;
                let sites = candidate.sites(truck, day, plan.sites.by_day[day]);
                let sites = sites.map(Some).chain((!instance.has_sites).then_some(None));
                for (site, node) in sites.flat_map(|site| candidate.nodes(truck).map(move |node| (site, node))) {
                    if let Some(value) = candidate.lone_trip(&plan.rules, blank, (0, node, site), best.value - outlay) {
                        best.offer(outlay + value, Slot::Route { truck, day, node, site });
                    }
                }
            }
        }
    }

    #[inline]
    pub(crate) fn put(&mut self, visit: u32, slot: Slot) {
        match slot {
            Slot::Nowhere => self.plan.leave_out(visit),
            Slot::Gap { route, gap, node } => self.plan.insert(route, gap, node),
            Slot::Trip { route, gap, node, site } => {
                self.plan.rewrite(route, |path| drop(path.nodes.splice(gap..gap, [node, site])))
            }
            Slot::Route { truck, day, node, site } => {
                let (spare, earlier) = self.plan.spare_route_for(node, day);
                self.plan.rewrite(spare, |path| {
                    (path.truck, path.day, path.earlier) = (truck, day, earlier);
                    path.nodes.extend([node].into_iter().chain(site));
                });
            }
        }
    }

    /// Puts one loose visit on a new route, whatever that costs: no single visit would pay for a truck.
    pub(super) fn open_route(&mut self) {
        let Some(&visit) = self.plan.loose.last() else { return };
        let (candidate, mut best) = (self.candidate(visit), self.no_slot());
        let truck = self.random.below(self.instance.trucks.len());
        self.try_new_route(&candidate, TruckSet::from_iter([truck]), &mut best);
        if best.slot != Slot::Nowhere {
            self.plan.loose.pop();
            self.put(visit, best.slot);
        }
    }
}
