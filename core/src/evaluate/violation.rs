//! The ways in which a plan can break a rule, in words for the planner.

use crate::model::{Load, Problem, Time};

/// A broken rule. Routes, stops and trips are counted from zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
    /// A day, truck type, task, approach or site that the problem does not have.
    Unknown {
        route: usize,
    },
    Unreachable {
        route: usize,
        stop: usize,
    },
    WrongSide {
        route: usize,
        task: u32,
    },
    Overloaded {
        route: usize,
        trip: usize,
        load: Load,
        capacity: Load,
    },
    Overweight {
        route: usize,
        trip: usize,
        weight: Load,
        capacity: Load,
    },
    HomeLoaded {
        route: usize,
    },
    ShiftExceeded {
        route: usize,
        duration: Time,
        shift: Time,
    },
    DayLoadExceeded {
        route: usize,
        load: Load,
        limit: Load,
    },
    DayStopsExceeded {
        route: usize,
        stops: u64,
        limit: u32,
    },
    LateAtTask {
        route: usize,
        task: u32,
        by: Time,
    },
    LateAtSite {
        route: usize,
        site: u32,
        by: Time,
    },
    LateHome {
        route: usize,
        by: Time,
    },
    BreakMissing {
        route: usize,
    },
    BreakLate {
        route: usize,
        by: Time,
    },
    /// A second break, or one in a problem that has none.
    BreakUnexpected {
        route: usize,
    },
    Repeated {
        task: u32,
    },
    WrongDays {
        task: u32,
    },
    TooManyTrucks {
        truck: u32,
        day: u32,
        used: u32,
    },
    TooManyRoutes {
        day: u32,
        used: u32,
    },
    TooManySites {
        day: u32,
        used: u32,
    },
}

impl Violation {
    /// One sentence in the input's own names and units, counting from one.
    pub fn describe(&self, problem: &Problem) -> String {
        let task = |index: u32| format!("task {:?}", problem.tasks[index as usize].id);
        let load = |value: Load| value as f64 / problem.units.load;
        let time = |value: Time| value as f64 / problem.units.time;
        let on = |route: usize, text: String| format!("route {} {text}", route + 1);
        let during = |day: u32, text: String| match problem.days {
            1 => text,
            _ => format!("on day {}, {text}", day + 1),
        };
        match *self {
            Self::Unknown { route } => {
                on(route, "names a day, truck, task, direction or site that does not exist".into())
            }
            Self::Unreachable { route, stop } => on(route, format!("has no way to its stop {}", stop + 1)),
            Self::WrongSide { route, task: index } => {
                on(route, format!("passes {} on a side that its truck cannot serve", task(index)))
            }
            Self::Overloaded { route, trip, load: held, capacity } => on(
                route,
                format!("needs room for {} on trip {}, over the capacity of {}", load(held), trip + 1, load(capacity)),
            ),
            Self::Overweight { route, trip, weight, capacity } => on(
                route,
                format!(
                    "carries a weight of {} on trip {}, over the limit of {}",
                    load(weight),
                    trip + 1,
                    load(capacity)
                ),
            ),
            Self::HomeLoaded { route } => on(route, "goes home without unloading".into()),
            Self::ShiftExceeded { route, duration, shift } => {
                on(route, format!("takes {}, over the shift of {}", time(duration), time(shift)))
            }
            Self::DayLoadExceeded { route, load: held, limit } => {
                on(route, format!("collects {}, over the daily limit of {}", load(held), load(limit)))
            }
            Self::DayStopsExceeded { route, stops, limit } => {
                on(route, format!("makes {stops} stops, over the daily limit of {limit}"))
            }
            Self::LateAtTask { route, task: index, by } => {
                on(route, format!("reaches {} {} after its window closes", task(index), time(by)))
            }
            Self::LateAtSite { route, site, by } => {
                let id = &problem.sites[site as usize].id;
                on(route, format!("reaches site {id:?} {} after it closes", time(by)))
            }
            Self::LateHome { route, by } => on(route, format!("returns {} after its working hours end", time(by))),
            Self::BreakMissing { route } => on(route, "is out too late to go without a break".into()),
            Self::BreakLate { route, by } => on(route, format!("starts its break {} too late", time(by))),
            Self::BreakUnexpected { route } => on(route, "takes a break that no rule provides".into()),
            Self::Repeated { task: index } => format!("{} is served too often", task(index)),
            Self::WrongDays { task: index } => {
                format!("{} is served on days that none of its patterns allows", task(index))
            }
            Self::TooManyTrucks { truck, day, used } => {
                let truck = &problem.trucks[truck as usize];
                let count = truck.count.unwrap_or(0);
                during(day, format!("{used} routes use {:?} trucks, of which there are {count}", truck.name))
            }
            Self::TooManyRoutes { day, used } => {
                let limit = problem.max_routes.unwrap_or(0);
                during(day, format!("{used} routes are driven, over the limit of {limit}"))
            }
            Self::TooManySites { day, used } => {
                let limit = problem.max_open_sites.unwrap_or(0);
                during(day, format!("{used} candidate sites are open, over the limit of {limit}"))
            }
        }
    }
}
