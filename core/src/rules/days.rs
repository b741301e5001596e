//! On which days a task is served. The search never breaks this rule, since it offers a visit only its open days.

use super::{Breach, Family, Kind};
use crate::model::validate::{Checked, at_most, require};
use crate::model::{Days, Problem, Route, limits};
use crate::travel::Instance;

static REPEATED: Kind =
    Kind { describe: |problem, breach| format!("{} is served too often", breach.task(problem)), alone: None };

static WRONG_DAYS: Kind = Kind {
    describe: |problem, breach| format!("{} is served on days that none of its patterns allows", breach.task(problem)),
    alone: None,
};

pub(super) struct Patterns;

impl Family for Patterns {
    fn validate(&self, problem: &Problem) -> Checked {
        problem.each_task(|task| {
            at_most("day patterns", task.patterns.len(), limits::PATTERNS)?;
            task.patterns.iter().try_for_each(|&days| {
                require(days != 0 && days >> problem.days == 0, || {
                    format!("a day pattern is empty or lies outside the {} days", problem.days)
                })?;
                require(days.count_ones() == task.frequency(), || {
                    "its day patterns differ in frequency; give each the same number of days".into()
                })
            })
        })
    }
}

/// The tasks that lack a visit, and how many. Notes those served too often or on the wrong days.
pub(crate) fn lacking<'a>(
    problem: &Problem,
    routes: impl Iterator<Item = &'a Route>,
    breaches: &mut Vec<Breach>,
) -> Vec<(u32, u32)> {
    let mut served: Vec<(u32, Days)> = vec![(0, 0); problem.tasks.len()];
    for route in routes {
        for task in route.tasks() {
            let (visits, days) = &mut served[task as usize];
            *visits += 1;
            *days |= 1 << route.day;
        }
    }
    let lacking = |(index, (visits, days)): (usize, (u32, Days))| {
        let task = &problem.tasks[index];
        if visits > task.frequency() || visits > days.count_ones() {
            breaches.push(REPEATED.of(index));
        } else if !task.patterns.is_empty() && task.patterns.iter().all(|allowed| days & !allowed != 0) {
            breaches.push(WRONG_DAYS.of(index));
        }
        (visits < task.frequency()).then(|| (index as u32, task.frequency() - visits))
    };
    served.into_iter().enumerate().filter_map(lacking).collect()
}

/// The days that a visit may take, given those of its task's other visits.
#[inline(always)]
pub(crate) fn open_to(
    problem: &Problem,
    instance: &Instance,
    visit: u32,
    day_of: impl Fn(u32) -> Option<usize>,
) -> Days {
    let details = &instance.visits[visit as usize];
    if !details.linked {
        return details.days;
    }
    let others = details.siblings.clone().filter(|&other| other != visit).filter_map(day_of);
    let taken = others.fold(0, |days, day| days | 1 << day);
    let patterns = problem.tasks[details.task as usize].patterns.iter();
    patterns.filter(|&days| days & taken == taken).fold(0, |all, days| all | days) & !taken
}
