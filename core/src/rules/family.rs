//! The plain half of a family of rules: what the evaluator asks of it.

use std::fmt;

use super::load::fills;
use super::{Prepared, RouteReport, Wording, intake};
use crate::model::validate::Checked;
use crate::model::{Load, Problem, Route, Stop, Task, TruckType};
use crate::travel::Leg;

pub(crate) trait Family: Sync {
    /// Refuses data of this family that is out of range or contradicts itself.
    fn validate(&self, _problem: &Problem) -> Checked {
        Ok(())
    }

    /// Fills in its part of the report, after the families before it, and notes what the route breaks.
    /// It also screens each task on a route of its own, so it should be quick.
    fn check_route(&self, _drive: &Drive, _report: &mut RouteReport, _breaches: &mut Vec<Breach>) {}

    /// Adds what the route costs beside its distance. `breaches` are those of all families.
    fn price_route(&self, _drive: &Drive, _report: &mut RouteReport, _breaches: &[Breach]) {}

    /// Notes the limits that routes break together.
    fn check_usage(&self, _problem: &Problem, _usage: &Usage, _breaches: &mut Vec<Breach>) {}

    /// Notes the tasks that are on the wrong one of these routes, which may be those of one district.
    fn check_plan(&self, _prepared: &Prepared, _routes: &[&Route], _breaches: &mut Vec<Breach>) {}
}

/// A route whose stops all exist.
pub(crate) struct Drive<'a> {
    pub prepared: &'a Prepared,
    pub problem: &'a Problem,
    pub truck: &'a TruckType,
    pub route: &'a Route,
    /// The way to each stop, then home. A break leaves its leg to the next stop.
    pub legs: &'a [Leg],
}

/// The trucks and sites that some routes take up, day by day.
#[derive(Clone, Debug)]
pub(crate) struct Usage {
    /// Routes for each day and truck type.
    pub trucks: Vec<Vec<u32>>,
    /// For each day, bit `s` is set if site `s` is used.
    pub sites: Vec<u64>,
    /// For each day and site; empty if no site has a daily capacity.
    pub tipped: Vec<Vec<Load>>,
}

impl Usage {
    pub fn of<'a>(problem: &Problem, routes: impl Iterator<Item = &'a Route>) -> Self {
        let days = problem.days as usize;
        let tipped = vec![vec![0; problem.sites.len()]; if intake::limited(problem) == 0 { 0 } else { days }];
        let mut usage = Self { trucks: vec![vec![0; problem.trucks.len()]; days], sites: vec![0; days], tipped };
        routes.for_each(|route| usage.add(problem, route));
        usage
    }

    pub fn add(&mut self, problem: &Problem, route: &Route) {
        self.trucks[route.day as usize][route.truck as usize] += 1;
        self.sites[route.day as usize] |= route.sites().fold(0, |set, site| set | 1 << site);
        let Some(tipped) = self.tipped.get_mut(route.day as usize) else { return };
        for fill in fills(problem, route) {
            if let Some(&Stop::Unload { site }) = route.stops.get(fill.emptied()) {
                tipped[site as usize] += fill.tasks().map(|task| task.load).sum::<Load>();
            }
        }
    }
}

/// One way to break a rule, and the words for it, in the input's own names and units.
pub(crate) struct Kind {
    /// A sentence, or what follows "route 3" in one.
    pub describe: fn(&Wording, &Breach) -> String,
    /// Where a route that serves a single task can break it: at which check, and the cause and the remedy.
    pub alone: Option<(Stage, Explain)>,
}

type Explain = fn(&Wording, &Task, &Breach) -> String;

/// The further a lone route gets, the more its failure says about what would have to change. The numbers
/// order the checks of a stage: volume, protection, weight, daily caps; then range, shift, windows, break and
/// time out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// No other way through the streets would help.
    Loading(u8),
    Driving(u8),
}

impl Kind {
    pub fn of(&'static self, subject: usize) -> Breach {
        Breach { kind: self, subject, amount: 0, limit: 0, day: None }
    }

    /// `None` if there is no limit or it is kept.
    pub fn exceeded(&'static self, subject: usize, amount: i64, limit: Option<i64>) -> Option<Breach> {
        limit.filter(|&limit| amount > limit).map(|limit| Breach { amount, limit, ..self.of(subject) })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Breach {
    pub kind: &'static Kind,
    /// The task, trip, site or truck type concerned, as its kind has it, counted from zero.
    pub subject: usize,
    pub amount: i64,
    pub limit: i64,
    /// Of a limit that routes break together.
    pub day: Option<usize>,
}

impl Breach {
    pub fn is(&self, kind: &'static Kind) -> bool {
        std::ptr::eq(self.kind, kind)
    }

    pub fn task(&self, problem: &Problem) -> String {
        format!("task {:?}", problem.tasks[self.subject].id)
    }

    /// The amount and the limit, given the stored units in a reported one.
    pub fn in_units(&self, unit: f64) -> (f64, f64) {
        (self.amount as f64 / unit, self.limit as f64 / unit)
    }

    pub fn excess(&self) -> i64 {
        self.amount - self.limit
    }
}

impl PartialEq for Breach {
    fn eq(&self, other: &Self) -> bool {
        let figures = |breach: &Self| (breach.subject, breach.amount, breach.limit, breach.day);
        self.is(other.kind) && figures(self) == figures(other)
    }
}

impl fmt::Debug for Breach {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} over {} at {}", self.amount, self.limit, self.subject)
    }
}

/// A broken rule.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    /// Counted from zero.
    pub(crate) route: Option<usize>,
    pub(crate) breach: Breach,
}

impl Violation {
    /// Counted from zero. `None` if routes break it together.
    pub fn route(&self) -> Option<usize> {
        self.route
    }

    /// One sentence in the input's own names and units, counting from one.
    pub fn describe<'a>(&self, problem: impl Into<Wording<'a>>) -> String {
        let problem = &problem.into();
        let text = (self.breach.kind.describe)(problem, &self.breach);
        match (self.route, self.breach.day) {
            (Some(route), _) => format!("route {} {text}", route + 1),
            (_, Some(day)) if problem.days > 1 => format!("on day {}, {text}", day + 1),
            _ => text,
        }
    }
}
