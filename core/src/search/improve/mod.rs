//! Gives changed routes their best directions, unloadings and truck, keeping only what gains.

mod compartments;
mod truck;
mod unloading;

use std::ops::Range;

pub(super) use unloading::Unloading;

use super::Search;
use super::route::nearest_site;
use super::work::{self, Work};
use crate::model::{Lock, Port};
use crate::rules::{Measure, Rule};
use crate::travel::{Choice, Directions, Ends, Instance, Node, visit_of};

/// Stops for which unloadings are chosen anew after a small change, on average. Choosing costs a whole route,
/// so a small change to a long one seldom asks for it.
const UNLOADING_EFFORT: usize = 20;
/// Stops on either side of a change whose directions get a new look. A change is hardly ever felt further.
const DIRECTION_REACH: usize = 6;

/// The shortest way between two ports over `nodes`, with each street in its better direction.
pub(super) fn direct(
    directions: &mut Directions<2>,
    instance: &Instance,
    truck: usize,
    ports: (u16, u16),
    nodes: &[Node],
) -> i64 {
    let choice = |node: Node| {
        let way = instance.way(node);
        let distance = if instance.admits(way.access, truck) { way.distance.into() } else { Choice::BARRED };
        Choice { entry: way.entry.into(), exit: way.exit.into(), distance }
    };
    let stops = nodes.iter().map(|&node| [choice(node & !1), choice(node | 1)]);
    let matrices = instance.matrices(truck);
    let distance = |from: Port, to: Port| matrices.distance(from as u16, to as u16).into();
    directions.solve((ports.0.into(), ports.1.into()), stops, distance)
}

/// Writes the directions last found into the nodes that they were found for.
pub(super) fn apply(directions: &Directions<2>, nodes: &mut [Node]) {
    nodes.iter_mut().rev().zip(directions.backwards()).for_each(|(node, way)| *node = *node & !1 | way as Node);
}

