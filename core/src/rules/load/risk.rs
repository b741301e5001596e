//! What overflows cost under random demand: a drive to the nearest place to unload and back, after which the
//! truck goes on (the recourse of Dror, Laporte and Trudeau, 1989).

use std::iter::repeat;
use std::ops::Range;
use std::sync::OnceLock;

use super::{Overflow, fills};
use crate::bits::members;
use crate::model::{Cost, Load, Port, Problem};
use crate::rules::rule::FREE;
use crate::rules::{Advice, Drive, Hold, Path, Prepared, RouteReport, RouteTotals, Rule, Scope, Weights, sites};
use crate::travel::{Heading, Instance, Leg, Node, Threads, visit_of};

/// For each kind of truck, then task, then approach. Worked out when first asked for.
pub(crate) type Detours = Vec<OnceLock<Vec<[Leg; 2]>>>;

impl Prepared {
    pub fn detour(&self, truck: usize, task: u32, approach: u8) -> Leg {
        let kind = self.usable.kinds[truck];
        self.detours[kind].get_or_init(|| self.find_detours(kind))[task as usize][usize::from(approach)]
    }

    fn find_detours(&self, number: usize) -> Vec<[Leg; 2]> {
        let (Problem { sites, tasks, .. }, truck) = (&self.problem, &self.problem.trucks[number]);
        let ports: Vec<Port> = sites.iter().map(|site| site.port).chain([truck.depot]).collect();
        let exits: Vec<Port> =
            tasks.iter().flat_map(|task| [0, task.approaches.len() - 1].map(|way| task.approaches[way].exit)).collect();
        let [there, back] = [Heading::ToRows, Heading::FromRows]
            .map(|heading| self.table(number, &ports, &exits, heading, Threads::One));
        let candidates = sites::candidates(&self.problem);
        let shortest = |column: usize| {
            let fraction = tasks[column / 2].fraction;
            let usable = self.usable.sites[number] & sites::set_of(&self.problem, |site| site.accepts(fraction));
            let through =
                |row: usize, unloading: Leg| Some(there.leg(row, column)? + unloading + back.leg(row, column)?);
            let through_site = |row: usize| {
                let time = sites[row].time_to_unload(truck.capacity_for(fraction));
                through(row, Leg { distance: sites[row].unload_distance, time })
            };
            let chosen = members(if usable & !candidates == 0 { usable } else { usable & !candidates });
            chosen.filter_map(through_site).min().or_else(|| through(sites.len(), Leg::default())).unwrap_or_default()
        };
        (0..tasks.len()).map(|task| [shortest(2 * task), shortest(2 * task + 1)]).collect()
    }
}

pub(super) fn price_route(Drive { prepared, problem, route, truck, .. }: &Drive, report: &mut RouteReport) {
    let Some(overflow) = &prepared.overflow else { return };
    for fill in fills(problem, route) {
        let (visits, mut risk): (Vec<_>, _) = (fill.visits().collect(), 0.0);
        let chamber = (route.truck as usize, fill.fraction());
        overflow.along(chamber, visits.iter().map(|&(_, task, _)| task), |place, expected| {
            let (_, task, approach) = visits[place];
            let detour = prepared.detour(route.truck as usize, task, approach).distance;
            report.price.detour_cost += expected * (detour * truck.distance_cost) as f64;
            risk += expected;
        });
        report.trips[report.stops[fill.emptied().min(route.stops.len() - 1)].trip].risk += risk;
        report.price.risk += risk;
    }
}

/// The mean and the variance of a load. Segments join by adding both.
type Moments = (Load, f64);

#[derive(Clone)]
pub(crate) struct OverflowRisk<'a> {
    overflow: &'a Overflow,
    instance: &'a Instance,
    /// For each visit.
    moments: Vec<Moments>,
    /// What an overflow costs, for each truck type and then each node.
    costs: Vec<Vec<f64>>,
}

