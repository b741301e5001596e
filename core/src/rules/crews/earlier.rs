//! Which of a plan's routes carries on which of the earlier plan's, what that moves, and whether it keeps the locks.

use std::collections::{BTreeMap, HashSet};

use super::zones;
use crate::model::validate::{Checked, at_most, require};
use crate::model::{Lock, Problem, Route, limits};
use crate::rules::fleet::Fleets;
use crate::rules::{Breach, Family, Kind, Prepared, Usage};

static MOVED: Kind = Kind {
    describe: |problem, breach| {
        let vehicle = &problem.earlier.routes[breach.limit as usize].vehicle;
        format!("{} is locked to truck {vehicle:?}, and on another", breach.task(problem))
    },
    alone: None,
};

static OUT_OF_ORDER: Kind =
    Kind { describe: |problem, breach| format!("{} is out of its locked order", breach.task(problem)), alone: None };

/// A task's place in the earlier plan.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tie {
    pub route: usize,
    pub day: usize,
    pub position: usize,
    pub containers: i64,
    pub lock: Lock,
}

/// The earlier plan, task by task.
#[derive(Debug, Default)]
pub(crate) struct Ties(Vec<Vec<Tie>>);

/// Of the containers in both plans, each counted on each of its days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Moved {
    pub moved: i64,
    pub all: i64,
}

impl Moved {
    pub fn share(self) -> f64 {
        self.moved as f64 / self.all.max(1) as f64
    }

    /// How many more may move; negative if too many have.
    pub fn room(self, max_moved: f64) -> i64 {
        (max_moved * self.all as f64 + 1e-9) as i64 - self.moved
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Continuity {
    /// For each route, the earlier one whose vehicle drives it.
    pub carries_on: Vec<Option<usize>>,
    pub moved: Moved,
}

impl Ties {
    pub fn new(problem: &Problem) -> Self {
        let mut ties = vec![Vec::new(); if problem.earlier.routes.is_empty() { 0 } else { problem.tasks.len() }];
        for (route, details) in problem.earlier.routes.iter().enumerate() {
            for (position, stop) in details.stops.iter().enumerate() {
                let (day, containers) = (details.day as usize, stop.containers.into());
                ties[stop.task as usize].push(Tie { route, day, position, containers, lock: stop.lock });
            }
        }
        Self(ties)
    }

    #[inline(always)]
    pub fn of(&self, task: u32) -> &[Tie] {
        self.0.get(task as usize).map_or(&[], Vec::as_slice)
    }

    #[inline(always)]
    pub fn lock(&self, task: u32, day: usize) -> Option<&Tie> {
        self.of(task).iter().find(|tie| tie.day == day && tie.lock != Lock::Free)
    }

    /// Pairs routes of one day and truck type: those that share locked stops first, then those that share the most.
    pub fn follow<'a>(&self, problem: &Problem, routes: impl Iterator<Item = &'a Route>) -> Continuity {
        self.pair(problem, routes, true)
    }

    /// Without `minds_locks`, a locked stop that has strayed does not take its vehicle's name with it.
    pub fn pair<'a>(
        &self,
        problem: &Problem,
        routes: impl Iterator<Item = &'a Route>,
        minds_locks: bool,
    ) -> Continuity {
        let (mut pairs, mut served, mut continuity) = (Vec::new(), HashSet::new(), Continuity::default());
        for (number, route) in routes.enumerate() {
            let mut shared: BTreeMap<usize, (usize, i64)> = BTreeMap::new();
            for task in route.tasks().filter(|&task| !self.of(task).is_empty()) {
                let is_new = served.insert(task);
                for tie in self.of(task) {
                    continuity.moved.all += i64::from(is_new) * tie.containers;
                    if (tie.day, problem.earlier.routes[tie.route].truck) == (route.day as usize, route.truck) {
                        let (locked, containers) = shared.entry(tie.route).or_default();
                        (*locked, *containers) = (
                            *locked + usize::from(minds_locks && tie.lock != Lock::Free),
                            *containers + tie.containers,
                        );
                    }
                }
            }
            pairs.extend(shared.into_iter().map(|(earlier, shared)| (std::cmp::Reverse(shared), earlier, number)));
            continuity.carries_on.push(None);
        }
        pairs.sort_unstable();
        continuity.moved.moved = continuity.moved.all;
        let mut is_taken = vec![false; problem.earlier.routes.len()];
        for (std::cmp::Reverse((_, containers)), earlier, number) in pairs {
            if continuity.carries_on[number].is_none() && !std::mem::replace(&mut is_taken[earlier], true) {
                continuity.carries_on[number] = Some(earlier);
                continuity.moved.moved -= containers;
            }
        }
        continuity
    }
}