impl<R: Rule> Search<'_, R> {
    /// Completes the price of the tentative change.
    pub(super) fn improve(&mut self) {
        for index in 0..self.plan.touched().len() {
            let route = self.plan.touched()[index];
            if !self.plan.restore_if_unchanged(index) && !self.plan.path(route).is_empty() {
                self.improve_route(route, self.plan.before(index).totals.price.excess[Measure::Load]);
            }
        }
        self.plan.price_sites();
        self.plan.check_ties();
    }

    /// Completes the price of the tentative change, and changes nothing more.
    pub(crate) fn appraise(&mut self) {
        for index in 0..self.plan.touched().len() {
            self.plan.appraise(self.plan.touched()[index]);
        }
        self.plan.price_sites();
        self.plan.check_ties();
    }

    fn improve_route(&mut self, route: usize, overload_before: i64) {
        self.plan.appraise(route);
        if self.has_two_way_visits {
            let (stops, (front, back)) = (self.plan.path(route).nodes.len(), self.plan.routes[route].settled);
            let start = front.saturating_sub(DIRECTION_REACH).min(stops);
            self.choose_directions(route, start..stops.saturating_sub(back.saturating_sub(DIRECTION_REACH)).max(start));
        }
        let working = &self.plan.routes[route];
        if self.instance.has_sites
            && (working.settled == (0, 0)
                || working.totals.price.excess[Measure::Load] > overload_before
                || self.random.below(working.path.nodes.len()) < UNLOADING_EFFORT)
        {
            self.choose_unloadings(route);
        }
        if self.advice.prices_trips && !self.plan.path(route).has_compartments() {
            self.face_trips(route);
        }
        if self.has_mixed_fleet && self.plan.lock_on(self.plan.path(route)) == Lock::Free {
            self.choose_truck(route);
        }
    }

    /// Of these sites, the one on the shortest way from the end of a trip to what follows it.
    pub(super) fn nearest_site(&self, route: usize, trip: usize, sites: u64) -> Node {
        let (path, end) = (self.plan.path(route), self.plan.path(route).unloadings[trip]);
        nearest_site(self.instance, path.truck, sites, Ends::new(path.ends[end].exit(), path.ends[end + 1].entry())).1
    }

    /// The best directions along all of a touched route, and nothing else.
    pub(crate) fn direct_whole(&mut self, route: usize) {
        self.plan.appraise(route);
        if self.has_two_way_visits && !self.plan.path(route).is_empty() {
            self.choose_directions(route, 0..self.plan.path(route).nodes.len());
        }
    }

    fn choose_directions(&mut self, route: usize, positions: Range<usize>) {
        let (instance, path) = (self.instance, self.plan.path(route));
        let nodes = &path.nodes[positions.clone()];
        let links: i64 = path.links[positions.start..=positions.end].iter().map(|&link| i64::from(link)).sum();
        let now = links + nodes.iter().map(|&node| i64::from(instance.way(node).distance)).sum::<i64>();
        let ports = (path.ends[positions.start].exit(), path.ends[positions.end].entry());
        if direct(&mut self.directions, instance, path.truck, ports, nodes) < now {
            self.rival.path.nodes.clone_from(&path.nodes);
            apply(&self.directions, &mut self.rival.path.nodes[positions]);
            self.challenge(route);
        }
    }

    fn choose_unloadings(&mut self, route: usize) {
        let (instance, totals, path) = (self.instance, self.plan.routes[route].totals, self.plan.path(route));
        let last = path.nodes.len() - 1;
        let is_one_light_trip = path.trip_count() == 1 && totals.price.excess[Measure::Load] == 0 && totals.risk == 0.0;
        if is_one_light_trip && self.nearest_site(route, 0, self.plan.sites_for_trip(route, 0)) == path.nodes[last] {
            return;
        }
        self.work += work::UNLOADING * path.nodes.len() as Work;
        let (open, nodes, rules) = (self.plan.sites.by_day[path.day], &mut self.rival.path.nodes, &self.plan.rules);
        let mut full = self.plan.full_sites(path.day, self.advice.limits.capacities[path.truck]);
        // The route may keep a full site that it uses, but perhaps not for more of its trips.
        if full != 0 && self.random.chance(0.5) {
            path.unloadings.iter().for_each(|&end| full &= !(1 << instance.site_of(path.nodes[end])));
        }
        if path.has_compartments() {
            self.unloading.solve_by_compartment(instance, (rules, &mut self.random), path, [open, full], nodes);
        } else {
            self.unloading.solve(instance, (rules, self.advice.prices_trips), path, [open, full], nodes);
        }
        if *nodes != path.nodes {
            if self.has_two_way_visits {
                let truck = &instance.trucks[path.truck];
                direct(&mut self.directions, instance, path.truck, (truck.depot, truck.home), nodes);
                apply(&self.directions, nodes);
            }
            self.challenge(route);
        }
    }

    /// A trip is likeliest to overflow at its end, which is cheaper near the place to unload.
    fn face_trips(&mut self, route: usize) {
        for trip in 0..self.plan.path(route).trip_count() {
            let (instance, path) = (self.instance, self.plan.path(route));
            let (span, haul) =
                (path.span(trip), |position: usize| instance.visits[visit_of(path.nodes[position])].haul);
            if self.plan.routes[route].totals.surcharge > 0 && haul(span.start) < haul(span.end - 1) {
                let nodes = &mut self.rival.path.nodes;
                nodes.clone_from(&path.nodes);
                instance.turn(path.truck, &mut nodes[span]);
                self.challenge(route);
            }
        }
    }

    /// Lets the rival's nodes, which are the same visits, take the route's place if they are better.
    fn challenge(&mut self, route: usize) {
        let (rival, working) = (&mut self.rival, &mut self.plan.routes[route]);
        (rival.path.truck, rival.path.day, rival.path.earlier, rival.extra_weight) =
            (working.path.truck, working.path.day, working.path.earlier, working.extra_weight);
        rival.rebuild(self.instance, &self.plan.rules);
        rival.appraise(&self.plan.rules);
        if working.weights(self.weights).value(rival.totals.price - working.totals.price) < 0.0 {
            std::mem::swap(working, rival);
            if self.plan.limited_sites != 0 && self.plan.overfull_site().is_some() {
                std::mem::swap(&mut self.plan.routes[route], rival);
            }
        }
    }
}
