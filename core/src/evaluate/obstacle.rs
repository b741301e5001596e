//! Why a task is left out of a plan.

use crate::model::Task;
use crate::rules::{Stage, Violation, Wording};

#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// No truck exists that can and may serve it from any of its sides, and carries its fraction.
    NoTruck,
    Unreachable,
    NoSite,
    /// Even a route of its own would break this rule.
    Breaks(Violation),
    /// It could be served on its own, but the search found no place for it.
    NoRoom,
    /// The same, where other tasks have a higher priority.
    Outranked,
}

impl Obstacle {
    /// Whether no route could serve the task alone.
    pub fn is_lasting(&self) -> bool {
        !matches!(self, Self::NoRoom | Self::Outranked)
    }

    pub(super) fn stage(&self) -> Option<Stage> {
        let Self::Breaks(violation) = self else { return None };
        violation.breach.kind.alone.map(|(stage, _)| stage)
    }

    /// The one that says more about what would have to change.
    pub(super) fn nearer(self, other: Self) -> Self {
        std::cmp::max_by_key(self, other, |obstacle| match obstacle {
            Self::NoTruck => (0, None, 0),
            Self::Unreachable => (2, None, 0),
            Self::NoSite => (3, None, 0),
            Self::Breaks(Violation { breach, .. }) => {
                let stage = obstacle.stage();
                (if let Some(Stage::Loading(_)) = stage { 1 } else { 4 }, stage, breach.limit - breach.amount)
            }
            Self::NoRoom | Self::Outranked => (5, None, 0),
        })
    }

    /// The cause and the remedy, in the input's own units.
    pub fn describe<'a>(&self, problem: impl Into<Wording<'a>>, task: &Task) -> String {
        let problem = &problem.into();
        match self {
            Self::NoTruck if problem.trucks.len() > 1 => "no truck that may serve it and carries its waste can get to it; add one that can".into(),
            Self::NoTruck => "no truck can serve it from its side; add one that can".into(),
            Self::Unreachable => "it is unreachable: no way of a supported length leads from the depot to it and back; check the streets around it".into(),
            Self::NoSite => "no disposal site is usable: none can be reached from the depot, be opened and take its load; check the sites".into(),
            Self::Breaks(Violation { breach, .. }) => match breach.kind.alone {
                Some((_, explain)) => explain(problem, task, breach),
                None => format!("a route that serves it alone {}", (breach.kind.describe)(problem, breach)),
            },
            Self::NoRoom if task.skip_cost.is_some() => "it is optional, and no way was found to serve it for less than its skip cost".into(),
            Self::NoRoom | Self::Outranked if task.zone.is_some() => {
                format!("no room was found for it on the truck of zone {:?}; divide the zone, add trucks or search longer", task.zone.map_or("", |zone| &problem.zones[zone as usize]))
            }
            Self::NoRoom | Self::Outranked if problem.sites.iter().any(|site| site.accepts(task.fraction) && site.daily_capacity.is_some()) => {
                "no room was found for it within the sites' daily capacity and the fleet's size, capacity and hours; raise one of them or search longer".into()
            }
            Self::NoRoom | Self::Outranked if problem.max_open_sites.is_some() && problem.fractions.len() > 1 => {
                "no room was found for it, or no site for its fraction within max_open_sites; raise that, add trucks or search longer".into()
            }
            Self::Outranked => {
                "no room was found for it, and tasks of higher priority come first; add trucks, lengthen the shift or search longer".into()
            }
            Self::NoRoom => "no room was found for it within the fleet's size, capacity and hours; add trucks, lengthen the shift or search longer".into(),
        }
    }
}
