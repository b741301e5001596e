//! Adds to a list of containers what a driver decides on the way: sides, unloading and the break.

use dustcart_core::Engine;
use dustcart_core::model::{Distance, Plan, Port, Problem, Route, Stop};

/// Longer than any real route.
const BARRED: Distance = 1 << 40;

pub fn complete(engine: &Engine, route: &mut Route) {
    if route.tasks().next().is_none() {
        return route.stops.clear();
    }
    route.stops = shortest(engine, route.truck, &alternatives(engine.problem(), route));
    add_break(engine, route);
}

/// For each stop of the finished route, what it could be. A route that lists no unloading unloads
/// whenever the next stop would not fit, and every route unloads before it goes home.
fn alternatives(problem: &Problem, route: &Route) -> Vec<Vec<Stop>> {
    let truck = &problem.trucks[route.truck as usize];
    let permanent = |site: &u32| problem.sites[*site as usize].opening_cost.is_none();
    let all = 0..problem.sites.len() as u32;
    let sites: Vec<u32> =
        if all.clone().any(|site| permanent(&site)) { all.filter(permanent).collect() } else { all.take(1).collect() };
    let unloading: Vec<Stop> = sites.into_iter().map(|site| Stop::Unload { site }).collect();
    let unloads_when_full = route.sites().next().is_none();
    let (mut steps, mut aboard) = (Vec::new(), None);
    for &stop in &route.stops {
        let Stop::Serve { task, .. } = stop else {
            aboard = aboard.filter(|_| stop == Stop::Break);
            steps.push(vec![stop]);
            continue;
        };
        let details = &problem.tasks[task as usize];
        let with = |(load, weight)| (load + details.load, weight + details.weight);
        let overfills =
            |(load, weight)| load > truck.capacity || truck.weight_capacity.is_some_and(|most| weight > most);
        if unloads_when_full && aboard.map(with).is_some_and(overfills) {
            steps.push(unloading.clone());
            aboard = None;
        }
        aboard = Some(with(aboard.unwrap_or((0, 0))));
        steps.push((0..details.approaches.len() as u8).map(|approach| Stop::Serve { task, approach }).collect());
    }
    steps.extend(aboard.map(|_| unloading));
    steps.retain(|step| !step.is_empty());
    steps
}

/// One alternative of each step, such that the route is shortest.
fn shortest(engine: &Engine, truck: u32, steps: &[Vec<Stop>]) -> Vec<Stop> {
    let problem = engine.problem();
    let depot = problem.trucks[truck as usize].depot;
    let drive = |from: Port, to: Port| engine.leg(from, to).map_or(BARRED, |leg| leg.distance);
    // Each partial route is its length, where it ends, and its last entry in `trail`.
    let mut partials: Vec<(Distance, Port, Option<usize>)> = vec![(0, depot, None)];
    let mut trail: Vec<(Stop, Option<usize>)> = Vec::new();
    for step in steps {
        let mut extended = Vec::new();
        for &stop in step {
            let onward = partials.iter().map(|&(length, at, last)| match stop {
                Stop::Serve { task, approach } => {
                    let way = problem.tasks[task as usize].approaches[usize::from(approach)];
                    (length + drive(at, way.entry) + if way.suits(truck as usize) { 0 } else { BARRED }, way.exit, last)
                }
                Stop::Unload { site } => {
                    let port = problem.sites[site as usize].port;
                    (length + drive(at, port), port, last)
                }
                Stop::Break => (length, at, last),
            });
            let mut onward: Vec<_> = onward.collect();
            onward.sort_unstable();
            onward.truncate(if stop == Stop::Break { usize::MAX } else { 1 });
            for (length, at, last) in onward {
                extended.push((length, at, Some(trail.len())));
                trail.push((stop, last));
            }
        }
        partials = extended;
    }
    let last = partials.iter().min_by_key(|&&(length, at, _)| length + drive(at, depot)).and_then(|partial| partial.2);
    let mut stops: Vec<Stop> =
        std::iter::successors(last, |&entry| trail[entry].1).map(|entry| trail[entry].0).collect();
    stops.reverse();
    stops
}

/// A truck that needs a break takes it at the first chance within its window.
fn add_break(engine: &Engine, route: &mut Route) {
    let Some(rest) = engine.problem().rest.filter(|_| !route.stops.contains(&Stop::Break)) else { return };
    let evaluation = engine.evaluate(&Plan { routes: vec![route.clone()] });
    let day = &evaluation.routes[0];
    if day.leaves <= rest.window.closes && day.returns > rest.window.closes {
        let early = day.stops.iter().take_while(|stop| stop.leaves < rest.window.opens).count();
        let waits_for_next = day.stops.get(early).is_some_and(|stop| stop.leaves <= rest.window.closes);
        route.stops.insert(early + usize::from(waits_for_next), Stop::Break);
    }
}
