//! Keeps as much of any plan as keeps the rules.

use std::collections::{HashMap, HashSet};

use super::priced::Priced;
use crate::engine::Engine;
use crate::evaluate::{self, RouteReport};
use crate::model::{Days, Lock, Plan, Route, Stop, TruckType};
use crate::rules::Usage;
use crate::rules::crews::zones;
use crate::unit::PricedRoute;

/// A route that breaks a rule is cut short or left out.
pub(super) fn salvage(engine: &Engine, plan: &Plan) -> Priced {
    let problem = engine.problem();
    let (mut kept, mut served): (Vec<PricedRoute>, Vec<Days>) = (Vec::new(), vec![0; problem.tasks.len()]);
    let mut usage = Usage::of(problem, std::iter::empty());
    for mut route in untangled(engine, plan) {
        let mut seen = HashSet::new();
        route.stops.retain(|stop| {
            let Stop::Serve { task, approach } = *stop else { return true };
            let (days, today) = (served[task as usize], 1 << route.day);
            let patterns = problem.patterns(&problem.tasks[task as usize]);
            let is_due = days & today == 0 && patterns.iter().any(|all| (days | today) & !all == 0);
            let trucks = engine.prepared.usable.trucks[task as usize].get(usize::from(approach));
            is_due && trucks.is_some_and(|trucks| trucks.contains(route.truck as usize)) && seen.insert(task)
        });
        let Some(priced) = shortened(engine, route) else { continue };
        let mut with = usage.clone();
        with.add(problem, &priced.route);
        if evaluate::overuse(problem, &with).is_empty() {
            priced.route.tasks().for_each(|task| served[task as usize] |= 1 << priced.route.day);
            usage = with;
            kept.push(priced);
        }
    }
    Priced::new(engine, kept)
}

/// The routes without the tasks that break a lock or split a zone. A zone stays on the route that has a lock on it, or
/// else most of it.
fn untangled(engine: &Engine, plan: &Plan) -> Vec<Route> {
    let (problem, ties) = (engine.problem(), &engine.prepared.ties);
    let mut routes: Vec<Route> = plan.routes.iter().filter(|route| route.day < problem.days).cloned().collect();
    let (owners, mut shares) =
        (ties.pair(problem, routes.iter(), false).carries_on, HashMap::<_, HashMap<usize, (bool, usize)>>::new());
    for (number, route) in routes.iter_mut().enumerate() {
        let (day, mut reached) = (route.day, 0);
        retain_tasks(route, |task| {
            let Some(details) = problem.tasks.get(task as usize) else { return false };
            let lock = ties.lock(task, day as usize);
            if lock.is_some_and(|tie| {
                owners[number] != Some(tie.route) || tie.lock == Lock::Order && tie.position < reached
            }) {
                return false;
            }
            reached = lock.filter(|tie| tie.lock == Lock::Order).map_or(reached, |tie| tie.position);
            if let Some(group) = zones::group(details) {
                let (is_locked, count) = shares.entry((group, day)).or_default().entry(number).or_default();
                (*is_locked, *count) = (*is_locked || lock.is_some(), *count + 1);
            }
            true
        });
    }
    let holder = |shares: HashMap<usize, _>| {
        shares.into_iter().max_by_key(|&(number, share)| (share, number)).map(|(number, _)| number)
    };
    let holders: HashMap<_, _> = shares.into_iter().map(|(key, shares)| (key, holder(shares))).collect();
    for (number, route) in routes.iter_mut().enumerate() {
        let day = route.day;
        retain_tasks(route, |task| {
            zones::group(&problem.tasks[task as usize]).is_none_or(|group| holders[&(group, day)] == Some(number))
        });
    }
    routes
}

fn retain_tasks(route: &mut Route, mut stays: impl FnMut(u32) -> bool) {
    route.stops.retain(|stop| !matches!(*stop, Stop::Serve { task, .. } if !stays(task)));
}

/// The route with ever more tasks left out, until it keeps the rules: the last of an overloaded trip, or else of the day.
fn shortened(engine: &Engine, mut route: Route) -> Option<PricedRoute> {
    let is_task = |stop: &Stop| matches!(stop, Stop::Serve { .. });
    let (problem, mut dropping) = (engine.problem(), 1_usize);
    loop {
        let mut aboard = 0;
        route.stops.retain(|stop| match *stop {
            Stop::Serve { task, .. } => {
                aboard |= 1 << problem.tasks[task as usize].fraction;
                true
            }
            Stop::Unload { site } => {
                let tipped = aboard & problem.sites.get(site as usize).and_then(|site| site.accepts).unwrap_or(!0);
                aboard &= !tipped;
                tipped != 0
            }
            Stop::Break => true,
        });
        route.tasks().next()?;
        let mut violations = Vec::new();
        let report = evaluate::route(&engine.prepared, &route, 0, &mut violations);
        if violations.is_empty() {
            return Some(PricedRoute { route, price: report.price });
        }
        let mut end = overloaded(problem.trucks.get(route.truck as usize)?, &report).unwrap_or(route.stops.len());
        for _ in 0..dropping {
            let Some(last) = route.stops[..end].iter().rposition(is_task) else { break };
            route.stops.remove(last);
            end = last;
        }
        dropping += dropping / 4 + usize::from(dropping < 4);
    }
}

/// Where the first trip that holds too much ends.
fn overloaded(truck: &TruckType, report: &RouteReport) -> Option<usize> {
    let most_weight = truck.weight_capacity.unwrap_or(i64::MAX);
    let trip =
        report.trips.iter().position(|trip| trip.protected_load > truck.capacity || trip.weight > most_weight)?;
    Some(report.stops.partition_point(|stop| stop.trip <= trip))
}