impl<'a> OverflowRisk<'a> {
    pub fn new(Scope { prepared, instance, target, .. }: Scope<'a>) -> Option<Self> {
        let overflow = prepared.overflow.as_ref().filter(|_| !target.nominal)?;
        let costs_for = |truck: usize| {
            let ways = instance.visits.iter().flat_map(|visit| visit.approaches.map(|approach| (visit.task, approach)));
            let detour =
                |(task, approach)| prepared.detour(truck, task, approach).distance * instance.trucks[truck].rate;
            ways.map(|way| target.risk_price.unwrap_or_else(|| detour(way) as f64)).collect()
        };
        let moments_of = |task: u32| (prepared.problem.tasks[task as usize].load, overflow.variance(task));
        let moments = instance.visits.iter().map(|visit| moments_of(visit.task)).collect();
        Some(Self { overflow, instance, moments, costs: (0..instance.trucks.len()).map(costs_for).collect() })
    }
}

impl Rule for OverflowRisk<'_> {
    /// For each fill.
    type Summary = Vec<Moments>;

    fn advise(&self, advice: &mut Advice) {
        advice.dearest_surcharge += self.costs.iter().flatten().copied().fold(0.0, f64::max);
        advice.prices_trips = true;
    }

    fn reset(&self, path: &Path, fills: &mut Vec<Moments>) {
        fills.clear();
        fills.resize(path.fill_count(), (0, 0.0));
    }

    #[inline]
    fn count(&self, fills: &mut Vec<Moments>, fill: usize, visit: usize, sign: i64) {
        let ((mean, variance), own) = (fills[fill], self.moments[visit]);
        fills[fill] = (mean + sign * own.0, (variance + sign as f64 * own.1).max(0.0));
    }

    fn price(&self, _: &Path, _: Range<usize>, _: &mut Vec<Moments>, _: &mut RouteTotals) {}

    fn surcharge(&self, path: &Path, _: &mut Vec<Moments>, totals: &mut RouteTotals) -> f64 {
        let (instance, mut cost) = (self.instance, 0.0);
        totals.risk = 0.0;
        let mut price = |fill: usize, nodes: &[Node]| {
            let tasks = nodes.iter().map(|&node| instance.visits[visit_of(node)].task);
            self.overflow.along((path.truck, path.compartment(fill)), tasks, |position, expected| {
                cost += expected * self.costs[path.truck][nodes[position] as usize];
                totals.risk += expected;
            });
        };
        if path.has_compartments() {
            let mut fills = vec![Vec::new(); path.fill_count()];
            for (trip, &node) in (0..path.trip_count()).flat_map(|trip| repeat(trip).zip(&path.nodes[path.span(trip)]))
            {
                path.fill(instance, trip, visit_of(node)).into_iter().for_each(|fill| fills[fill].push(node));
            }
            fills.iter().enumerate().for_each(|(fill, nodes)| price(fill, nodes));
        } else {
            (0..path.trip_count()).for_each(|trip| price(trip, &path.nodes[path.span(trip)]));
        }
        cost
    }

    /// As if every overflow came at the trip's last visit, or with compartments at this one.
    #[inline]
    fn price_trip(&self, path: &Path, fills: &Vec<Moments>, hold: Option<Hold>, visit: usize, _: Weights) -> f64 {
        let Some(Hold { trip, fill }) = hold else { return FREE };
        let (chamber, (mean, variance), own) = ((path.truck, path.compartment(fill)), fills[fill], self.moments[visit]);
        let added = self.overflow.expected(chamber, mean + own.0, variance + own.1)
            - self.overflow.expected(chamber, mean, variance);
        let node = if path.has_compartments() { 2 * visit } else { path.nodes[path.span(trip).end - 1] as usize };
        added * self.costs[path.truck][node]
    }

    fn price_trips(&self, truck: usize, visits: &[Node], costs: &mut [Cost]) {
        let (price, mut mean, mut variance) = (self.costs[truck][visits[visits.len() - 1] as usize], 0, 0.0);
        for (&node, cost) in visits.iter().zip(costs).rev() {
            let own = self.moments[visit_of(node)];
            (mean, variance) = (mean + own.0, variance + own.1);
            *cost += (price * self.overflow.expected((truck, 0), mean, variance)) as Cost;
        }
    }
}
