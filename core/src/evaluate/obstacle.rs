//! Why a task is left out of a plan.

use crate::model::{Load, Problem, Task, Time};

/// Listed from the furthest from being served to the nearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// No truck exists that can serve it from any of its sides.
    NoTruck,
    TooBulky {
        load: Load,
        capacity: Load,
    },
    TooHeavy {
        capacity: Load,
    },
    OverDailyLimit,
    Unreachable,
    NoSite,
    TooFar {
        duration: Time,
        shift: Time,
    },
    WindowMissed {
        by: Time,
    },
    SitesClosed,
    BackTooLate,
    NoBreak,
    /// It could be served on its own, but the search found no place for it.
    NoRoom,
}

impl Obstacle {
    /// The one that says more about what would have to change.
    pub(super) fn nearer(self, other: Self) -> Self {
        std::cmp::max_by_key(self, other, |obstacle| match *obstacle {
            Self::NoTruck => (0, 0),
            Self::TooBulky { capacity, .. } => (1, capacity),
            Self::TooHeavy { capacity } => (2, capacity),
            Self::OverDailyLimit => (3, 0),
            Self::Unreachable => (4, 0),
            Self::NoSite => (5, 0),
            Self::TooFar { duration, shift } => (6, shift - duration),
            Self::WindowMissed { by } => (7, -by),
            Self::SitesClosed => (8, 0),
            Self::BackTooLate => (9, 0),
            Self::NoBreak => (10, 0),
            Self::NoRoom => (11, 0),
        })
    }

    /// The cause and the remedy, in the input's own units.
    pub fn describe(self, problem: &Problem, task: &Task) -> String {
        let amount = |value: Load| value as f64 / problem.units.load;
        let time = |value: Time| value as f64 / problem.units.time;
        match self {
            Self::NoTruck => "no truck can serve it from its side; add one that can".into(),
            Self::TooBulky { load, capacity } if load > task.load => format!(
                "its load of {}, with its deviation {}, is over the largest capacity of {}; split it or lower the deviation",
                amount(task.load),
                amount(load),
                amount(capacity)
            ),
            Self::TooBulky { load, capacity } => format!(
                "its load of {} is over the largest capacity of {}; split it or add a larger truck",
                amount(load),
                amount(capacity)
            ),
            Self::TooHeavy { capacity } => format!(
                "its weight of {} is over the largest weight capacity of {}; split it or add a stronger truck",
                amount(task.weight),
                amount(capacity)
            ),
            Self::OverDailyLimit => "it is over every truck's daily load or stop limit; split it or raise the limit".into(),
            Self::Unreachable => "it is unreachable: no way of a supported length leads from the depot to it and back; check the streets around it".into(),
            Self::NoSite => "no disposal site is usable: none can both be reached from the depot and be opened; check the sites".into(),
            Self::TooFar { duration, shift } => format!(
                "it is too far: serving it alone takes {}, over the shift of {}; lengthen the shift",
                time(duration),
                time(shift)
            ),
            Self::WindowMissed { by } => format!(
                "its window cannot be met: the first truck arrives {} after it closes; widen the window or start earlier",
                time(by)
            ),
            Self::SitesClosed => "every disposal site has closed by the time it is served; widen its window or the sites' hours".into(),
            Self::BackTooLate => "no truck can serve it in its window and be back within working hours; widen one of them".into(),
            Self::NoBreak => "serving it leaves the driver no time for the break; widen its window or the break's, or shorten its service".into(),
            Self::NoRoom => "no room was found for it within the fleet's size, capacity and hours; add trucks, lengthen the shift or search longer".into(),
        }
    }
}
