//! Takes visits out of the plan, often after a change that insertion alone cannot make. Putting the visits back
//! then mends that change's seams.

mod reassign;
mod splice;
mod strings;
mod zones;

use super::Search;
use crate::rules::Rule;

/// The share of ruins around a required visit that is left out, and on a route that breaks a rule, while there is one.
/// Either is a small part of the plan, which must be mended before the plan counts.
const SERVING: f64 = 0.3;
const MENDING: f64 = 0.2;
/// Where visits differ in urgency, the most urgent of up to so many that are left out is taken.
const MOST_DRAWS: usize = 16;
/// Seeds are drawn from this many consecutive visits, which move on by one after so many draws. Visits are
/// numbered by location, so the matrix rows that a ruin needs are still in the cache.
const SWEEP_WIDTH: usize = 32;
const SEEDS_A_VISIT: usize = 4;

/// The share of iterations that begin with a 2-opt or 2-opt*. Strings of a few visits cannot undo a crossing.
const TWO_OPT: f64 = 0.35;
/// The same for a change of truck, on which the cost of a mixed fleet hinges.
const TRUCK_CHANGE: f64 = 0.1;
/// The same for a move of the seed's zone.
const ZONE_MOVE: f64 = 0.1;
/// The same for a new route around a seed that is left out, where some visits are optional.
const OPTIONAL_ROUTE: f64 = 0.02;
/// The same for each change that is seldom accepted, but that nothing else makes.
const RARE: f64 = 0.01;

impl<R: Rule> Search<'_, R> {
    pub(super) fn disturb(&mut self) {
        let (instance, seed, mut opens_route) = (self.instance, self.pick_seed(), false);
        if let Some(route) = self.plan.route_with(seed) {
            let has_sites = instance.has_sites;
            let sites_differ =
                has_sites && (self.advice.order_matters || instance.sorts || self.plan.limited_sites != 0);
            let mut draw = self.random.unit();
            let mut drawn = |applies: bool, chance: f64| {
                draw -= if applies { chance } else { 0.0 };
                draw < 0.0
            };
            if drawn(true, TWO_OPT) {
                self.two_opt(seed);
            } else if drawn(true, RARE / 2.0) {
                opens_route = true;
            } else if drawn(true, RARE / 2.0) {
                self.dissolve_trip(route);
            } else if drawn(self.has_mixed_fleet, TRUCK_CHANGE) {
                self.change_truck(route);
            } else if drawn(!self.plan.ties.mates(seed).is_empty(), ZONE_MOVE) {
                self.move_zone(seed, route);
            } else if drawn(!self.advice.limits.bands.is_empty(), 2.0 * RARE) {
                self.share_work(route);
            } else if drawn(has_sites, RARE) {
                self.exchange_trips(route);
            } else if drawn(has_sites && self.is_reversible, RARE) {
                self.turn_trip(route);
            } else if drawn(has_sites && instance.sorts, 2.0 * RARE) {
                self.move_trip(route);
            } else if drawn(sites_differ, RARE) {
                self.change_site(route);
            } else if drawn(sites_differ, 2.0 * RARE) {
                self.split_trip(route, seed);
            } else if drawn(self.plan.scope.problem.days > 1, RARE) {
                self.change_day(route);
            } else if drawn(self.plan.candidate_sites != 0 && !instance.has_stints(), RARE) {
                self.change_open_sites(self.plan.path(route).day);
            }
        } else if instance.sorts
            && self.plan.candidate_sites != 0
            && !instance.has_stints()
            && self.random.chance(SERVING)
        {
            // No open site may accept the visit's fraction, on a day without a route.
            let day = self.random.below(self.plan.sites.by_day.len());
            self.change_open_sites(day);
        } else if self.has_optional_visits && self.random.chance(OPTIONAL_ROUTE) {
            // Optional visits may pay for a route only together.
            instance
                .neighbours
                .near(seed)
                .iter()
                .map(|&visit| visit.into())
                .chain([seed])
                .for_each(|visit| self.plan.revive(visit));
            return self.open_route();
        }
        self.cut_strings(seed);
        if self.plan.limited_sites != 0 {
            self.relieve_sites();
        }
        if opens_route {
            self.open_route();
        }
    }

    /// The visit around which the next change is made.
    pub(super) fn pick_seed(&mut self) -> u32 {
        let (visits, plan, random) = (self.instance.visits.len(), &self.plan, &mut self.random);
        if plan.left_out.required > 0 && random.chance(SERVING) {
            let urgency = |&visit: &u32| self.instance.visits[visit as usize].left_out.urgency;
            let draws = if self.ranks_visits { 1 + random.below(MOST_DRAWS) } else { 1 };
            return (0..draws).map(|_| random.pick(&plan.absent)).max_by_key(urgency).unwrap_or(0);
        }
        if !plan.price.is_feasible() && random.chance(MENDING) {
            let (earlier, later) = plan.routes.split_at(random.below(plan.routes.len()));
            let broken = later.iter().chain(earlier).find(|route| !route.totals.price.is_feasible());
            let visit = broken.map(|route| random.pick(&route.path.nodes) / 2);
            if let Some(visit) = visit.filter(|&visit| (visit as usize) < visits) {
                return visit;
            }
        }
        self.sweep = (self.sweep + 1) % (visits * SEEDS_A_VISIT);
        ((self.sweep / SEEDS_A_VISIT + self.random.below(visits.min(SWEEP_WIDTH))) % visits) as u32
    }
}
