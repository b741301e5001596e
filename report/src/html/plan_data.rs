//! What the report knows of each plan. Plans of a front share their routes, and routes their legs.

use dustcart_core::evaluate::{Totals, TripReport};
use dustcart_core::model::{Cost, Load, Route, Stop, Time};
use dustcart_core::simulate::{Simulation, planned_waits};
use dustcart_formats::text::tidy;
use indexmap::IndexSet;
use serde::Serialize;

use super::grid::Grid;
use super::legs::Legs;
use super::packed::{Packed, Point};
use crate::areas::{self, Mingling};
use crate::changes::{self, Changes};
use crate::priced::{Priced, Shift};
use crate::{Results, omissions};

/// `cost` and `distance` are in reported units.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PlanData<'a> {
    cost: f64,
    distance: f64,
    totals: Totals,
    routes: Vec<Assignment<'a>>,
    /// Each task with the number of its reason.
    left_out: Vec<(u32, usize)>,
    declined: Vec<(u32, usize)>,
    violations: Vec<String>,
    missed_limits: Vec<String>,
    spread: f64,
    pub mingling: Option<Mingling>,
    /// The share of the containers in both this plan and the earlier one that changed vehicle or day.
    moved: Option<f64>,
    changes: Vec<Changes<'a>>,
    pub simulation: Option<Simulation>,
}

#[derive(Serialize)]
struct Assignment<'a> {
    /// Among the report's routes, and among the plan's own.
    route: usize,
    place: usize,
    vehicle: &'a str,
}

/// `distance` is in reported units.
#[derive(Serialize)]
pub(super) struct RouteData {
    day: u32,
    truck: u32,
    distance: f64,
    duration: Time,
    penalty: Cost,
    wages: Cost,
    leaves: Time,
    returns: Time,
    served: usize,
    trips: Vec<Trip>,
    /// For each stop and the return: the step to its leg's number, then its driving, waiting and work.
    calls: Packed,
    /// Empty unless areas are shown.
    area: Vec<Point>,
}

#[derive(Serialize)]
struct Trip {
    load: Load,
    reserve: Load,
    /// Each site, with the load tipped there.
    unloadings: Vec<(u32, Load)>,
}

/// Gathers what the plans share while it describes them.
#[derive(Default)]
pub(super) struct Compiler<'a> {
    grid: Option<Grid>,
    known: IndexSet<&'a Route>,
    pub routes: Vec<RouteData>,
    pub legs: Legs,
    pub reasons: IndexSet<String>,
}

impl<'a> Compiler<'a> {
    pub fn new(grid: Option<Grid>) -> Self {
        Self { grid, ..Self::default() }
    }

    /// For a plan that is only compared with.
    pub fn summary(&mut self, results: Results<'_>, plan: &Priced) -> PlanData<'a> {
        let evaluation = &plan.evaluation;
        let [mut left_out, mut declined] = [Vec::new(), Vec::new()];
        for (task, cost) in omissions::tasks(evaluation) {
            let (reason, _) = self.reasons.insert_full(results.annotations.why_left_out(results.engine, task));
            if cost.is_some() { &mut declined } else { &mut left_out }.push((task, reason));
        }
        PlanData {
            cost: tidy(evaluation.reported_cost),
            distance: tidy(plan.distance()),
            totals: evaluation.totals,
            routes: Vec::new(),
            left_out,
            declined,
            violations: evaluation
                .violations
                .iter()
                .map(|broken| broken.describe(results.annotations.wording(results.problem())))
                .collect(),
            missed_limits: changes::missed_limits(results.problem(), evaluation),
            spread: evaluation.spread,
            mingling: None,
            moved: results.problem().earlier.routes.first().map(|_| evaluation.continuity.moved.share()),
            changes: Vec::new(),
            simulation: None,
        }
    }

    pub fn plan(&mut self, results: Results<'a>, plan: &'a Priced) -> PlanData<'a> {
        let assign = |shift: Shift<'a>| {
            let (route, is_new) = self.known.insert_full(shift.route);
            if is_new {
                self.routes.push(route_data(results, self.grid, shift, &mut self.legs));
            }
            Assignment { route, place: shift.place, vehicle: shift.vehicle }
        };
        PlanData {
            routes: plan.shifts().map(assign).collect(),
            changes: changes::all(results, plan),
            ..self.summary(results, plan)
        }
    }
}

fn route_data(
    results: Results<'_>,
    grid: Option<Grid>,
    Shift { route, report, .. }: Shift,
    legs: &mut Legs,
) -> RouteData {
    let stops = report.stops.iter().zip(planned_waits(results.problem(), route, report));
    let times = stops.map(|(stop, wait)| (wait, stop.starts, stop.leaves)).chain([(0, report.returns, report.returns)]);
    let (mut calls, mut last_leg, mut now) = (Packed::default(), 0, report.leaves);
    for (leg, (wait, starts, leaves)) in legs.along(results.problem(), route).into_iter().zip(times) {
        calls.extend([leg as i64 - last_leg, starts - wait - now, wait, leaves - starts]);
        (last_leg, now) = (leg as i64, leaves);
    }
    let trip =
        |trip: &TripReport| Trip { load: trip.load, reserve: trip.protected_load - trip.load, unloadings: Vec::new() };
    let mut trips: Vec<Trip> = report.trips.iter().map(trip).collect();
    for (&stop, report) in route.stops.iter().zip(&report.stops) {
        if let (Stop::Unload { site }, Some(trip)) = (stop, trips.get_mut(report.trip)) {
            trip.unloadings.push((site, report.load));
        }
    }
    RouteData {
        day: route.day,
        truck: route.truck,
        distance: tidy(report.reported_distance),
        duration: report.price.duration,
        penalty: report.price.penalty,
        wages: report.price.wages,
        leaves: report.leaves,
        returns: report.returns,
        served: route.tasks().map(|task| results.annotations.lifted(results.problem(), task).max(1)).sum(),
        trips,
        calls,
        area: grid
            .filter(|_| results.shows_areas())
            .map(|grid| grid.line(&areas::outline(results.problem(), results.annotations, route)))
            .unwrap_or_default(),
    }
}
