//! The plain evaluator: prices a finished plan from scratch and lists the rules it breaks.

mod obstacle;
mod screen;
mod yards;

pub use obstacle::Obstacle;
pub(crate) use screen::Screening;

use crate::model::{LeftOut, Network, Plan, Port, Problem, Route, Stop, TruckType};
use crate::rules::{Breach, Drive, FAMILIES, Kind, Prepared, Usage, crews, days, fleet, sites};
pub use crate::rules::{
    Continuity, Evaluation, Moved, Price, RouteReport, StopReport, Totals, TripReport, Violation, Wording,
};
use crate::travel::Leg;

static UNKNOWN: Kind =
    Kind { describe: |_, _| "names a day, truck, task, direction or site that does not exist".into(), alone: None };

static UNREACHABLE: Kind =
    Kind { describe: |_, breach| format!("has no way to its stop {}", breach.subject + 1), alone: None };

/// Safe on any plan, however malformed.
pub(crate) fn plan(prepared: &Prepared, plan: &Plan) -> Evaluation {
    let (problem, mut violations) = (&prepared.problem, Vec::new());
    let routes = plan.routes.iter().enumerate();
    let routes: Vec<RouteReport> = routes.map(|(number, one)| route(prepared, one, number, &mut violations)).collect();
    let known = || plan.routes.iter().zip(&routes).filter(|(_, report)| !report.stops.is_empty());
    let usage = Usage::of(problem, known().map(|(route, _)| route));
    let mut breaches = overuse(problem, &usage);
    let lacking = days::lacking(problem, known().map(|(route, _)| route), &mut breaches);
    breaches.extend(misplaced(prepared, &Vec::from_iter(known().map(|(route, _)| route))));
    violations.extend(breaches.into_iter().map(|breach| Violation { route: None, breach }));

    let left_out = |&(task, visits): &(u32, u32)| problem.tasks[task as usize].left_out() * visits.into();
    let (required, optional): (Vec<_>, Vec<_>) = lacking.iter().partition(|lack| left_out(lack).required > 0);
    let unserved = required.into_iter().map(|&(task, _)| task).collect();
    let declined = optional.into_iter().map(|lack| (lack.0, left_out(lack).cost)).collect();
    let prices = routes.iter().map(|report| &report.price);
    let (totals, units) = (totals(problem, &usage, prices, lacking.iter().map(left_out).sum()), problem.units);
    let driving = known().map(|(route, report)| {
        let rate = problem.trucks[route.truck as usize].distance_cost as f64;
        report.reported_distance * (rate * units.distance / units.cost)
    });
    let others = [totals.fleet_cost, totals.site_cost, totals.penalty, totals.wages, totals.left_out.cost];
    let reported_cost = driving.sum::<f64>() + others.into_iter().fold(0, i64::saturating_add) as f64 / units.cost;
    let spread = crews::spread(known().map(|(route, report)| (route.day, report.price.duration)));
    let continuity = prepared.ties.follow(problem, plan.routes.iter());
    Evaluation { totals, reported_cost, unserved, declined, routes, violations, spread, continuity }
}

/// The zones that the routes split, and the locks that they break.
pub(crate) fn misplaced(prepared: &Prepared, routes: &[&Route]) -> Vec<Breach> {
    let mut breaches = Vec::new();
    FAMILIES.iter().for_each(|family| family.check_plan(prepared, routes, &mut breaches));
    breaches
}

/// The limits that routes break together.
pub(crate) fn overuse(problem: &Problem, usage: &Usage) -> Vec<Breach> {
    let mut breaches = Vec::new();
    FAMILIES.iter().for_each(|family| family.check_usage(problem, usage, &mut breaches));
    breaches
}

