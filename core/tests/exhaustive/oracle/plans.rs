//! Puts routes together into days, and days into plans.

use dustcart_core::model::{Cost, Plan, Problem, Route, Stop, Task};

use super::driver::Driver;
use super::roads::Roads;
use super::routes::{RouteTable, all_routes, drive};
use super::tally::{Figures, Tally};
use super::{Tasks, keep, members, subsets};

/// A point of the front, and a plan that achieves it.
pub type Optimum = (Figures, Plan);

type Options = Vec<(Tally, Vec<Route>)>;

/// Among the plans that leave out the least that is required, all that no other beats on cost, longest route
/// and trucks together. The cheapest comes first.
pub fn front(problem: &Problem) -> Vec<Optimum> {
    let roads = Roads::all(problem);
    let routes: Vec<RouteTable> =
        (0..problem.trucks.len()).map(|truck| all_routes(problem, &Driver::new(problem, &roads, truck))).collect();
    let days = all_days(problem, &routes);
    let mut front = Vec::new();
    for unserved in 0.. {
        each_calendar(problem, 0, (unserved, 0), &vec![0; problem.days as usize], &mut |calendar, declined| {
            for (tally, routes) in all_periods(problem, &days, calendar) {
                keep(&mut front, tally.figures(problem, (unserved, declined)), || Plan { routes });
            }
        });
        if !front.is_empty() {
            break;
        }
    }
    front.sort();
    front
}

/// For each set of tasks, the ways to serve exactly those in a day.
fn all_days(problem: &Problem, routes: &[RouteTable]) -> Vec<Options> {
    let mut days: Vec<Options> = vec![vec![(Tally::default(), Vec::new())]];
    for set in 1..1_usize << problem.tasks.len() {
        let mut options = Options::new();
        // The route added last is the one with the set's highest task, so no split is met twice.
        for last in
            subsets(set).filter(|subset| subset >> set.ilog2() == 1 && !part_a_zone(problem, *subset, set ^ subset))
        {
            for (truck, table) in routes.iter().enumerate() {
                for ((driven, stops), (before, others)) in pairs(&table[last], &days[set ^ last]) {
                    let Some(tally) = before.with_route(problem, truck, *driven) else { continue };
                    let route = || Route { truck: truck as u32, stops: stops.clone(), ..Route::default() };
                    keep(&mut options, tally, || others.iter().cloned().chain([route()]).collect());
                }
            }
        }
        days.push(options);
    }
    days
}

/// Whether two routes of one day, with these tasks, have some of one zone and fraction each.
fn part_a_zone(problem: &Problem, one: Tasks, other: Tasks) -> bool {
    let zones =
        |set: Tasks| members(set).filter_map(|task| Some((problem.tasks[task].zone?, problem.tasks[task].fraction)));
    zones(one).any(|zone| zones(other).any(|theirs| theirs == zone))
}

fn pairs<'a, A, B>(first: &'a [A], second: &'a [B]) -> impl Iterator<Item = (&'a A, &'a B)> {
    first.iter().flat_map(move |one| second.iter().map(move |other| (one, other)))
}

/// The ways to serve each day's tasks.
fn all_periods(problem: &Problem, days: &[Options], calendar: &[Tasks]) -> Options {
    (0..).zip(calendar).fold(vec![(Tally::default(), Vec::new())], |so_far, (day, &tasks)| {
        let mut options = Options::new();
        for ((before, earlier), (tally, routes)) in pairs(&so_far, &days[tasks]) {
            let today = routes.iter().map(|route| Route { day, ..route.clone() });
            keep(&mut options, before.with_day(problem, *tally), || earlier.iter().cloned().chain(today).collect());
        }
        options
    })
}

/// What a task adds to the unserved and to the cost if it is served on these days, or `None` if it may not be.
fn lacking(task: &Task, days: usize) -> Option<(u32, Cost)> {
    let days = days as u32;
    let visits = match task.patterns[..] {
        [] => 1_u32.checked_sub(days.count_ones()),
        _ => task.patterns.iter().find(|&&pattern| days & !pattern == 0).map(|pattern| (pattern ^ days).count_ones()),
    }?;
    Some(task.skip_cost.map_or((visits * (1 + task.priority), 0), |cost| (0, cost * Cost::from(visits))))
}

/// Every choice of days for the tasks from `task` on that leaves exactly so much `unserved`, with what it declines.
fn each_calendar(
    problem: &Problem,
    task: usize,
    (unserved, declined): (u32, Cost),
    calendar: &[Tasks],
    visit: &mut dyn FnMut(&[Tasks], Cost),
) {
    let Some(details) = problem.tasks.get(task) else {
        return if unserved == 0 {
            visit(calendar, declined)
        };
    };
    for days in 0..1 << problem.days {
        if let Some(left) =
            lacking(details, days).and_then(|(lack, cost)| Some((unserved.checked_sub(lack)?, declined + cost)))
        {
            let mut calendar = calendar.to_vec();
            members(days).for_each(|day| calendar[day] |= 1 << task);
            each_calendar(problem, task + 1, left, &calendar, visit);
        }
    }
}

/// `None` if the plan breaks a rule.
pub fn price(problem: &Problem, plan: &Plan) -> Option<Figures> {
    let roads = Roads::all(problem);
    let mut days = vec![Tally::default(); problem.days as usize];
    let mut served = vec![0_usize; problem.tasks.len()];
    for route in plan.routes.iter().filter(|route| !route.stops.is_empty()) {
        let (day, truck) = (route.day as usize, route.truck as usize);
        let earlier = served.iter().enumerate().map(|(task, days)| (days >> day & 1) << task).sum();
        if part_a_zone(problem, route.tasks().fold(0, |set, task| set | 1 << task), earlier) {
            return None;
        }
        days[day] = days[day].with_route(problem, truck, drive(&Driver::new(problem, &roads, truck), &route.stops)?)?;
        for stop in &route.stops {
            match *stop {
                Stop::Serve { task, .. } if served[task as usize] >> day & 1 == 1 => return None,
                Stop::Serve { task, .. } => served[task as usize] |= 1 << day,
                _ => {}
            }
        }
    }
    let mut lacks = problem.tasks.iter().zip(served).map(|(task, days)| lacking(task, days));
    let unserved = lacks.try_fold((0, 0), |sum, lack| Some((sum.0 + lack?.0, sum.1 + lack?.1)))?;
    Some(
        days.into_iter().fold(Tally::default(), |period, day| period.with_day(problem, day)).figures(problem, unserved),
    )
}
