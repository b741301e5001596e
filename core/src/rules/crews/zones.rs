//! Zones: the tasks of one share a truck, on each day and for each fraction.

use std::collections::HashMap;

use crate::model::validate::{Checked, require};
use crate::model::{Problem, Route, Task};
use crate::rules::{Breach, Family, Kind, Prepared};

static SPLIT: Kind = Kind {
    describe: |problem, breach| format!("zone {:?} is split between trucks", problem.zones[breach.subject]),
    alone: None,
};

/// The same for tasks that must share a truck if they share a day.
pub(crate) type Group = (u32, u8);

pub(crate) fn group(task: &Task) -> Option<Group> {
    Some((task.zone?, task.fraction))
}

pub(crate) struct Zones;

impl Family for Zones {
    fn validate(&self, problem: &Problem) -> Checked {
        problem.each_task(|task| {
            require(task.zone.is_none_or(|zone| (zone as usize) < problem.zones.len()), || {
                "its zone does not exist".into()
            })
        })
    }

    fn check_plan(&self, Prepared { problem, .. }: &Prepared, routes: &[&Route], breaches: &mut Vec<Breach>) {
        let mut holders = HashMap::new();
        for (number, route) in routes.iter().enumerate().filter(|_| !problem.zones.is_empty()) {
            for group in route.tasks().filter_map(|task| group(&problem.tasks[task as usize])) {
                let holder = holders.entry((group, route.day)).or_insert(Some(number));
                if holder.take_if(|&mut holder| holder != number).is_some() {
                    breaches.push(Breach { day: Some(route.day as usize), ..SPLIT.of(group.0 as usize) });
                }
            }
        }
    }
}