/// Adds the cost of the trucks, the sites and what is left out to the routes' own prices.
pub(crate) fn totals<'a>(
    problem: &Problem,
    usage: &Usage,
    prices: impl Iterator<Item = &'a Price>,
    left_out: LeftOut,
) -> Totals {
    let (trucks, fleet_cost) = fleet::needed(problem, usage);
    let site_cost = usage.sites.iter().map(|&used| sites::opening_cost(problem, used)).sum();
    let cost = fleet_cost + site_cost + left_out.cost;
    let mut totals = Totals { trucks, fleet_cost, site_cost, left_out, cost, ..Totals::default() };
    for price in prices {
        totals.cost = totals.cost.saturating_add(price.cost);
        totals.penalty = totals.penalty.saturating_add(price.penalty);
        totals.wages = totals.wages.saturating_add(price.wages);
        totals.distance += price.distance;
        totals.scatter += price.scatter;
        totals.longest = totals.longest.max(price.duration);
        totals.detour_cost += price.detour_cost;
        totals.risk += price.risk;
    }
    totals
}

/// `number` names the route in any violation.
pub(crate) fn route(prepared: &Prepared, route: &Route, number: usize, violations: &mut Vec<Violation>) -> RouteReport {
    let (problem, mut report, mut breaches) = (&prepared.problem, RouteReport::default(), Vec::new());
    if !exists(problem, route) {
        breaches.push(UNKNOWN.of(0));
    } else if !route.stops.is_empty() {
        let mut legs = Vec::new();
        let way = |position: usize, from: Port, to: Port| {
            prepared.leg(route.truck as usize, from, to).or_else(|| {
                breaches.push(UNREACHABLE.of(position));
                None
            })
        };
        let truck = &route.truck_type(problem);
        measure(problem, (route, truck), way, &mut legs, &mut report);
        let drive = Drive { prepared, problem, truck, route, legs: &legs };
        FAMILIES.iter().for_each(|family| family.check_route(&drive, &mut report, &mut breaches));
        FAMILIES.iter().for_each(|family| family.price_route(&drive, &mut report, &breaches));
        let price = &mut report.price;
        price.cost = price
            .distance
            .saturating_mul(drive.truck.distance_cost)
            .saturating_add(price.penalty.saturating_add(price.wages));
    }
    violations.extend(breaches.into_iter().map(|breach| Violation { route: Some(number), breach }));
    report
}

fn exists(problem: &Problem, route: &Route) -> bool {
    let known = |stop: &Stop| match *stop {
        Stop::Serve { task, approach } => {
            problem.tasks.get(task as usize).is_some_and(|task| usize::from(approach) < task.approaches.len())
        }
        Stop::Unload { site } => (site as usize) < problem.sites.len(),
        Stop::Break => true,
    };
    route.day < problem.days && (route.truck as usize) < problem.trucks.len() && route.stops.iter().all(known)
}

/// Begins the report afresh with the route's distances. `way` gives the leg to the stop at a position.
fn measure(
    problem: &Problem,
    (route, truck): (&Route, &TruckType),
    mut way: impl FnMut(usize, Port, Port) -> Option<Leg>,
    legs: &mut Vec<Leg>,
    report: &mut RouteReport,
) {
    let (mut stops, mut trips) = (std::mem::take(&mut report.stops), std::mem::take(&mut report.trips));
    stops.clear();
    trips.clear();
    legs.clear();
    *report = RouteReport { stops, trips, ..RouteReport::default() };
    let mut at = truck.depot;
    for position in 0..=route.stops.len() {
        let (entry, exit, service) = match route.stops.get(position) {
            Some(&Stop::Serve { task, approach }) => {
                let way = problem.tasks[task as usize].approaches[usize::from(approach)];
                (way.entry, way.exit, way.distance)
            }
            Some(&Stop::Unload { site }) => {
                let site = &problem.sites[site as usize];
                (site.port, site.port, site.unload_distance)
            }
            Some(Stop::Break) => (at, at, 0),
            None => (truck.home(), truck.home(), 0),
        };
        let leg = if route.stops.get(position) == Some(&Stop::Break) { None } else { way(position, at, entry) };
        report.reported_distance += match (leg, problem.network_of(truck.profile)) {
            (None, _) => 0.0,
            (_, Network::Geometry(geometry)) => geometry.length(at, entry),
            (Some(leg), _) => leg.distance as f64 / problem.units.distance,
        };
        report.reported_distance += service as f64 / problem.units.distance;
        let leg = leg.unwrap_or_default();
        report.price.distance += leg.distance + service;
        report.stops.push(StopReport { leg: leg.distance, ..StopReport::default() });
        legs.push(leg);
        at = exit;
    }
    report.stops.pop();
}
