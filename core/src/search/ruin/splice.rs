//! Cuts routes and joins the pieces anew: 2-opt (Croes, 1958) and 2-opt* (Potvin and Rousseau, 1995).

use std::ops::Range;

use crate::rules::{Measure, PerMeasure, Rule, Splice};
use crate::search::Search;
use crate::search::route::WorkingRoute;

/// Neighbours tried for a 2-opt, and the nearest few that they are drawn from. Further ones add too long a leg.
const TRIES: (usize, usize) = (3, 12);
/// The same under windows, where most neighbours are passed at the wrong time of day.
const TRIES_IN_TIME: (usize, usize) = (10, 24);
/// Insertion alone can reverse a shorter stretch.
const SHORTEST_REVERSAL: usize = 4;
/// The penalty that a ruin can be hoped to mend, relative to the scale: about one move for each visit cut.
const MENDABLE: f64 = 10.0;

impl<R: Rule> Search<'_, R> {
    /// Joins the seed to a neighbour by reversing a stretch or exchanging tails.
    pub(in crate::search) fn two_opt(&mut self, seed: u32) -> bool {
        let near = self.instance.neighbours.near(seed);
        let Some(route) = self.plan.route_with(seed).filter(|_| !near.is_empty()) else { return false };
        let position = self.plan.path(route).position_of(seed);
        let (tries, nearest) = if self.advice.order_matters { TRIES_IN_TIME } else { TRIES };
        (0..tries).any(|_| {
            let neighbour = u32::from(near[self.random.below(near.len().min(nearest))]);
            let Some(other) = self.plan.route_with(neighbour) else { return false };
            let (there, after) = (self.plan.path(other).position_of(neighbour), self.random.below(2));
            if route == other {
                let positions = position.min(there) + after..position.max(there) + after;
                positions.len() >= SHORTEST_REVERSAL && self.reverse(route, positions)
            } else if self.random.chance(0.5) && self.is_reversible {
                self.join_heads((route, position + after), (other, there + after))
            } else {
                self.exchange_tails((route, position + after), (other, there + 1 - after))
            }
        })
    }

    fn reverse(&mut self, route: usize, positions: Range<usize>) -> bool {
        let (truck, head, tail) = (self.plan.path(route).truck, (0, positions.start), (0, positions.end));
        self.splice([route; 2], &[Splice { truck, head, reversed: (0, positions), tail }])
    }

    /// Exchanges what follows the two gaps.
    fn exchange_tails(&mut self, (one, gap): (usize, usize), (other, other_gap): (usize, usize)) -> bool {
        let splice =
            |route: usize, head, tail| Splice { truck: self.plan.path(route).truck, head, reversed: (0, 0..0), tail };
        self.splice([one, other], &[splice(one, (0, gap), (1, other_gap)), splice(other, (1, other_gap), (0, gap))])
    }

    /// Joins what precedes the two gaps, and what follows them.
    fn join_heads(&mut self, (one, gap): (usize, usize), (other, other_gap): (usize, usize)) -> bool {
        let (a, b) = (self.plan.path(one), self.plan.path(other));
        let heads = Splice { truck: a.truck, head: (0, gap), reversed: (1, 0..other_gap), tail: (0, a.nodes.len()) };
        let tails = Splice { truck: b.truck, head: (1, 0), reversed: (0, gap..a.nodes.len()), tail: (1, other_gap) };
        self.splice([one, other], &[heads, tails])
    }

    /// Gives each route its splice, unless a truck cannot serve it or a ruin could not mend the excess.
    fn splice(&mut self, routes: [usize; 2], splices: &[Splice]) -> bool {
        let (instance, working) = (self.instance, routes.map(|route| &self.plan.routes[route]));
        let (paths, summaries) = (working.map(|route| &route.path), working.map(|route| &route.summary));
        let enough = PerMeasure::from_fn(|measure| {
            let now: i64 = working[..splices.len()].iter().map(|route| route.totals.price.excess[measure]).sum();
            let mendable =
                self.advice.mendable[measure].unwrap_or((MENDABLE * self.scale / self.weights[measure]) as i64);
            now.saturating_add(mendable)
        });
        let mut excess = PerMeasure::default();
        let is_hopeless = |splice: &Splice| {
            self.plan.rules.foresee(paths, summaries, splice, enough, &mut excess);
            Measure::ALL.iter().any(|&measure| excess[measure] > enough[measure])
        };
        if paths[0].day != paths[1].day || splices.iter().any(is_hopeless) {
            return false;
        }
        let mut drafts = std::mem::take(&mut self.drafts);
        let suits = drafts.iter_mut().zip(splices).all(|(draft, splice)| {
            let [head, reversed, tail] = splice.pieces(paths);
            draft.clear();
            [head, reversed, tail].into_iter().for_each(|piece| draft.extend_from_slice(piece));
            instance.turn(splice.truck, &mut draft[head.len()..][..reversed.len()]);
            self.plan.can_drive(splice.truck, paths[0].day, draft)
        });
        for (route, draft) in routes.into_iter().zip(&mut drafts).take(if suits { splices.len() } else { 0 }) {
            self.plan.adopt(route, draft);
        }
        self.drafts = drafts;
        suits
    }

    /// Exchanges whole trips with any other route: all trips meet at the sites, so none is far.
    /// A route that is too long may hand its last trip to a truck of its own.
    pub(super) fn exchange_trips(&mut self, route: usize) {
        let (working, path) = (&self.plan.routes[route], self.plan.path(route));
        let (day, truck, last) = (path.day, path.truck, path.gap_before(path.trip_count() - 1));
        let is_too_long =
            Measure::ALL.iter().any(|&measure| measure != Measure::Load && working.totals.price.excess[measure] > 0);
        if last > 0 && is_too_long && self.plan.fleet.allows_route(day, truck) && self.random.chance(0.5) {
            let spare = self.plan.spare_route();
            self.plan.rewrite(spare, |path| (path.day, path.truck) = (day, truck));
            self.exchange_tails((route, last), (spare, 0));
            return;
        }
        let other = self.random.below(self.plan.routes.len());
        if other != route && !self.plan.path(other).is_empty() {
            let [gap, other_gap] = [route, other].map(|route| {
                let path = self.plan.path(route);
                path.gap_before(self.random.below(path.trip_count() + 1))
            });
            self.exchange_tails((route, gap), (other, other_gap));
        }
    }

    /// Gives a route that is too short for the balance the end of another, or a whole one. No single visit would pay for
    /// the further trip.
    pub(super) fn share_work(&mut self, route: usize) {
        let (routes, day) = (&self.plan.routes, self.plan.path(route).day);
        let is_short = |&other: &usize| {
            let WorkingRoute { path, totals, .. } = &routes[other];
            other != route && !path.is_empty() && path.day == day && totals.duration < self.advice.limits.bands[day][0]
        };
        let first = self.random.below(routes.len());
        if let Some(short) = (first..routes.len()).chain(0..first).find(is_short) {
            let stops = self.plan.path(route).nodes.len();
            let given = (self.random.between_scales(2.0, 2.0 * stops as f64) as usize).min(stops);
            self.exchange_tails((route, stops - given), (short, self.plan.path(short).nodes.len()));
            self.improve();
        }
    }

    /// Puts a trip between others, on any route. Where fractions end at different sites, the order of the trips matters.
    pub(super) fn move_trip(&mut self, route: usize) {
        let other = if self.random.chance(0.5) { route } else { self.random.below(self.plan.routes.len()) };
        let (from, to) = (self.plan.path(route), self.plan.path(other));
        let (trip, gap) =
            (self.random.below(from.trip_count()), to.gap_before(self.random.below(to.unloadings.len() + 1)));
        let positions = from.gap_before(trip)..from.gap_before(trip + 1);
        let nodes = from.nodes[positions.clone()].to_vec();
        if other == route {
            let gap = if gap > positions.start { gap - nodes.len() } else { gap };
            self.plan.rewrite(route, |path| {
                path.nodes.drain(positions);
                path.nodes.splice(gap..gap, nodes);
            });
        } else if !to.is_empty() && to.day == from.day && self.plan.can_drive(to.truck, to.day, &nodes) {
            self.plan.rewrite(route, |path| drop(path.nodes.drain(positions)));
            self.plan.rewrite(other, |path| drop(path.nodes.splice(gap..gap, nodes)));
        }
    }

    /// Drives a trip the other way round.
    pub(super) fn turn_trip(&mut self, route: usize) {
        let path = self.plan.path(route);
        let span = path.span(self.random.below(path.trip_count()));
        self.reverse(route, span);
    }
}
