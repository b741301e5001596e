//! What has changed for each truck since the plan that the run started from, and which limits were missed.

use std::collections::HashMap;

use dustcart_core::evaluate::Evaluation;
use dustcart_core::model::Problem;
use indexmap::IndexMap;
use serde::Serialize;

use super::Results;
use super::priced::Priced;

/// A vehicle on one day.
type Duty<'a> = (u32, &'a str);

/// Each list is of tasks.
#[derive(Default, Serialize)]
pub(super) struct Changes<'a> {
    day: u32,
    vehicle: &'a str,
    /// In containers.
    kept: u32,
    /// From another duty, and to another.
    gained: Vec<(u32, Duty<'a>)>,
    lost: Vec<(u32, Duty<'a>)>,
    /// Not in the earlier plan, or with more containers than there.
    new: Vec<u32>,
    /// Not served that day by anyone.
    waiting: Vec<u32>,
    /// The ids that the input no longer has.
    vanished: &'a [String],
}

/// Empty without an earlier plan.
pub(super) fn all<'a>(results: Results<'a>, plan: &'a Priced) -> Vec<Changes<'a>> {
    let (earlier, mut changes) = (&results.problem().earlier.routes, IndexMap::<Duty, Changes>::new());
    let mut before: HashMap<u32, Vec<(Duty, u32)>> = HashMap::new();
    for (number, route) in earlier.iter().enumerate() {
        let (duty, vanished) = ((route.day, route.vehicle.as_str()), results.annotations.vanished.get(number));
        changes.entry(duty).or_default().vanished = vanished.map_or(&[], Vec::as_slice);
        route.stops.iter().for_each(|stop| before.entry(stop.task).or_default().push((duty, stop.containers)));
    }
    let mut after: IndexMap<u32, Vec<Duty>> = IndexMap::new();
    for shift in plan.shifts().filter(|_| !earlier.is_empty()) {
        shift.route.tasks().for_each(|task| after.entry(task).or_default().push((shift.route.day, shift.vehicle)));
    }
    let mut left: Vec<(u32, Duty)> = Vec::new();
    for (&task, duties) in &after {
        let mut old = before.remove(&task).unwrap_or_default();
        // A visit comes from the same day where there was one, and else from a day that the task has given up.
        let is_given_up = |day: u32| duties.iter().all(|duty| duty.0 != day);
        for &duty in duties {
            let day = old
                .iter()
                .map(|(from, _)| from.0)
                .filter(|&day| day == duty.0 || is_given_up(day))
                .min_by_key(|&day| day != duty.0);
            let mut listed = 0;
            for (from, containers) in old.extract_if(.., |(from, _)| Some(from.0) == day) {
                listed += containers;
                if from == duty {
                    changes[&duty].kept += containers;
                } else {
                    changes.entry(duty).or_default().gained.push((task, from));
                    changes[&from].lost.push((task, duty));
                }
            }
            if (listed as usize) < results.annotations.containers(task).len().max(1) {
                changes.entry(duty).or_default().new.push(task);
            }
        }
        left.extend(old.into_iter().map(|(duty, _)| (task, duty)));
    }
    left.extend(before.into_iter().flat_map(|(task, old)| old.into_iter().map(move |(duty, _)| (task, duty))));
    left.sort_unstable();
    left.into_iter().for_each(|(task, duty)| changes[&duty].waiting.push(task));
    changes.sort_by_key(|&(day, _), _| day);
    changes.into_iter().map(|((day, vehicle), changes)| Changes { day, vehicle, ..changes }).collect()
}

/// A warning for each limit, on balance or on moves, that the plan does not meet.
pub fn missed_limits(problem: &Problem, evaluation: &Evaluation) -> Vec<String> {
    let (percent, moved) = (|share: f64| format!("{:.1}%", 100.0 * share), evaluation.continuity.moved);
    let balance = problem.shape.balance.filter(|&limit| evaluation.spread > limit).map(|limit| {
        let (limit, spread) = (percent(limit), percent(evaluation.spread));
        format!("no plan was found with a balance of {limit}; the nearest has a spread of {spread}. Allow more, or search longer")
    });
    let moves = problem.earlier.max_moved.filter(|&limit| moved.room(limit) < 0).map(|limit| {
        let (limit, share) = (percent(limit), percent(moved.share()));
        format!("no plan was found that serves everything and moves at most {limit}; the nearest moves {share}. Allow more, or search longer")
    });
    balance.into_iter().chain(moves).collect()
}