pub(crate) struct Locks;

impl Family for Locks {
    fn validate(&self, problem: &Problem) -> Checked {
        let (earlier, mut locked, mut locked_zones) = (&problem.earlier, BTreeMap::new(), BTreeMap::new());
        require(earlier.max_moved.is_none_or(|share| (0.0..=1.0).contains(&share)), || {
            "the share of containers that may move must be from 0 to 100%".into()
        })?;
        at_most("earlier stops", earlier.routes.iter().map(|route| route.stops.len()).sum(), limits::TASKS)?;
        for route in &earlier.routes {
            let (vehicle, mut seen) = (&route.vehicle, HashSet::new());
            let exists =
                route.stops.iter().all(|stop| (stop.task as usize) < problem.tasks.len() && seen.insert(stop.task));
            require(exists && route.day < problem.days && (route.truck as usize) < problem.trucks.len(), || {
                format!(
                    "the earlier route of {vehicle:?} repeats a task, or names a task, day or truck type that does not exist"
                )
            })?;
            for stop in route.stops.iter().filter(|stop| stop.lock != Lock::Free) {
                let zone = zones::group(&problem.tasks[stop.task as usize]);
                if let Some((group, rival)) =
                    zone.and_then(|group| Some((group, locked_zones.insert((group, route.day), vehicle)?)))
                {
                    require(rival == vehicle, || {
                        format!(
                            "zone {:?} is locked to both {rival:?} and {vehicle:?}; lock it to one",
                            problem.zones[group.0 as usize]
                        )
                    })?;
                }
                let (task, rival) =
                    (&problem.tasks[stop.task as usize], locked.insert((stop.task, route.day), vehicle));
                require(rival.is_none(), || {
                    format!(
                        "task {:?} is locked to both {:?} and {vehicle:?}; containers at one spot share a truck, so lock them to one",
                        task.id,
                        rival.map_or("", String::as_str)
                    )
                })?;
                require(
                    !task.patterns.is_empty() && task.patterns.iter().all(|days| days >> route.day & 1 == 1)
                        || problem.days == 1,
                    || {
                        format!(
                            "task {:?} is locked to {vehicle:?} on a day on which it is not due; unlock it",
                            task.id
                        )
                    },
                )?;
            }
        }
        let held = earlier.routes.iter().filter(|route| route.has_locks());
        let held: Vec<Route> =
            held.map(|route| Route { day: route.day, truck: route.truck, ..Route::default() }).collect();
        let mut breaches = Vec::new();
        Fleets.check_usage(problem, &Usage::of(problem, held.iter()), &mut breaches);
        require(breaches.is_empty(), || {
            "more trucks have locked stops than the fleet has; unlock some, or add trucks".into()
        })
    }

    fn check_plan(&self, Prepared { problem, ties, .. }: &Prepared, routes: &[&Route], breaches: &mut Vec<Breach>) {
        if !problem.earlier.has_locks() {
            return;
        }
        for (route, own) in routes.iter().zip(ties.follow(problem, routes.iter().copied()).carries_on) {
            let mut reached = 0;
            for (task, tie) in
                route.tasks().filter_map(|task| Some((task as usize, ties.lock(task, route.day as usize)?)))
            {
                if own != Some(tie.route) {
                    breaches.push(Breach { limit: tie.route as i64, ..MOVED.of(task) });
                } else if tie.lock == Lock::Order && tie.position < reached {
                    breaches.push(OUT_OF_ORDER.of(task));
                } else if tie.lock == Lock::Order {
                    reached = tie.position;
                }
            }
        }
    }
}
