//! Adds to a list of containers what a driver decides on the way: sides, unloading and the break.

use std::collections::BTreeMap;

use dustcart_core::Engine;
use dustcart_core::model::{Load, Plan, Problem, Route, Site, Stop, Task, TruckType};

use crate::plan_file::sides::{any_side, shortest};

pub fn complete(engine: &Engine, route: &mut Route) {
    if route.tasks().next().is_none() {
        return route.stops.clear();
    }
    route.stops = shortest(engine, route.truck, &alternatives(engine.problem(), route));
    add_break(engine, route);
}

/// The volume and the weight of each fraction on board.
type Aboard = BTreeMap<u8, (Load, Load)>;

/// For each stop of the finished route, what it could be. A route that lists no unloading unloads
/// whenever the next stop would not fit, and every route unloads before it goes home.
fn alternatives(problem: &Problem, route: &Route) -> Vec<Vec<Stop>> {
    let truck = &problem.trucks[route.truck as usize];
    let unloads_when_full = route.sites().next().is_none();
    let (mut steps, mut aboard) = (Vec::new(), Aboard::new());
    for &stop in &route.stops {
        match stop {
            Stop::Serve { task, .. } => {
                let task = &problem.tasks[task as usize];
                while let Some(fraction) = in_the_way(truck, &aboard, task).filter(|_| unloads_when_full) {
                    steps.push(unloading(problem, fraction, &mut aboard));
                }
                let (load, weight) = aboard.entry(task.fraction).or_default();
                (*load, *weight) = (*load + task.load, *weight + task.weight);
            }
            Stop::Unload { site } => {
                aboard
                    .retain(|&fraction, _| truck.has_compartments() && !problem.sites[site as usize].accepts(fraction));
            }
            Stop::Break => {}
        }
        steps.push(any_side(problem, stop));
    }
    while let Some(&fraction) = aboard.keys().next() {
        steps.push(unloading(problem, fraction, &mut aboard));
    }
    steps.retain(|step| !step.is_empty());
    steps
}

/// A fraction that must be unloaded before the task fits.
fn in_the_way(truck: &TruckType, aboard: &Aboard, task: &Task) -> Option<u8> {
    let weight = task.weight + aboard.values().map(|&(_, weight)| weight).sum::<Load>();
    let is_too_heavy = truck.weight_capacity.is_some_and(|most| weight > most);
    let hinders = |&(&fraction, &(load, _)): &(&u8, &(Load, Load))| match fraction == task.fraction {
        true => is_too_heavy || load + task.load > truck.capacity_for(fraction),
        false => is_too_heavy || !truck.has_compartments(),
    };
    aboard.iter().filter(hinders).max_by_key(|(_, (_, weight))| *weight).map(|(&fraction, _)| fraction)
}

/// The sites for a fraction, among them only those that take the most of what else is on board. That is taken off.
fn unloading(problem: &Problem, fraction: u8, aboard: &mut Aboard) -> Vec<Stop> {
    let mut sites: Vec<(u32, &Site)> = (0..).zip(&problem.sites).filter(|(_, site)| site.accepts(fraction)).collect();
    if sites.iter().any(|(_, site)| site.opening_cost.is_none()) {
        sites.retain(|(_, site)| site.opening_cost.is_none());
    } else {
        sites.truncate(1);
    }
    let taken = |site: &Site| Vec::from_iter(aboard.keys().copied().filter(|&fraction| site.accepts(fraction)));
    let most = sites.iter().map(|(_, site)| taken(site)).max_by_key(Vec::len).unwrap_or(vec![fraction]);
    sites.retain(|(_, site)| taken(site) == most);
    aboard.retain(|fraction, _| !most.contains(fraction));
    sites.into_iter().map(|(site, _)| Stop::Unload { site }).collect()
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
